//! The speed on a way: its class's, then its posted limit, then its surface.

use super::access::Stated;
use super::highway::{CYCLING_KMH, PUSHING_KMH, TRUCK_SHARE, WALKING_KMH};
use super::{Highway, Side, Tags, Travel, quantity};

/// Traffic averages this share of the posted limit.
const SHARE_OF_LIMIT: f64 = 0.8;
const TRUCK_TOP_KMH: f64 = 90.0;
/// On a way that is no road, but whose tags let motor vehicles in.
const CRAWLING_KMH: f64 = 10.0;

/// `None` where this traveller has no place on such a way. `given` is the user's own speed.
pub(super) fn of(
    travel: Travel,
    class: &Highway,
    tags: &Tags,
    side: Side,
    stated: Option<Stated>,
    given: Option<f64>,
) -> Option<f64> {
    let is_invited = stated.is_some_and(|stated| stated.is_specific);
    if !is_invited && is_implicitly_closed(travel, class, tags) {
        return None;
    }
    let usual = given.or_else(|| usual(travel, class, tags, is_invited))?;
    if class.is_ferry() {
        return Some(usual);
    }
    let kmh = match (travel, posted_limit(travel, tags, side)) {
        (Travel::Foot, _) => return Some(usual * walking_share(tags)),
        (Travel::Bike, _) => return Some(usual.min(cycling_cap(tags))),
        (_, None) => usual,
        (_, Some(limit)) if given.is_some() => usual.min(limit),
        (Travel::Car, Some(limit)) => SHARE_OF_LIMIT * limit,
        (Travel::Truck, Some(limit)) => (TRUCK_SHARE * SHARE_OF_LIMIT * limit).min(TRUCK_TOP_KMH),
    };
    Some(kmh.min(driving_cap(tags)))
}

fn is_implicitly_closed(travel: Travel, class: &Highway, tags: &Tags) -> bool {
    if travel.is_motorised() {
        // A ferry that lists its passengers and leaves out cars does not take them.
        let is_for_passengers = class.is_ferry()
            && tags.get("foot").or(tags.get("bicycle")).is_some()
            && tags.get("vehicle").is_none();
        return is_for_passengers
            || tags.is("area", &["yes"])
            || tags.is("service", &["emergency_access"]);
    }
    // In much of the world a trunk road is a village's only street, but not a dual carriageway.
    let is_expressway = class.is_trunk()
        && tags.is("oneway", &["yes"])
        && !tags.is("sidewalk", &["both", "left", "right", "yes"]);
    is_expressway || tags.is("motorroad", &["yes"])
}

fn usual(travel: Travel, class: &Highway, tags: &Tags, is_invited: bool) -> Option<f64> {
    let kmh = class.kmh(travel);
    let is_steps = class.name == "steps";
    match travel {
        Travel::Bike if tags.is("bicycle", &["dismount"]) && !is_steps => Some(PUSHING_KMH),
        Travel::Bike if is_invited && kmh <= PUSHING_KMH && !is_steps => Some(CYCLING_KMH),
        _ if kmh > 0.0 => Some(kmh),
        Travel::Foot => is_invited.then_some(WALKING_KMH),
        _ => (is_invited && !is_steps).then_some(CRAWLING_KMH),
    }
}

fn posted_limit(travel: Travel, tags: &Tags, side: Side) -> Option<f64> {
    let keys =
        ["maxspeed:hgv", "maxspeed:advisory", "maxspeed", "source:maxspeed", "maxspeed:type"];
    let keys = if travel == Travel::Truck { &keys[..] } else { &keys[1..] };
    keys.iter().find_map(|key| quantity::kmh(tags.directed(key, Some(side))?))
}

fn driving_cap(tags: &Tags) -> f64 {
    let surface = match tags.get("surface").unwrap_or_default() {
        "compacted" | "fine_gravel" => 80.0,
        "paving_stones" | "bricks" | "metal" => 60.0,
        "unpaved" | "gravel" | "pebblestone" | "ground" | "dirt" | "grass" | "sett" | "wood" => {
            40.0
        }
        "cobblestone" | "unhewn_cobblestone" | "clay" => 30.0,
        "earth" | "sand" | "rock" | "ice" => 20.0,
        "mud" => 10.0,
        _ => f64::INFINITY,
    };
    let smoothness = match tags.get("smoothness").unwrap_or_default() {
        "bad" => 40.0,
        "very_bad" => 20.0,
        "horrible" | "very_horrible" => 10.0,
        _ => f64::INFINITY,
    };
    f64::min(surface, smoothness)
}

fn cycling_cap(tags: &Tags) -> f64 {
    match tags.get("surface").unwrap_or_default() {
        "paving_stones" | "compacted" | "fine_gravel" | "ground" | "wood" | "metal" => 10.0,
        "sett" | "dirt" => 9.0,
        "cobblestone" | "unhewn_cobblestone" => 7.0,
        "unpaved" | "gravel" | "pebblestone" | "earth" | "grass" | "grass_paver" => 6.0,
        "mud" | "sand" => 3.0,
        _ => f64::INFINITY,
    }
}

fn walking_share(tags: &Tags) -> f64 {
    match tags.get("surface").unwrap_or_default() {
        "gravel" | "fine_gravel" | "pebblestone" => 0.75,
        "mud" | "sand" => 0.5,
        _ => 1.0,
    }
}
