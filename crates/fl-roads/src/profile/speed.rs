//! The speed on a way: its class's, then its posted limit, then its surface.

use super::access::Stated;
use super::highway::{CYCLING_KMH, PUSHING_KMH, TRUCK_SHARE, WALKING_KMH};
use super::tags::Traveller;
use super::{Highway, Tags, Travel, quantity};

/// Traffic averages this share of the posted limit.
const SHARE_OF_LIMIT: f64 = 0.8;
const TRUCK_TOP_KMH: f64 = 90.0;
/// On a way that is no road, but whose tags let motor vehicles in.
const CRAWLING_KMH: f64 = 10.0;
/// It stands for the wait too.
const MOVABLE_BRIDGE_KMH: f64 = 5.0;

/// `None` where this traveller has no place on such a way. `given` is the user's own speed.
pub(super) fn of(
    who: Traveller,
    class: &Highway,
    tags: &Tags,
    stated: Option<Stated>,
    given: Option<f64>,
) -> Option<f64> {
    // Any tag that lets one onto a track means vehicles, since the rest may go there anyway.
    let is_track = class.name == "track" && who.travel.is_motorised();
    let (travel, is_invited) =
        (who.travel, stated.is_some_and(|stated| stated.is_specific || is_track));
    if !is_invited && is_implicitly_closed(travel, class, tags) {
        return None;
    }
    let usual = given.or_else(|| usual(travel, class, tags, is_invited))?;
    if class.is_ferry() {
        return Some(usual);
    }
    if tags.is("bridge", &["movable"]) {
        return Some(usual.min(MOVABLE_BRIDGE_KMH));
    }
    let kmh = match (travel, posted_limit(tags, who)) {
        (Travel::Foot, _) => return Some(usual * walking_share(tags)),
        (Travel::Bike, limit) => {
            return Some(usual.min(cycling_cap(tags)).min(limit.unwrap_or(usual)));
        }
        (_, None) => usual,
        (_, Some(limit)) if given.is_some() => usual.min(limit),
        (Travel::Car, Some(limit)) => SHARE_OF_LIMIT * limit,
        (Travel::Truck, Some(limit)) => (TRUCK_SHARE * SHARE_OF_LIMIT * limit).min(TRUCK_TOP_KMH),
    };
    Some(kmh.min(driving_cap(tags)))
}

fn is_implicitly_closed(travel: Travel, class: &Highway, tags: &Tags) -> bool {
    if travel.is_motorised() {
        return (class.is_ferry() && is_for_passengers(tags))
            || tags.is("area", &["yes"])
            || tags.is("service", &["emergency_access"]);
    }
    // In much of the world a trunk road is a village's only street, but not a dual carriageway.
    let has_own_way = || {
        let is_there = |value| !matches!(value, "no" | "none" | "separate");
        tags.on_either_side("sidewalk").any(is_there)
            || (travel == Travel::Bike && tags.on_either_side("cycleway").any(is_there))
    };
    let is_expressway = class.is_trunk() && tags.is("oneway", &["yes"]) && !has_own_way();
    is_expressway || tags.is("motorroad", &["yes"])
}

/// A ferry may say what class of way it stands for. If not, one that lists its passengers and
/// leaves out cars does not take them.
fn is_for_passengers(tags: &Tags) -> bool {
    let lists_passengers = tags.get("foot").or(tags.get("bicycle")).is_some();
    tags.get("vehicle").is_none()
        && tags.get("ferry").and_then(Highway::named).map_or(lists_passengers, |class| {
            class.kmh(Travel::Car) == 0.0 && class.name != "track"
        })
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

/// The sign, or else the zone that the road is in. Advice to go slower is taken.
fn posted_limit(tags: &Tags, who: Traveller) -> Option<f64> {
    let read = |key| Some(tags.ruling(key, who, quantity::kmh)?.value);
    let zones = ["source:maxspeed", "maxspeed:type", "zone:maxspeed", "zone:traffic"];
    let legal = read("maxspeed").or_else(|| zones.into_iter().find_map(read));
    legal.into_iter().chain(read("maxspeed:advisory")).reduce(f64::min)
}

fn driving_cap(tags: &Tags) -> f64 {
    let surface = match tags.get("surface").unwrap_or_default() {
        "compacted" | "fine_gravel" | "cement" => 80.0,
        "paving_stones" | "bricks" | "metal" => 60.0,
        "unpaved" | "gravel" | "pebblestone" | "ground" | "dirt" | "grass" | "sett" | "wood"
        | "grass_paver" | "tartan" => 40.0,
        "cobblestone" | "unhewn_cobblestone" | "clay" | "snow" => 30.0,
        "earth" | "sand" | "rock" | "rocky" | "stone" | "ice" => 20.0,
        "laterite" => 15.0,
        "mud" => 10.0,
        _ => f64::INFINITY,
    };
    let smoothness = match tags.get("smoothness").unwrap_or_default() {
        "intermediate" => 80.0,
        "bad" => 40.0,
        "very_bad" => 20.0,
        "horrible" => 10.0,
        "very_horrible" => 5.0,
        _ => f64::INFINITY,
    };
    let firmness = match tags.get("tracktype").unwrap_or_default() {
        "grade1" => 60.0,
        "grade2" => 40.0,
        "grade3" => 30.0,
        "grade4" => 25.0,
        "grade5" => 20.0,
        _ => f64::INFINITY,
    };
    f64::min(surface, smoothness).min(firmness)
}

fn cycling_cap(tags: &Tags) -> f64 {
    match tags.get("surface").unwrap_or_default() {
        "paving_stones" | "compacted" | "fine_gravel" | "ground" | "wood" | "metal" => 10.0,
        "cobblestone:flattened" => 10.0,
        "sett" => 9.0,
        "dirt" => 8.0,
        "cobblestone" | "unhewn_cobblestone" => 7.0,
        "unpaved" | "gravel" | "pebblestone" | "earth" | "grass" | "grass_paver" => 6.0,
        "laterite" => 5.0,
        "mud" | "sand" | "woodchips" => 3.0,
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
