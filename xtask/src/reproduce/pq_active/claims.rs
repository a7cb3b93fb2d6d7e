//! What the paper claims.

use crate::reproduce::Claim;
use crate::reproduce::verdict::Threshold::{Above, AtLeast, AtMost, Between, Count, NoMore};
use crate::reproduce::verdict::Unit::{Number, Percent, Points};

const GRID: &str = "the paper's grid of p and coverage is not given, and ours sets the average";
const LP: &str = "our LP generates its rows and columns, where CPLEX solved it written out";
const GREEDY: &str = "the paper only names its three greedy orders";
const LOST: &str = "the figure is of one draw, which is lost";

/// "No difference" is read as less than the one that the paper reports of WEIGHT and STD in its
/// Table 2: 72.3% against 61.3% integral, and gaps of 0.029% against 0.070%.
const WEIGHTS_LEAD: f64 = 0.11;
const WEIGHTS_GAIN: f64 = 0.000_41;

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
pub(super) const OVER_60: Claim =
    Claim::new("More than 60% of geometric LPs are integral", "Share", Above(0.6), Percent)
        .with_caveat(GRID);
pub(super) const INTEGRAL: Claim =
    Claim::new("4,520 of 7,200 geometric LPs are integral", "Share", Count(4520, 7200), Percent)
        .with_caveat(GRID);
pub(super) const WEIGHT_INTEGRAL: Claim = more_integral("WEIGHT has more integral LPs than STD");
pub(super) const RAND_INTEGRAL: Claim =
    more_integral("RAND has more integral LPs than STD").with_caveat(GRID);
pub(super) const GEOMETRIC_GAP: Claim =
    Claim::new("Geometric gaps average less than 0.1%", "Mean gap", AtMost(0.001), Percent)
        .with_caveat(GRID);
/// The 95% interval of a mean of 388 gaps whose standard deviation is 1.822%.
pub(super) const RAND_GAP: Claim = Claim::new(
    "RAND's gaps average 3.705%, give or take 0.182",
    "Mean gap",
    Between(0.03523, 0.03887),
    Percent,
)
.with_caveat(GRID);
pub(super) const RAND_GAPS: Claim = larger_gaps("RAND has larger gaps than the geometric types");
pub(super) const RATIO_GAPS: Claim = larger_gaps("RATIO has larger gaps than STD");
pub(super) const WEIGHT_GAPS: Claim = larger_gaps("STD has larger gaps than WEIGHT");
pub(super) const SEARCH_IMPROVES: Claim = Claim::new(
    "A fit is not always a local optimum",
    "Fits that the search improves",
    Above(0.0),
    Number,
)
.with_caveat(GREEDY);
/// The mean of Table 4's five shares. It has two sizes where Table 1 has three, so we take it to have
/// 960 problems a type.
pub(super) const INTEGRAL_WITH_200: Claim = Claim::new(
    "With 200 sites 53.5% of geometric LPs are integral",
    "Share",
    Count(2567, 4800),
    Percent,
)
.with_caveat(GRID);
pub(super) const FEWER_SITES: Claim =
    more_integral("More geometric LPs are integral with 100 sites than with 200");
pub(super) const SAME_GAPS: Claim = Claim::new(
    "The gaps hardly change with 200 sites",
    "Difference of mean gaps",
    Between(-WEIGHTS_GAIN, WEIGHTS_GAIN),
    Points,
);
pub(super) const RAND_LP: Claim = longer_lp("RAND's LPs take far longer than geometric ones");

// Tables 6 and 7.
const fn column(text: &'static str) -> Claim {
    Claim::new(text, "Rows of the 38 that differ, to its rounding", AtMost(0.0), Number)
}

pub(super) const LP_COLUMN: Claim = column("The column \"GAP exact − LP\"");
pub(super) const FIT_COLUMN: Claim = column("The column \"GAP LP − Fit\"").with_caveat(GREEDY);
pub(super) const SEARCH_COLUMN: Claim = column("The column \"GAP LP − FBA\"").with_caveat(GREEDY);
pub(super) const FRACTIONAL_ROWS: Claim = Claim::new(
    "Exactly these 38 of the 90 LPs are fractional",
    "LPs that differ",
    AtMost(0.0),
    Number,
);
pub(super) const MISSES: Claim =
    Claim::new("Only 11 of the 90 searches miss the optimum", "Misses", AtMost(11.0), Number)
        .with_caveat(GREEDY);
pub(super) const TSPLIB_COVERAGE: Claim =
    larger_gaps("TSPLIB's gaps are larger at 95% coverage than at 50%")
        .with_caveat("the paper's sites are lost, and it names no fixed costs, so ours have none");
pub(super) const TSPLIB_WORST: Claim =
    Claim::new("The worst gap reaches 7.89%", "Worst gap", AtLeast(0.0789), Percent).stand_in(LOST);

// Figures 3 to 10.
pub(super) const LOW_COVERAGE: Claim =
    more_integral("More STD LPs are integral below 50% coverage than above");
pub(super) const SMALL_P: Claim = more_integral("More are integral for p up to 20 than above");
/// The paper has no figure for "almost all". We read it as nine in ten.
pub(super) const RAND_LARGE_P: Claim =
    Claim::new("For p above 20 almost all RAND LPs are integral", "Share", AtLeast(0.9), Percent);
pub(super) const RAND_COVERAGE: Claim = Claim::new(
    "RAND's integrality is almost independent of the coverage",
    "Share below 50% less that above",
    Between(-WEIGHTS_LEAD, WEIGHTS_LEAD),
    Points,
);
pub(super) const GAPS_BY_P: Claim = larger_gaps("Gaps are larger for p up to 20 than above");
pub(super) const GAPS_BY_COVERAGE: Claim =
    larger_gaps("Gaps are larger from 80% coverage up than below");
pub(super) const EXACT_GAP: Claim = Claim::new(
    "The LP is 0.05% from the optimum",
    "Mean gap",
    Between(0.000_45, 0.000_55),
    Percent,
)
.with_caveat(GRID);
pub(super) const CLUSTER_GAPS: Claim =
    larger_gaps("Cluster types 3, 4, 5 and 13 have larger gaps than STD");
pub(super) const CLUSTER_INTEGRAL: Claim =
    more_integral("STD has more integral LPs than types 6 and 14");
pub(super) const CLUSTER_WORST: Claim = Claim::new(
    "Type 5 with p = 5 and q = 95 can leave 6.28%",
    "Worst gap",
    AtLeast(0.0628),
    Percent,
)
.stand_in(LOST);
pub(super) const K_INTEGRAL: Claim =
    more_integral("More LPs are integral for K above 1 than below");
pub(super) const K_GAPS: Claim = larger_gaps("Gaps are larger for K below 1 than above");
pub(super) const NORM_INTEGRAL: Claim = Claim::new(
    "The norm does not change integrality",
    "Widest difference of shares",
    AtMost(WEIGHTS_LEAD),
    Points,
);
pub(super) const NORM_GAPS: Claim = Claim::new(
    "The norm does not change the gaps",
    "Widest difference of mean gaps",
    AtMost(WEIGHTS_GAIN),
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
.with_caveat(GREEDY);
pub(super) const SEARCH_DOMINATES: Claim = Claim::new(
    "The search takes 10 times as long as the LP",
    "Ratio of times",
    Between(9.5, 10.5),
    Number,
)
.stand_in("our search skips most swaps by bounds, and our LP is another method");

// Section 5.2.
pub(super) const LARGEST_IS_BEST: Claim =
    Claim::new("The p largest fit 769 of 1,187 best", "Share", Count(769, 1187), Percent)
        .with_caveat(GREEDY);
pub(super) const LOW_THRESHOLD: Claim = Claim::new(
    "A threshold of 0.15 fits 256 of the other 418 best",
    "Share",
    Count(256, 418),
    Percent,
)
.with_caveat(GREEDY);
pub(super) const EIGHT_SUFFICE: Claim = Claim::new(
    "Another fit beats the chosen ones on only 37 of 1,187",
    "Share",
    NoMore(37, 1187),
    Percent,
)
.with_caveat(GREEDY);
