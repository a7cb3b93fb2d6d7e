//! What the paper claims. Its grid of p and coverage is not given, so ours can confirm a direction,
//! but no average over the grid.

use crate::reproduce::Claim;
use crate::reproduce::verdict::ALWAYS;
use crate::reproduce::verdict::Threshold::{Above, AtLeast, AtMost, Between};
use crate::reproduce::verdict::Unit::{Number, Percent, Points};

const GRID: &str = "the paper's grid of p and coverage is not given, and ours sets the average";
const LP: &str = "our LP generates its rows and columns, where CPLEX solved it written out";
const GREEDY: &str = "the paper only names its three greedy orders";
const LOST: &str = "the figure is of one draw, which is lost";

const fn more_integral(text: &'static str) -> Claim {
    Claim::new(text, "Difference of shares", Above(0.0), Points)
}

const fn larger_gaps(text: &'static str) -> Claim {
    Claim::new(text, "Difference of mean gaps", Above(0.0), Points)
}

const fn longer_lp(text: &'static str) -> Claim {
    Claim::new(text, "Ratio of times", Above(1.0), Number).stand_in(LP)
}

// Tables 1, 2, 4 and 5.
pub(super) const INTEGRAL: Claim =
    Claim::new("About 60% of geometric LPs are integral", "Share", Between(0.5, 0.7), Percent)
        .stand_in(GRID);
pub(super) const WEIGHT_INTEGRAL: Claim = more_integral("WEIGHT has more integral LPs than STD");
pub(super) const RAND_INTEGRAL: Claim = more_integral("So has RAND").stand_in(GRID);
pub(super) const GEOMETRIC_GAP: Claim =
    Claim::new("Geometric gaps average about 0.1%", "Mean gap", Between(0.0005, 0.002), Percent)
        .stand_in(GRID);
pub(super) const RAND_GAP: Claim =
    Claim::new("RAND's average about 4%", "Mean gap", Between(0.02, 0.06), Percent).stand_in(GRID);
pub(super) const RAND_GAPS: Claim = larger_gaps("RAND has larger gaps than the geometric types");
pub(super) const RATIO_GAPS: Claim = larger_gaps("RATIO has larger gaps than STD");
pub(super) const WEIGHT_GAPS: Claim = larger_gaps("STD has larger gaps than WEIGHT");
pub(super) const SEARCH_IMPROVES: Claim = Claim::new(
    "A fit is not always a local optimum",
    "Fits that the search improves",
    AtLeast(0.05),
    Percent,
)
.reconstructed(GREEDY);
pub(super) const FEWER_SITES: Claim =
    more_integral("More geometric LPs are integral with 100 sites than with 200");
pub(super) const SAME_GAPS: Claim = Claim::new(
    "Their gaps hardly change",
    "Difference of mean gaps",
    Between(-0.0005, 0.0005),
    Points,
);
pub(super) const RAND_LP: Claim = longer_lp("RAND's LPs take far longer than geometric ones");

// Tables 6 and 7.
pub(super) const LP_COLUMN: Claim = Claim::new(
    "The column \"GAP exact − LP\"",
    "Rows of the 38 that differ, to its rounding",
    AtMost(0.0),
    Number,
);
pub(super) const FRACTIONAL_ROWS: Claim = Claim::new(
    "Exactly these 38 of the 90 LPs are fractional",
    "LPs that differ",
    AtMost(0.0),
    Number,
);
pub(super) const MISSES: Claim =
    Claim::new("Only 11 of the 90 searches miss the optimum", "Misses", AtMost(11.0), Number)
        .reconstructed(GREEDY);
pub(super) const TSPLIB_COVERAGE: Claim =
    larger_gaps("TSPLIB's gaps are larger at 95% coverage than at 50%");
pub(super) const TSPLIB_WORST: Claim =
    Claim::new("The worst is near 8%", "Worst gap", Between(0.04, 0.12), Percent).stand_in(LOST);

// Figures 3 to 10.
pub(super) const LOW_COVERAGE: Claim =
    more_integral("More STD LPs are integral below 50% coverage than above");
pub(super) const SMALL_P: Claim = more_integral("More are integral for p up to 20 than above");
pub(super) const RAND_LARGE_P: Claim =
    Claim::new("For p above 20 almost all RAND LPs are integral", "Share", ALWAYS, Percent);
pub(super) const RAND_COVERAGE: Claim = Claim::new(
    "Their coverage matters little",
    "Share below 50% less that above",
    Between(-0.15, 0.15),
    Points,
);
pub(super) const GAPS_BY_P: Claim = larger_gaps("Gaps are larger for p up to 20 than above");
pub(super) const GAPS_BY_COVERAGE: Claim =
    larger_gaps("Gaps are larger from 80% coverage up than below");
pub(super) const EXACT_GAP: Claim = Claim::new(
    "The LP is about 0.05% from the optimum",
    "Mean gap",
    Between(0.000_25, 0.001),
    Percent,
)
.stand_in(GRID);
pub(super) const CLUSTER_GAPS: Claim =
    larger_gaps("Cluster types 3, 4, 5 and 13 have larger gaps than STD");
pub(super) const CLUSTER_INTEGRAL: Claim =
    more_integral("STD has more integral LPs than types 6 and 14");
pub(super) const CLUSTER_WORST: Claim =
    Claim::new("Type 5 with p = 5 and q = 95 can leave 6.28%", "Worst gap", AtLeast(0.03), Percent)
        .stand_in(LOST);
pub(super) const K_INTEGRAL: Claim =
    more_integral("More LPs are integral for K above 1 than below");
pub(super) const K_GAPS: Claim = larger_gaps("Gaps are larger for K below 1 than above");
pub(super) const NORM_INTEGRAL: Claim = Claim::new(
    "The norm does not change integrality",
    "Widest difference of shares",
    AtMost(0.1),
    Points,
);
pub(super) const NORM_GAPS: Claim = Claim::new(
    "Nor does it change the gaps",
    "Widest difference of mean gaps",
    AtMost(0.0005),
    Points,
);

// Figures 11 to 14. The search's time is judged by the swaps that it tries.
pub(super) const LP_BY_P: Claim = longer_lp("The LP takes longer for p up to 20 than above");
pub(super) const LP_BY_COVERAGE: Claim =
    longer_lp("It takes longer from 50% coverage up than below");
pub(super) const LP_BY_CLIENTS: Claim =
    longer_lp("It takes far longer for 2,500 clients than for 100");
pub(super) const SEARCH_BY_P: Claim = Claim::new(
    "The search is longest for p from 35 to 65",
    "Swaps tried, over those for other p",
    Above(1.0),
    Number,
);
pub(super) const SEARCH_BY_COVERAGE: Claim = Claim::new(
    "It searches more neighbourhoods at a higher coverage",
    "From 80% up, over below",
    Above(1.0),
    Number,
)
.reconstructed(GREEDY);
pub(super) const SEARCH_DOMINATES: Claim = Claim::new(
    "The search takes 10 times as long as the LP",
    "Ratio of times",
    Between(5.0, 20.0),
    Number,
)
.stand_in("our search skips most swaps by bounds, and our LP is another method");

// Section 5.2.
pub(super) const LARGEST_IS_BEST: Claim =
    Claim::new("The p largest fit most problems best (64.8%)", "Share", Above(0.5), Percent)
        .reconstructed(GREEDY);
pub(super) const LOW_THRESHOLD: Claim = Claim::new(
    "A threshold of 0.15 fits most of the rest best (61%)",
    "Share",
    Above(0.5),
    Percent,
)
.reconstructed(GREEDY);
/// The threshold is the top of the 95% interval of the paper's own count.
pub(super) const EIGHT_SUFFICE: Claim = Claim::new(
    "Another fit beats the chosen ones on only 37 of 1,187",
    "Share",
    AtMost(0.043),
    Percent,
)
.reconstructed(GREEDY);
