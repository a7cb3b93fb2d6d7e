//! What a node does to those who come to it.

use super::access::{self, Access};
use super::tags::Traveller;
use super::{Tags, Travel};

/// Time to get out, open a gate and close it again.
const GATE_SECONDS: u8 = 60;
/// The mean wait at a signal or a stop sign, most of which are passed without one.
const SIGNAL_SECONDS: u8 = 2;
const GIVE_WAY_SECONDS: u8 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passage {
    /// Passed after this many seconds, along its way's nodes and against them.
    Open([u8; 2]),
    /// A private gate: passed by those who start or end their trip behind it.
    Restricted,
    Blocked,
}

impl Passage {
    pub(crate) const FREE: Self = Self::Open([0; 2]);
}

pub(super) fn passage(travel: Travel, tags: &Tags) -> Passage {
    if tags.is_empty() {
        return Passage::FREE;
    }
    let (who, barrier) = (Traveller::passing(travel, None), tags.get("barrier"));
    // Access tags on a crossing are about the crossing, not the road through it.
    let is_crossing = || tags.is("highway", &["crossing"]) || tags.get("crossing").is_some();
    let stated = access::stated(tags, who).filter(|_| barrier.is_some() || !is_crossing());
    let by_tag = stated.map_or(Access::Open, |stated| stated.value);
    let by_barrier = match barrier {
        // A plain `access=yes` does not get a car past a bollard.
        Some(_) if stated.is_some_and(|stated| stated.is_specific) => by_tag,
        Some(barrier) => by_tag.min(by_kind(travel, barrier, tags)),
        None if by_tag == Access::Closed => by_tag,
        None => Access::Open,
    };
    match by_barrier.min(access::by_size(tags, who)) {
        Access::Closed => Passage::Blocked,
        Access::Restricted => Passage::Restricted,
        _ if stated.is_none() && travel.is_motorised() && barrier.is_some_and(is_gate) => {
            Passage::Open([GATE_SECONDS; 2])
        }
        _ => Passage::Open(waits(travel, tags)),
    }
}

fn waits(travel: Travel, tags: &Tags) -> [u8; 2] {
    let seconds = match tags.get("highway") {
        Some("traffic_signals" | "stop") if travel != Travel::Foot => SIGNAL_SECONDS,
        Some("give_way") if travel.is_motorised() => GIVE_WAY_SECONDS,
        _ => 0,
    };
    match tags.get("traffic_signals:direction").or_else(|| tags.get("direction")) {
        Some("forward") => [seconds, 0],
        Some("backward") => [0, seconds],
        _ => [seconds; 2],
    }
}

fn is_gate(barrier: &str) -> bool {
    matches!(barrier, "gate" | "lift_gate" | "swing_gate" | "sliding_gate")
}

fn by_kind(travel: Travel, barrier: &str, tags: &Tags) -> Access {
    let passed = if tags.is("locked", &["yes"]) { Access::Restricted } else { Access::Open };
    match barrier {
        // A fence for cattle with collars.
        "fence" if tags.is("sensory", &["audible", "audio"]) => Access::Open,
        "wall" | "fence" | "yes" => Access::Closed,
        _ if !travel.is_motorised() || is_gate(barrier) => passed,
        "toll_booth" | "border_control" | "cattle_grid" | "entrance" | "height_restrictor"
        | "sally_port" | "arch" | "checkpoint" | "bump_gate" | "no" => passed,
        "bollard" if tags.is("bollard", &["rising"]) => passed,
        "kerb" => match tags.get("kerb") {
            _ if tags.is("highway", &["crossing"]) => Access::Open,
            Some("lowered" | "flush" | "no") => Access::Open,
            Some("raised") => Access::Closed,
            _ => Access::Restricted,
        },
        _ => Access::Closed,
    }
}
