//! Dohn, Christensen and Rousøe: the p/q-active problem.

mod claims;
#[cfg(feature = "cbc")]
mod figures;
#[cfg(feature = "cbc")]
mod grid;
#[cfg(feature = "cbc")]
mod groups;
#[cfg(feature = "cbc")]
mod libraries;
#[cfg(feature = "cbc")]
mod maps;
#[cfg(feature = "cbc")]
mod tables;
#[cfg(feature = "cbc")]
mod times;
#[cfg(feature = "cbc")]
mod trial;
#[cfg(feature = "cbc")]
mod tuning;

use super::{Paper, cbc_exhibit};
use claims::*;

pub(super) const PAPER: Paper =
    Paper {
        name: "pq-active",
        title: "LP fitting for the p/q-active problem",
        revision: 1,
        exhibits: &[
            cbc_exhibit!("table1", "Integral LPs by type", grid::with_100_sites, tables::table1)
                .claiming(&[OVER_60, INTEGRAL, WEIGHT_INTEGRAL, RAND_INTEGRAL]),
            cbc_exhibit!("table2", "Gaps by type", grid::with_100_sites, tables::table2).claiming(
                &[GEOMETRIC_GAP, RAND_GAP, RAND_GAPS, RATIO_GAPS, WEIGHT_GAPS, SEARCH_IMPROVES],
            ),
            cbc_exhibit!("table4", "Gaps with 200 sites", grid::with_200_sites, tables::table4)
                .claiming(&[INTEGRAL_WITH_200, FEWER_SITES, SAME_GAPS]),
            cbc_exhibit!("table5", "The LP's time by type", grid::middle_size, tables::table5)
                .claiming(&[RAND_LP]),
            cbc_exhibit!("table6", "OR-Library", libraries::or_library, libraries::table6)
                .claiming(&[LP_COLUMN, FIT_COLUMN, SEARCH_COLUMN, FRACTIONAL_ROWS, MISSES]),
            cbc_exhibit!("table7", "TSPLIB", libraries::tsplib, libraries::table7)
                .claiming(&[TSPLIB_COVERAGE, TSPLIB_WORST]),
            cbc_exhibit!("figure3", "Integral LPs of STD", grid::standard, figures::figure3)
                .claiming(&[LOW_COVERAGE, SMALL_P]),
            cbc_exhibit!("figure4", "Integral LPs of RAND", grid::random, figures::figure4)
                .claiming(&[RAND_LARGE_P, RAND_COVERAGE]),
            cbc_exhibit!("figure5", "The LP's gap to the optimum", grid::exact, figures::figure5)
                .claiming(&[GAPS_BY_P, GAPS_BY_COVERAGE, EXACT_GAP]),
            cbc_exhibit!("figure6", "The search's gap to the LP", grid::standard, figures::figure6)
                .claiming(&[GAPS_BY_P, GAPS_BY_COVERAGE]),
            cbc_exhibit!("figure7", "Cluster types", grid::cluster_types, figures::figure7)
                .claiming(&[CLUSTER_GAPS, CLUSTER_INTEGRAL]),
            cbc_exhibit!("figure8", "A hard clustered problem", maps::clustered, maps::figure8)
                .claiming(&[CLUSTER_WORST]),
            cbc_exhibit!("figure9", "Cost ratios", grid::ratios, figures::figure9)
                .claiming(&[K_INTEGRAL, K_GAPS]),
            cbc_exhibit!("figure10", "Norms", grid::norms, figures::figure10)
                .claiming(&[NORM_INTEGRAL, NORM_GAPS]),
            cbc_exhibit!("figure11", "The LP's time", grid::standard, times::figure11)
                .claiming(&[LP_BY_P, LP_BY_COVERAGE]),
            cbc_exhibit!("figure12", "The LP's time by size", times::by_size, times::figure12)
                .claiming(&[LP_BY_CLIENTS]),
            cbc_exhibit!("figure13", "The search's work", grid::counted, times::figure13)
                .claiming(&[SEARCH_BY_P, SEARCH_BY_COVERAGE]),
            cbc_exhibit!("figure14", "The time of each stage", times::by_stage, times::figure14)
                .claiming(&[SEARCH_DOMINATES]),
            cbc_exhibit!("figure15", "Two hard TSPLIB files", maps::no_jobs, maps::figure15),
            cbc_exhibit!("tuning", "Section 5.2: the fits", tuning::jobs, tuning::report)
                .claiming(&[LARGEST_IS_BEST, LOW_THRESHOLD, EIGHT_SUFFICE]),
        ],
        omitted: &[
            ("Figures 1 and 2", "they are drawings of a problem and of the subproblem's network"),
            ("Table 3", "it defines the cluster types, which are `Family::Clustered`"),
            (
                "That hard settings combine to far larger gaps",
                "the paper gives no design or figure",
            ),
            ("The tests on Wanscher's problems", "we do not have them"),
        ],
    };
