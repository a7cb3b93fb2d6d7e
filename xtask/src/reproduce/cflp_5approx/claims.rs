//! What the study claims. Time is judged by processor time over many instances, since knapsacks
//! differ too much in size for their count to stand for it.

use crate::reproduce::Claim;
use crate::reproduce::verdict::Threshold::{Above, AtMost, Between};
use crate::reproduce::verdict::Unit::{Number, Percent};
use crate::reproduce::verdict::{ALWAYS, Threshold, Unit};

const fn claim(
    text: &'static str,
    measure: &'static str,
    threshold: Threshold,
    unit: Unit,
) -> Claim {
    Claim::new(text, measure, threshold, unit)
        .reconstructed("the study does not say how its operations are searched")
}

const fn within(text: &'static str) -> Claim {
    claim(text, "Plans that are", ALWAYS, Percent)
}

pub(super) const LIBRARY: Claim =
    claim("Within 10% of the optimum", "Worst error", AtMost(0.1), Percent);

/// For each type, the claim and its greatest error.
pub(super) const ERRORS: [(Claim, f64); 3] = [
    (within("Type A is within 8% of the optimum"), 0.08),
    (within("Type B is within 14.49%"), 0.1449),
    (within("Type C is within 8%"), 0.08),
];
pub(super) const ANY_TYPE: (Claim, f64) = (within("Every type is within 15%"), 0.15);
pub(super) const B_ERRS_MORE: Claim =
    claim("Type B errs more than type A", "B's mean error less A's", Above(0.0), Unit::Points);

pub(super) const SORTED_IS_CHEAPER: Claim =
    claim("On type A the sorted start ends cheaper", "Random start's excess", Above(0.0), Percent);
pub(super) const SORTED_IS_QUICKER: Claim =
    claim("On type A it ends sooner", "Random start's time over sorted's", Above(1.0), Number);
pub(super) const START_MATTERS_LITTLE: Claim = claim(
    "On type C the start changes the cost by under 2%",
    "Instances where so",
    ALWAYS,
    Percent,
);

/// By type.
pub(super) const FILTER: [Claim; 3] = [
    claim("The filter saves up to 50% to 60% on type A", "Time saved", Between(0.25, 0.6), Percent),
    claim("It saves 5% to 10% on type B", "Time saved", Between(0.05, 0.1), Percent),
    claim("It saves nothing remarkable on type C", "Time saved", Between(-0.05, 0.05), Percent),
];
pub(super) const A_IS_SLOWER: Claim =
    claim("Type A takes longer than B", "A's time over B's", Above(1.0), Number);
pub(super) const C_IS_QUICKEST: Claim =
    claim("Type C takes a small fraction of B's time", "C's time over B's", AtMost(0.5), Number);
pub(super) const C_TAKES_10_MS: Claim =
    Claim::new("Type C takes under 10 ms", "Seconds", AtMost(0.01), Number)
        .stand_in("seconds are those of our code on this machine");
