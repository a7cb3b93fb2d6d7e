//! What the note claims. A count out of its own sample is read as that count's 95% interval.

use crate::reproduce::Claim;
use crate::reproduce::verdict::ALWAYS;
use crate::reproduce::verdict::Threshold::{AtLeast, AtMost, Between};
use crate::reproduce::verdict::Unit::{Number, Percent};

const METHOD_1: &str = "the note gives Method 1 only by two differences from Method 2";

pub(super) const TYPE_1: Claim =
    Claim::new("Type 1: the methods always agree", "Equal costs", ALWAYS, Percent)
        .reconstructed(METHOD_1);
pub(super) const TYPE_2: Claim =
    Claim::new("Type 2: they differ on 2 of 45", "Unequal costs", AtMost(0.15), Percent)
        .reconstructed(METHOD_1);
pub(super) const TYPE_3: Claim =
    Claim::new("Type 3: they differ on 26 of 45", "Unequal costs", Between(0.43, 0.71), Percent)
        .reconstructed(METHOD_1);
pub(super) const NEITHER_WINS: Claim = Claim::new(
    "Type 3: neither is better on average",
    "Method 1's excess, where they differ",
    Between(-0.02, 0.02),
    Percent,
)
.reconstructed(METHOD_1);
pub(super) const NEAR_COSTS: Claim =
    Claim::new("They differ by at most 10%", "Within 10%, where they differ", ALWAYS, Percent)
        .reconstructed(METHOD_1);
pub(super) const NEAR_TIMES: Claim = Claim::new(
    "Their times are near",
    "Method 1's time over Method 2's",
    Between(0.8, 1.25),
    Number,
)
.reconstructed(METHOD_1);

pub(super) const SAME: Claim =
    Claim::new("Both methods give the same cost", "Equal costs", ALWAYS, Percent)
        .reconstructed(METHOD_1);
pub(super) const OPTIMAL: Claim =
    Claim::new("20 of 30 are optimal", "Optimal plans", Between(0.49, 0.81), Percent);
/// One value of 88.9% among 30 makes the note's own interval reach at least this low.
pub(super) const MEAN_EFFICIENCY: Claim =
    Claim::new("Mean efficiency is 99.4%", "Mean efficiency", AtLeast(0.987), Percent);
pub(super) const LEAST_EFFICIENCY: Claim =
    Claim::new("No efficiency is below 88.9%", "Plans that reach it", ALWAYS, Percent);
