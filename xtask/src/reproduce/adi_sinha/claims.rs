//! What the note claims.

use crate::reproduce::Claim;
use crate::reproduce::verdict::Threshold::{self, AtLeast, Between, Count, NoFewer, NoMore};
use crate::reproduce::verdict::Unit::{self, Number, Percent};

const fn of_method_1(
    text: &'static str,
    measure: &'static str,
    is: Threshold,
    unit: Unit,
) -> Claim {
    Claim::new(text, measure, is, unit)
        .with_caveat("the note gives Method 1 only by two differences from Method 2")
}

pub(super) const TYPE_1: Claim =
    of_method_1("Type 1: the methods agree on all 45", "Equal costs", NoFewer(45, 45), Percent);
pub(super) const TYPE_2: Claim =
    of_method_1("Type 2: they differ on only 2 of 45", "Unequal costs", NoMore(2, 45), Percent);
pub(super) const TYPE_3: Claim =
    of_method_1("Type 3: they differ on 26 of 45", "Unequal costs", Count(26, 45), Percent);
pub(super) const NEITHER_WINS: Claim = of_method_1(
    "Type 3: neither is better, with mean ratios of 99.94% to 100.41%",
    "Method 1's mean excess",
    Between(-0.0006, 0.0041),
    Percent,
);
pub(super) const NEAR_COSTS: Claim = of_method_1(
    "All 28 differences are within 10%",
    "Differences that are",
    NoFewer(28, 28),
    Percent,
);
pub(super) const NEAR_TIMES: Claim = of_method_1(
    "Their times are near: 1,092.8 s against 1,054.5 s",
    "Method 1's time over Method 2's",
    Between(1054.5 / 1092.8, 1092.8 / 1054.5),
    Number,
);

pub(super) const SAME: Claim =
    of_method_1("The methods agree on all 30", "Equal costs", NoFewer(30, 30), Percent);
pub(super) const OPTIMAL: Claim =
    Claim::new("20 of 30 are optimal", "Optimal plans", Count(20, 30), Percent);
/// One value of 88.9% among 30 of mean 99.4% makes their standard deviation at least 1.98 points,
/// so the note's own 95% interval reaches at least 0.7 points below its mean.
pub(super) const MEAN_EFFICIENCY: Claim = Claim::new(
    "Mean efficiency is 99.4%, with a margin of at least 0.7 points",
    "Mean efficiency",
    AtLeast(0.987),
    Percent,
);
pub(super) const LEAST_EFFICIENCY: Claim =
    Claim::new("All 30 reach an efficiency of 88.9%", "Plans that do", NoFewer(30, 30), Percent);
