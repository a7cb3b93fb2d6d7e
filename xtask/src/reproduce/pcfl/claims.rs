//! What the paper claims. Its shares are of the 39 classes in which the ILP ended.

use crate::reproduce::Claim;
use crate::reproduce::verdict::Threshold::{self, Above, AtMost, Count, NoFewer, NoMore};
use crate::reproduce::verdict::Unit::Percent;

const CLASSES: &str = "the paper's classes are lost, and these are ours";
const SOURCES: &str = "the paper drew its lost classes after two derived instances of this size";
const SOLVER: &str = "the ILP runs on CBC, not Gurobi, under a far shorter time limit";
const MIX: &str = "the paper does not say of which clients α is a share";

const fn of_classes(text: &'static str, threshold: Threshold) -> Claim {
    Claim::new(text, "Classes where so", threshold, Percent).with_caveat(CLASSES)
}

pub(super) const WITHIN_10: Claim =
    of_classes("Heur is within 10% of the optimum in 27 of 39 classes", NoFewer(27, 39));
pub(super) const WITHIN_20: Claim =
    of_classes("Heur is within 20% in 38 of 39 classes", NoFewer(38, 39));
pub(super) const MIX_EQUALS_HEUR: Claim =
    of_classes("Mix and Heur agree in 11 of 38 classes", Count(11, 38));

/// The claims on Heur again, on the derived instances of the size that the paper used.
pub(super) const AT_THE_PAPERS_SIZE: [Claim; 3] = [
    Claim::new("Heur's median gap is 6.7%", "Median at 30 × 200", AtMost(0.067), Percent)
        .with_caveat(SOURCES),
    Claim::new(WITHIN_10.text, "Share at 30 × 200", NoFewer(27, 39), Percent).with_caveat(SOURCES),
    Claim::new(WITHIN_20.text, "Share at 30 × 200", NoFewer(38, 39), Percent).with_caveat(SOURCES),
];

pub(super) const FASTER_10: Claim =
    of_classes("Heur is 10 times faster than the ILP in 36 of 39 classes", NoFewer(36, 39))
        .stand_in(SOLVER);
pub(super) const FASTER_100: Claim =
    of_classes("It is 100 times faster in 25 of 39", NoFewer(25, 39)).stand_in(SOLVER);

const fn mostly(text: &'static str) -> Claim {
    Claim::new(text, "Instances where so", Above(0.5), Percent).with_caveat(MIX)
}

pub(super) const HEUR_IS_FASTER: Claim = mostly("Heur is faster than Mix in most instances");

pub(super) const ILP_IS_QUICK: Claim = Claim::new(
    "The ILP proves 93 of the 95 derived instances in about 0.1 s",
    "Proved within 1 s",
    NoFewer(93, 95),
    Percent,
)
.stand_in(SOLVER);

pub(super) const OPT_FAILS: Claim = Claim::new(
    "Opt-Assign ends within an hour in at most 16 of 52 classes",
    "Runs that end in our limit",
    NoMore(16, 52),
    Percent,
)
.stand_in(SOLVER);
pub(super) const OPT_IS_SLOWER: Claim = mostly("Opt-Assign is slower than Mix at 75%");
pub(super) const SMALL_SHARES: Claim = mostly("Mix is slower at both 25% and 50% than at 75%");
/// Heur and Mix, which the paper also calls much alike, differ by 0.88 points on average in its
/// Table II.
pub(super) const LARGE_SHARES: Claim = Claim::new(
    "Mix at 90% and 95% is as near to 75% as Heur is, 0.88%",
    "Their mean loss",
    AtMost(0.0088),
    Percent,
)
.with_caveat(MIX);
