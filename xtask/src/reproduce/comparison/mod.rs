//! Each paper's method beside the default engine, on that paper's own kind of instances.

#[cfg(feature = "cbc")]
mod contests;
#[cfg(feature = "cbc")]
mod results;

use super::{Paper, cbc_exhibit};

pub(super) const PAPER: Paper = Paper {
    name: "comparison",
    title: "The five methods beside the default engine",
    revision: 1,
    exhibits: &[cbc_exhibit!("engine", "Gap, time and proofs", results::jobs, results::report)],
    omitted: &[],
};
