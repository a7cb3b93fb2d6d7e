//! What the paper claims. Its 52 classes are lost, so ours can confirm a direction, but no level.

use crate::reproduce::Claim;
use crate::reproduce::verdict::Threshold::{self, Above, AtLeast, AtMost, Between};
use crate::reproduce::verdict::Unit::Percent;

const CLASSES: &str = "the paper's classes are lost, and these are ours";
const SOLVER: &str = "the ILP runs on CBC, not Gurobi, under a far shorter time limit";
const MIX: &str = "the paper does not say of which clients α is a share";

const fn of_classes(text: &'static str, threshold: Threshold) -> Claim {
    Claim::new(text, "Classes where so", threshold, Percent).stand_in(CLASSES)
}

pub(super) const WITHIN_10: Claim =
    of_classes("Heur is within 10% of the optimum in 69% of classes", AtLeast(0.69));
pub(super) const WITHIN_20: Claim =
    of_classes("It is within 20% in all classes but one", AtLeast(0.97));
/// The threshold is the 95% interval of the paper's own count.
pub(super) const MIX_EQUALS_HEUR: Claim =
    of_classes("Mix and Heur often agree: in 11 of 38 classes", Between(0.17, 0.45));

pub(super) const FASTER_10: Claim =
    of_classes("Heur is 10 times faster than the ILP in 92% of classes", AtLeast(0.92))
        .stand_in(SOLVER);
pub(super) const FASTER_100: Claim =
    of_classes("It is 100 times faster in 64%", AtLeast(0.64)).stand_in(SOLVER);
pub(super) const HEUR_IS_FASTER: Claim =
    Claim::new("Heur is faster than Mix", "Instances where so", Above(0.5), Percent)
        .reconstructed(MIX);

pub(super) const ILP_IS_QUICK: Claim = Claim::new(
    "The ILP proves all but 2 of the 95 derived instances in about 0.1 s",
    "Proved within 1 s",
    AtLeast(0.97),
    Percent,
)
.stand_in(SOLVER);

pub(super) const OPT_FAILS: Claim = Claim::new(
    "Opt-Assign seldom ends within an hour",
    "Runs that end in our limit",
    AtMost(0.31),
    Percent,
)
.stand_in(SOLVER);
pub(super) const OPT_IS_SLOWER: Claim =
    Claim::new("Opt-Assign is slower than Mix at 75%", "Instances where so", Above(0.5), Percent)
        .reconstructed(MIX);
pub(super) const SMALL_SHARES: Claim =
    Claim::new("So is Mix at 25% and 50%", "Instances where both are", Above(0.5), Percent)
        .reconstructed(MIX);
pub(super) const LARGE_SHARES: Claim = Claim::new(
    "Mix at 90% and 95% earns much as at 75%",
    "Their mean loss",
    Between(-0.02, 0.02),
    Percent,
)
.reconstructed(MIX);
