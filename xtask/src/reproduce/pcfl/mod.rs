//! The prize-collecting single-source capacitated problem: local search against the ILP.

mod claims;
#[cfg(feature = "cbc")]
mod derived;
#[cfg(feature = "cbc")]
mod exhibits;
#[cfg(feature = "cbc")]
mod groups;
#[cfg(feature = "cbc")]
mod trials;
#[cfg(feature = "cbc")]
mod variants;

use super::{Paper, cbc_exhibit};
use claims::*;
#[cfg(feature = "cbc")]
use derived::{BEASLEY, HOLMBERG};

pub(super) const PAPER: Paper = Paper {
    name: "pcfl",
    title: "Prize-collecting single-source capacitated location",
    revision: 1,
    exhibits: &[
        cbc_exhibit!("table1", "Our 52 classes", |_| Ok(Vec::new()), exhibits::table1),
        cbc_exhibit!("table2", "Objective values", exhibits::sampled, exhibits::table2)
            .claiming(&[WITHIN_10, WITHIN_20, MIX_EQUALS_HEUR]),
        cbc_exhibit!("table3", "Times", exhibits::sampled, exhibits::table3).claiming(&[
            FASTER_10,
            FASTER_100,
            HEUR_IS_FASTER,
        ]),
        cbc_exhibit!("figure1", "Quality against speed", exhibits::sampled, exhibits::figure1),
        cbc_exhibit!("classes", "Those three, on every class", exhibits::every, exhibits::together)
            .claiming(&[
                WITHIN_10,
                WITHIN_20,
                MIX_EQUALS_HEUR,
                FASTER_10,
                FASTER_100,
                HEUR_IS_FASTER,
            ]),
        cbc_exhibit!("alpha", "Opt-Assign, and other α", variants::alpha_jobs, variants::alpha)
            .claiming(&[OPT_FAILS, OPT_IS_SLOWER, SMALL_SHARES, LARGE_SHARES]),
        cbc_exhibit!("readings", "Each reading of Mix", variants::reading_jobs, variants::readings),
        cbc_exhibit!(
            "holmberg",
            "Holmberg's 71 instances",
            |d| HOLMBERG.jobs(d),
            derived::holmberg
        )
        .claiming(&[
            ILP_IS_QUICK,
            AT_THE_PAPERS_SIZE[0],
            AT_THE_PAPERS_SIZE[1],
            AT_THE_PAPERS_SIZE[2],
        ]),
        cbc_exhibit!("beasley", "Beasley's 24 instances", |d| BEASLEY.jobs(d), derived::beasley)
            .claiming(&[ILP_IS_QUICK]),
        cbc_exhibit!("optima", "Three known optima", derived::known, derived::optima),
    ],
    omitted: &[
        ("The paper's own Table I", "it is lost from our copy"),
        ("That the ILP ran out of memory in 29 classes", "it measures Gurobi in 8 GB"),
        ("That classes 7 and 14 defeat both heuristics", "those classes are lost"),
    ],
};
