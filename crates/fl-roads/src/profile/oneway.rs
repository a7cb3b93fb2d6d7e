//! Which directions of a way may be travelled.

use super::{Highway, Side, Tags, Travel};

pub(super) fn allows(travel: Travel, class: &Highway, tags: &Tags, side: Side) -> bool {
    let value = match travel {
        Travel::Foot => tags.get("oneway:foot").or(Some("no")),
        Travel::Bike if has_contraflow_lane(tags) => Some("no"),
        Travel::Bike => tags.get("oneway:bicycle"),
        Travel::Car | Travel::Truck => tags.get("oneway:motor_vehicle"),
    };
    match value.or_else(|| tags.get("oneway")) {
        Some("yes" | "1" | "true") => side == Side::Forward,
        Some("-1" | "reverse") => side == Side::Backward,
        Some("no" | "0" | "false" | "alternating") => true,
        // It changes direction for hours at a time, so no plan can rely on it.
        Some("reversible") => false,
        _ => side == Side::Forward || !is_implied(class, tags),
    }
}

/// Whether a bicycle may be pushed against the traffic.
pub(super) fn allows_pushing(class: &Highway, tags: &Tags) -> bool {
    !is_implied(class, tags) && !tags.is("foot", &["no"])
}

fn is_implied(class: &Highway, tags: &Tags) -> bool {
    class.name == "motorway" || tags.is("junction", &["roundabout", "circular"])
}

fn has_contraflow_lane(tags: &Tags) -> bool {
    let is_opposite = |key| tags.get(key).is_some_and(|kind| kind.starts_with("opposite"));
    ["cycleway", "cycleway:left", "cycleway:right"].into_iter().any(is_opposite)
}
