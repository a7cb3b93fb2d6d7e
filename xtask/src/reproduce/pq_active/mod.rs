//! Dohn, Christensen and Rousøe: the p/q-active problem.

#[cfg(feature = "cbc")]
mod figures;
#[cfg(feature = "cbc")]
mod grid;
#[cfg(feature = "cbc")]
mod libraries;
#[cfg(feature = "cbc")]
mod tables;
#[cfg(feature = "cbc")]
mod trial;

use super::{Paper, cbc_exhibit};

pub(super) const PAPER: Paper = Paper {
    name: "pq-active",
    title: "LP fitting for the p/q-active problem",
    revision: 1,
    exhibits: &[
        cbc_exhibit!("table1", "Integral LPs by type", grid::with_100_sites, tables::table1),
        cbc_exhibit!("table2", "Gaps by type", grid::with_100_sites, tables::table2),
        cbc_exhibit!("table4", "Gaps with 200 sites", grid::with_200_sites, tables::table4),
        cbc_exhibit!("table5", "The LP's time by type", grid::middle_size, tables::table5),
        cbc_exhibit!("table6", "OR-Library", libraries::or_library, libraries::table6),
        cbc_exhibit!("table7", "TSPLIB", libraries::tsplib, libraries::table7),
        cbc_exhibit!("figure3", "Integral LPs of STD", grid::standard, figures::figure3),
        cbc_exhibit!("figure4", "Integral LPs of RAND", grid::random, figures::figure4),
        cbc_exhibit!("figure5", "The LP's gap to the optimum", grid::exact, figures::figure5),
        cbc_exhibit!("figure6", "The search's gap to the LP", grid::standard, figures::figure6),
        cbc_exhibit!("figure7", "Cluster types", grid::cluster_types, figures::figure7),
        cbc_exhibit!("figure9", "Cost ratios", grid::ratios, figures::figure9),
    ],
};
