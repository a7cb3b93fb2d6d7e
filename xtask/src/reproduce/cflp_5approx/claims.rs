//! What the study claims. Every claim is judged on its four operations alone. Time is processor
//! time, since knapsacks differ too much in size for their count to stand for it.

use crate::reproduce::Claim;
use crate::reproduce::verdict::Threshold::{self, Above, AtMost, Between, NoFewer};
use crate::reproduce::verdict::Unit::{self, Number, Percent};

const fn claim(text: &'static str, measure: &'static str, is: Threshold, unit: Unit) -> Claim {
    Claim::new(text, measure, is, unit)
        .with_caveat("the study does not say how its operations are searched")
}

const fn all_of(count: usize, text: &'static str) -> Claim {
    claim(text, "Instances where so", NoFewer(count, count), Percent)
}

pub(super) const LIBRARY: Claim =
    claim("OR-Library's problems end within 10%", "Worst error", AtMost(0.1), Percent);

/// For each type, the claim and its greatest error.
pub(super) const ERRORS: [(Claim, f64); 3] = [
    (all_of(25, "All 25 of type A end within 8%"), 0.08),
    (all_of(25, "All 25 of type B end within 14.49%"), 0.1449),
    (all_of(25, "All 25 of type C end within 8%"), 0.08),
];
pub(super) const ANY_TYPE: (Claim, f64) = (all_of(75, "All 75 end within 15%"), 0.15);
pub(super) const B_ERRS_MORE: Claim =
    claim("Type B errs more than type A", "B's mean error less A's", Above(0.0), Unit::Points);

pub(super) const SORTED_IS_CHEAPER: Claim =
    claim("On type A the sorted start ends cheaper", "Random start's excess", Above(0.0), Percent);
pub(super) const SORTED_IS_QUICKER: Claim =
    claim("On type A it ends sooner", "Random start's time over sorted's", Above(1.0), Number);
/// The claim, and the widest change in the study's Table 4.
pub(super) const START_MATTERS_LITTLE: (Claim, f64) =
    (all_of(15, "On all 15 of type C the start changes the cost by at most 1.86%"), 0.0186);

/// By type. On type C the study reports "no remarkable difference".
pub(super) const FILTER: [Claim; 3] = [
    claim("The filter saves 50% to 60% on type A", "Time saved", Between(0.5, 0.6), Percent),
    claim("The filter saves 5% to 10% on type B", "Time saved", Between(0.05, 0.1), Percent),
    claim("On type C the filter saves less than B's 5%", "Time saved", AtMost(0.05), Percent),
];
pub(super) const A_IS_SLOWER: Claim = claim(
    "Type A takes up to 10 times as long as B",
    "A's time over B's",
    Between(1.0, 10.0),
    Number,
);
pub(super) const C_IS_QUICKEST: Claim =
    claim("Type C takes less time than B", "B's time over C's", Above(1.0), Number);
pub(super) const C_TAKES_10_MS: Claim =
    Claim::new("Type C takes under 10 ms", "Seconds", AtMost(0.01), Number)
        .stand_in("seconds are those of our code on this machine");
