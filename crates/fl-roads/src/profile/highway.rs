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
const CLASSES: [Highway; 25] = [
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
    // Slow, because it stands for the wait too.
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
        let name = match tags.get("highway") {
            _ if tags.is("route", &["ferry", "shuttle_train"]) => "ferry",
            Some(name) => name,
            None if tags.is("railway", &["platform"]) => "platform",
            None if tags.is("man_made", &["pier"]) => "pier",
            None => return None,
        };
        let is_unusable = tags.is("impassable", &["yes"])
            || tags.is("smoothness", &["impassable"])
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
        self.name == "ferry"
    }

    pub(super) fn is_motorway(&self) -> bool {
        self.name.starts_with("motorway")
    }

    pub(super) fn is_trunk(&self) -> bool {
        self.name.starts_with("trunk")
    }
}
