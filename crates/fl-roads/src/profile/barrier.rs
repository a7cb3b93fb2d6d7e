//! What a node does to those who come to it.

use super::access::{self, Access};
use super::{Tags, Travel};

/// Time to get out, open a gate and close it again.
const GATE_SECONDS: u8 = 60;
/// The mean wait at a signal or a stop sign, most of which are passed without one.
const SIGNAL_SECONDS: u8 = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passage {
    /// Passed after this many seconds.
    Open(u8),
    /// A private gate: passed by those who start or end their trip behind it.
    Restricted,
    Blocked,
}

impl Passage {
    pub(crate) const FREE: Self = Self::Open(0);
}

pub(super) fn passage(travel: Travel, tags: &Tags) -> Passage {
    if tags.is_empty() {
        return Passage::FREE;
    }
    let Some(barrier) = tags.get("barrier") else {
        // Access tags on a crossing are about the crossing, not the road through it.
        let must_stop = travel != Travel::Foot && tags.is("highway", &["traffic_signals", "stop"]);
        return Passage::Open(if must_stop { SIGNAL_SECONDS } else { 0 });
    };
    let stated = access::stated(travel, tags, None);
    // A plain `access=yes` does not get a car past a bollard.
    let is_let_through = stated.is_some_and(|stated| stated.is_specific);
    match stated.map(|stated| stated.access) {
        Some(Access::Closed) => Passage::Blocked,
        _ if !access::fits(travel, tags) => Passage::Blocked,
        _ if !is_let_through && is_solid(travel, barrier, tags) => Passage::Blocked,
        Some(Access::Restricted) => Passage::Restricted,
        None if travel.is_motorised() && is_gate(barrier) => Passage::Open(GATE_SECONDS),
        _ => Passage::FREE,
    }
}

fn is_gate(barrier: &str) -> bool {
    matches!(barrier, "gate" | "lift_gate" | "swing_gate" | "sliding_gate")
}

fn is_solid(travel: Travel, barrier: &str, tags: &Tags) -> bool {
    match barrier {
        "wall" | "fence" => true,
        _ if !travel.is_motorised() || is_gate(barrier) => false,
        "toll_booth" | "border_control" | "cattle_grid" | "entrance" | "height_restrictor"
        | "sally_port" | "arch" | "checkpoint" | "no" => false,
        "bollard" => !tags.is("bollard", &["rising"]),
        "kerb" => tags.is("kerb", &["raised"]) && !tags.is("highway", &["crossing"]),
        _ => true,
    }
}
