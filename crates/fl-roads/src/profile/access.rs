//! Who may pass, by the access tags and by limits of size.

use super::tags::{Ruling, Traveller};
use super::{Tags, Travel, vehicle};

/// From the least permissive to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    Closed,
    /// For those who start or end their trip there, or have no other way.
    Restricted,
    Open,
}

pub(super) type Stated = Ruling<Access>;

/// What the most specific access tag says.
pub(super) fn stated(tags: &Tags, who: Traveller) -> Option<Stated> {
    let read = |text: &str| text.split(';').filter_map(|value| meaning(value, who.travel)).max();
    let passing = tags.ruling("access", who, read)?;
    if passing.value != Access::Closed {
        return Some(passing);
    }
    let local = tags.ruling("access", who.local(), read)?;
    Some(Ruling { value: local.value.min(Access::Restricted), ..local })
}

/// `None` for a value that says nothing of who may pass.
fn meaning(value: &str, travel: Travel) -> Option<Access> {
    match value.trim() {
        "yes" | "permissive" | "designated" | "official" | "dismount" | "discouraged" => {
            Some(Access::Open)
        }
        "private" | "destination" | "delivery" | "customers" | "permit" | "residents" => {
            Some(Access::Restricted)
        }
        "unknown" if travel.is_motorised() => Some(Access::Restricted),
        "no" | "agricultural" | "forestry" | "emergency" | "emergency_vehicle" | "military"
        | "restricted" | "psv" | "bus" | "minibus" | "taxi" | "share_taxi" | "use_sidepath" => {
            Some(Access::Closed)
        }
        "foot" if travel.is_motorised() => Some(Access::Closed),
        _ => None,
    }
}

/// A limit that is lifted for trips that end there restricts a road, and any other closes it.
pub(super) fn by_size(tags: &Tags, who: Traveller) -> Access {
    match vehicle::fits(tags, who) {
        true => Access::Open,
        false if vehicle::fits(tags, who.local()) => Access::Restricted,
        false => Access::Closed,
    }
}

/// Whether a way is no through road, though no access tag says so.
pub(super) fn is_last_resort(tags: &Tags, travel: Travel) -> bool {
    let is_being_built =
        tags.get("construction").is_some_and(|works| !matches!(works, "no" | "minor" | "widening"));
    let is_for_car_pools = || {
        let all_lanes = |lanes: &str| lanes.split('|').all(|lane| lane == "designated");
        tags.is("hov", &["designated"]) || tags.get("hov:lanes").is_some_and(all_lanes)
    };
    match travel {
        Travel::Foot => false,
        Travel::Bike => is_being_built,
        Travel::Car => is_being_built || is_for_car_pools(),
        Travel::Truck => is_being_built || is_for_car_pools() || tags.is("narrow", &["yes"]),
    }
}
