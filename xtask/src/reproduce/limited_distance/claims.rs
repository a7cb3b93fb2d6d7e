//! What the paper claims. Time is the plain algorithm's processor time: counted work would only
//! repeat how we count.

use crate::reproduce::Claim;
use crate::reproduce::verdict::Threshold::{self, Above, Between, NoFewer};
use crate::reproduce::verdict::Unit::{Number, Percent, Points};

/// The paper's "the same" and "insensitive": a ratio that rounds to 1.
const THE_SAME: Threshold = Between(0.5, 1.5);

const fn longer(text: &'static str, measure: &'static str) -> Claim {
    Claim::new(text, measure, Above(1.0), Number)
}

pub(super) const QUADRATIC: Claim =
    Claim::new("Time is quadratic in the points", "Power of time", Between(1.5, 2.5), Number);
pub(super) const LONGER_LIMIT: Claim =
    longer("A longer limit takes longer", "Time at the longest over the shortest");
pub(super) const LARGER_UB: Claim =
    longer("A larger UB takes longer", "Time at the largest over the smallest")
        .with_caveat("the paper's limit and values of UB are lost");
pub(super) const LARGER_LB: Claim =
    Claim::new("A larger LB takes less time", "Time saved at the largest", Above(0.0), Percent);
pub(super) const FALL_TOGETHER: Claim =
    Claim::new("Subproblems and time fall together", "Correlation", Above(0.0), Number);
pub(super) const SAME_RATE: Claim = Claim::new(
    "Subproblems and time fall at the same rate",
    "Fall of time over that of subproblems",
    THE_SAME,
    Number,
);

/// Serving nobody reaches 0.99 on many instances, and those are not counted.
pub(super) const RATIO: Claim = Claim::new(
    "No ratio is below 0.99 on any of 9 instances",
    "Instances where so, of those where serving nobody fails",
    NoFewer(9, 9),
    Percent,
)
.with_caveat("the instances are lost, and the ratio depends on limits that we chose");
pub(super) const COARSE_GRID_WINS: Claim = Claim::new(
    "A grid of 50 is faster than the decomposition on all 9",
    "Instances where it is faster than ours",
    NoFewer(9, 9),
    Percent,
)
.stand_in("our continuous solver is branch and bound, not the paper's decomposition");
pub(super) const LIMIT_MATTERS_LITTLE: Claim = Claim::new(
    "A grid's time is insensitive to the limit",
    "Time at twice the limit over that at the limit",
    THE_SAME,
    Number,
);
pub(super) const FINER_IS_SLOWER: Claim =
    longer("A finer grid takes longer", "Time at 500 cells over that at 50");
pub(super) const FINER_IS_BETTER: Claim = Claim::new(
    "A finer grid comes closer",
    "Share of the best saving that 500 cells add to 50",
    Above(0.0),
    Points,
);
