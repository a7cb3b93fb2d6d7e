//! What the paper claims. Time is judged by the plain algorithm's counted work.

use crate::reproduce::Claim;
use crate::reproduce::verdict::ALWAYS;
use crate::reproduce::verdict::Threshold::{Above, AtLeast, Between};
use crate::reproduce::verdict::Unit::{Number, Percent, Points};

pub(super) const QUADRATIC: Claim =
    Claim::new("Time is about quadratic in the points", "Power of work", Between(1.8, 2.3), Number);
pub(super) const LONGER_LIMIT: Claim = Claim::new(
    "A longer limit takes longer",
    "Work at the longest over the shortest",
    Above(1.0),
    Number,
);
pub(super) const LARGER_UB: Claim = Claim::new(
    "A larger UB takes longer",
    "Work at the largest over the smallest",
    Above(1.0),
    Number,
);
pub(super) const LARGER_LB: Claim = Claim::new(
    "A larger LB takes considerably less time",
    "Work saved at the largest",
    AtLeast(0.1),
    Percent,
);
pub(super) const FALL_TOGETHER: Claim =
    Claim::new("Subproblems and time fall together", "Correlation with work", AtLeast(0.9), Number);
pub(super) const SAME_RATE: Claim = Claim::new(
    "They fall at the same rate",
    "Fall of subproblems less that of work",
    Between(-0.1, 0.1),
    Points,
);

/// Serving nobody reaches 0.99 on many instances, and those are not counted.
pub(super) const RATIO: Claim = Claim::new(
    "No ratio is below 0.99",
    "Instances where so, of those where serving nobody fails",
    ALWAYS,
    Percent,
)
.stand_in("the instances are lost, and the ratio depends on limits that we chose");
pub(super) const COARSE_GRID_WINS: Claim = Claim::new(
    "A grid of 50 always beats the decomposition's time",
    "Instances where it beats ours",
    ALWAYS,
    Percent,
)
.stand_in("our continuous solver is branch and bound, not the paper's decomposition");
pub(super) const LIMIT_MATTERS_LITTLE: Claim = Claim::new(
    "A grid's time hardly depends on the limit",
    "Work at twice the limit",
    Between(0.8, 1.25),
    Number,
);
pub(super) const FINER_IS_SLOWER: Claim = Claim::new(
    "A finer grid takes longer",
    "Work at 500 cells over that at 50",
    Above(1.0),
    Number,
);
pub(super) const FINER_IS_BETTER: Claim = Claim::new(
    "A finer grid comes closer",
    "Share of the best saving that 500 cells add to 50",
    Above(0.0),
    Points,
);
