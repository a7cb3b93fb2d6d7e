//! `cargo xtask reproduce`: regenerates the papers' tables and figures.
//!
//! A [`Paper`] is a list of [`Exhibit`]s. Each names the independent [`Job`]s that it needs and
//! turns their [`Records`] into a [`Report`], which gives an [`Estimate`] for each of the
//! exhibit's [`Claim`]s. Everything else (threads, checkpoints, shards, verdicts, files) is shared.
//! docs/reproduce.md shows how to add a paper.
// Some helpers serve only the papers that need CBC.
#![cfg_attr(not(feature = "cbc"), allow(dead_code, unused_imports))]

mod adi_sinha;
mod cflp_5approx;
mod checkpoint;
#[cfg(feature = "cbc")]
mod clock;
mod command;
mod comparison;
mod design;
mod estimate;
mod job;
mod limited_distance;
mod paper;
mod pcfl;
mod pq_active;
mod report;
mod runner;
mod statistics;
mod study;
mod summary;
mod verdict;
mod yardstick;

use crate::table::{Table, fixed, percent, row};
pub(crate) use command::{Args, run};
use design::Design;
use estimate::Estimate;
use job::{Job, Meter, Records, cpu_timed};
use paper::{Exhibit, Paper, cbc_exhibit, published};
use report::Report;
use verdict::Claim;

/// One line a paper, each in a directory of its own, and last the exhibit that spans them.
const PAPERS: &[Paper] = &[
    adi_sinha::PAPER,
    cflp_5approx::PAPER,
    pq_active::PAPER,
    pcfl::PAPER,
    limited_distance::PAPER,
    comparison::PAPER,
];
