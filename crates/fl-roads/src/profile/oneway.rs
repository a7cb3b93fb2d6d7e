//! Which directions of a way may be travelled.

use super::tags::Traveller;
use super::{Highway, Side, Tags, Travel};

pub(super) fn allows(travel: Travel, class: &Highway, tags: &Tags, side: Side) -> bool {
    let stated = tags.ruling("oneway", Traveller::passing(travel, None), directions);
    let directions = match (travel, stated) {
        (_, Some(stated)) if stated.is_specific => stated.value,
        (Travel::Foot, _) => match tags.get("conveying") {
            Some("forward") if !tags.is("oneway", &["no"]) => [true, false],
            Some("backward") if !tags.is("oneway", &["no"]) => [false, true],
            _ => [true; 2],
        },
        (Travel::Bike, _) if has_contraflow_lane(tags) => [true; 2],
        (_, Some(stated)) => stated.value,
        (_, None) => [true, !is_implied(class, tags)],
    };
    directions[side as usize]
}

/// Whether one may go along the way's nodes, and against them.
fn directions(value: &str) -> Option<[bool; 2]> {
    match value {
        "yes" | "1" | "true" => Some([true, false]),
        "-1" | "reverse" => Some([false, true]),
        "no" | "0" | "false" | "alternating" => Some([true; 2]),
        // It changes direction for hours at a time, so no plan can rely on it.
        "reversible" => Some([false; 2]),
        _ => None,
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
    let runs_back =
        |(rest, value): (&str, &str)| rest.ends_with(":oneway") && matches!(value, "-1" | "no");
    tags.on_either_side("cycleway").any(|kind| kind.starts_with("opposite"))
        || tags.under("cycleway").any(runs_back)
}
