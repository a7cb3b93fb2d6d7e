//! `cargo xtask reproduce`: regenerates the papers' tables and figures.
//!
//! A [`Paper`] is a list of [`Exhibit`]s. Each names the independent [`Job`]s that it needs and
//! turns their [`Records`] into a [`Report`]. Everything between (threads, checkpoints, shards,
//! files) is shared. docs/reproduce.md shows how to add a paper.
#![allow(dead_code, unused_imports, unused_macros)]

mod adi_sinha;
mod cflp_5approx;
mod checkpoint;
mod command;
mod design;
mod job;
mod limited_distance;
mod paper;
mod pcfl;
mod pq_active;
mod report;
mod runner;
mod statistics;
mod study;
#[cfg(test)]
mod tests;
mod yardstick;

use crate::table::{Table, fixed, percent, row};
pub(crate) use command::{Args, run};
use design::Design;
use job::{Job, Records, cpu_timed, timed};
use paper::{Exhibit, Paper, cbc_exhibit, published};
use report::Report;

/// One line a paper, each in a directory of its own.
const PAPERS: &[Paper] = &[
    adi_sinha::PAPER,
    cflp_5approx::PAPER,
    pq_active::PAPER,
    pcfl::PAPER,
    limited_distance::PAPER,
];
