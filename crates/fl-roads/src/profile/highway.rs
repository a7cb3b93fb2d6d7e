//! The classes of road, and their default speeds.

use super::{Tags, Travel};

pub(super) const PUSHING_KMH: f64 = 4.0;
pub(super) const CYCLING_KMH: f64 = 15.0;
pub(super) const WALKING_KMH: f64 = 5.0;
/// A truck's speed as a share of a car's.
pub(super) const TRUCK_SHARE: f64 = 0.9;

/// A value of the `highway` tag, or a ferry. A speed of 0 means not without a tag that allows it.
#[derive(Debug)]
pub(super) struct Highway {
    pub(super) name: &'static str,
    pub(super) rank: u8,
    car: f64,
    bike: f64,
    foot: f64,
}

const fn class(name: &'static str, rank: u8, car: f64, bike: f64, foot: f64) -> Highway {
    Highway { name, rank, car, bike, foot }
}

/// The commonest come first.
const CLASSES: [Highway; 29] = [
    class("residential", 4, 25.0, CYCLING_KMH, WALKING_KMH),
    class("service", 5, 15.0, CYCLING_KMH, WALKING_KMH),
    class("footway", 5, 0.0, PUSHING_KMH, WALKING_KMH),
    class("track", 5, 0.0, 12.0, WALKING_KMH),
    class("unclassified", 4, 25.0, CYCLING_KMH, WALKING_KMH),
    class("path", 5, 0.0, 13.0, WALKING_KMH),
    class("tertiary", 3, 40.0, CYCLING_KMH, WALKING_KMH),
    class("secondary", 2, 55.0, CYCLING_KMH, WALKING_KMH),
    class("primary", 1, 65.0, CYCLING_KMH, WALKING_KMH),
    class("trunk", 0, 85.0, CYCLING_KMH, WALKING_KMH),
    class("motorway", 0, 90.0, 0.0, 0.0),
    class("tertiary_link", 4, 20.0, CYCLING_KMH, WALKING_KMH),
    class("secondary_link", 4, 25.0, CYCLING_KMH, WALKING_KMH),
    class("primary_link", 3, 30.0, CYCLING_KMH, WALKING_KMH),
    class("trunk_link", 3, 40.0, CYCLING_KMH, WALKING_KMH),
    class("motorway_link", 3, 45.0, 0.0, 0.0),
    class("living_street", 4, 10.0, CYCLING_KMH, WALKING_KMH),
    class("road", 4, 20.0, CYCLING_KMH, WALKING_KMH),
    class("cycleway", 5, 0.0, CYCLING_KMH, WALKING_KMH),
    class("pedestrian", 5, 0.0, PUSHING_KMH, WALKING_KMH),
    class("steps", 5, 0.0, 2.0, WALKING_KMH),
    class("bridleway", 5, 0.0, 0.0, WALKING_KMH),
    class("platform", 5, 0.0, PUSHING_KMH, WALKING_KMH),
    class("pier", 5, 0.0, PUSHING_KMH, WALKING_KMH),
    class("busway", 5, 0.0, 0.0, 0.0),
    class("winter_road", 5, 20.0, 0.0, 0.0),
    class("ice_road", 5, 15.0, 0.0, 0.0),
    // Slow, because they stand for the wait too.
    class("shuttle_train", 5, 10.0, 10.0, 10.0),
    class("ferry", 5, 5.0, 5.0, 5.0),
];

impl Highway {
    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        CLASSES.iter().map(|class| class.name)
    }

    pub(super) fn named(name: &str) -> Option<&'static Self> {
        CLASSES.iter().find(|class| class.name == name)
    }

    /// `None` for what is not a road, or not yet or no longer one.
    pub(super) fn of(tags: &Tags) -> Option<&'static Self> {
        let is_platform = |key| tags.is(key, &["platform"]);
        let name = match (tags.get("route"), tags.get("highway")) {
            (Some(name @ ("ferry" | "shuttle_train")), _) | (_, Some(name)) => name,
            _ if is_platform("railway") || is_platform("public_transport") => "platform",
            _ if tags.is("man_made", &["pier"]) => "pier",
            _ => return None,
        };
        let is_unusable = tags.is("impassable", &["yes"])
            || tags.is("smoothness", &["impassable"])
            || tags.is("status", &["impassable"])
            || tags.is("disused", &["yes"]);
        Self::named(name).filter(|_| !is_unusable)
    }

    pub(super) fn kmh(&self, travel: Travel) -> f64 {
        match travel {
            Travel::Truck if !self.is_ferry() => TRUCK_SHARE * self.car,
            Travel::Car | Travel::Truck => self.car,
            Travel::Bike => self.bike,
            Travel::Foot => self.foot,
        }
    }

    pub(super) fn is_ferry(&self) -> bool {
        matches!(self.name, "ferry" | "shuttle_train")
    }

    /// Whether a door can open onto it. Houses do stand along boardwalks and footbridges.
    pub(super) fn has_frontage(&self, tags: &Tags) -> bool {
        let is_tunnel =
            tags.get("tunnel").is_some_and(|kind| !matches!(kind, "no" | "building_passage"));
        let is_bridge = self.car > 0.0 && tags.get("bridge").is_some_and(|kind| kind != "no");
        let is_motor_road = self.name.starts_with("motorway") || tags.is("motorroad", &["yes"]);
        !(is_tunnel || is_bridge || is_motor_road || self.is_ferry())
    }

    pub(super) fn is_trunk(&self) -> bool {
        self.name.starts_with("trunk")
    }
}
