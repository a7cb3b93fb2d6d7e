//! `cargo xtask reproduce`: regenerates the papers' tables and figures.
//!
//! A [`Paper`] is a list of [`Exhibit`]s. Each names the independent [`Job`]s that it needs and
//! turns their [`Records`] into a [`Report`], which gives an [`Estimate`] for each of the
//! exhibit's [`Claim`]s. Everything else (threads, checkpoints, shards, verdicts, files) is shared.
//!
//! # Adding a paper
//!
//! Give it a directory here and a line in `PAPERS`. An exhibit is two functions: one lists jobs,
//! and one turns their records into a report.
//!
//! ```ignore
//! use super::verdict::{Threshold::AtMost, Unit::Number};
//! use super::{Claim, Design, Estimate, Exhibit, Job, Paper, Records, Report, Table, fixed, row};
//!
//! const CHEAP: Claim = Claim::new("Costs stay under 100", "Mean cost", AtMost(100.0), Number);
//!
//! pub(super) const PAPER: Paper = Paper {
//!     name: "my-paper",
//!     title: "What it is about",
//!     revision: 1,
//!     exhibits: &[Exhibit::new("table2", "Costs", jobs, table2).claiming(&[CHEAP])],
//!     omitted: &[("Figure 1", "it is a drawing")],
//! };
//!
//! fn jobs(design: &Design) -> Result<Vec<Job>> {
//!     let job = |number: usize| {
//!         let key = format!("size50/{number}");
//!         let seed = design.seed_of(&key);
//!         Job::new(key, move || draw_and_solve(50, seed))
//!     };
//!     Ok((1..=design.draws(5, 15)).map(job).collect())
//! }
//!
//! fn table2(_: &Design, records: &Records) -> Result<Report> {
//!     let costs: Vec<f64> = records.all()?;
//!     let mut table = Table::new(["Cost"]);
//!     costs.iter().for_each(|&cost| table.push(row![fixed(cost, 1)]));
//!     let mut report = Report::new(format!("{} instances; the paper has 15.", costs.len()));
//!     report.table(table);
//!     report.judge(&CHEAP, Estimate::mean(costs));
//!     Ok(report)
//! }
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Share work between exhibits | The same key. A key names everything that its record depends on, apart from the `Design`, so a job whose result changes needs a new one |
//! | Solve with CBC | `Job::alone`. Other jobs get one thread each |
//! | Measure time | `cpu_timed`; or a `Meter` as the method's observer, for counted work |
//! | Read the paper's figures | `published(include_str!(…))`, of a file in `data/published/` |
//! | List an exhibit in a build without CBC | `cbc_exhibit!` in place of `Exhibit::new`, with its functions in a `#[cfg(feature = "cbc")]` module |
//! | Read a public file | `design.data_file("orlib-cap/capa.txt")?`, while listing the jobs |
//! | Limit an exact solver | `design.time_limit_or(seconds)` |
//! | Draw a figure | `report.figure(caption, svg)`, with a plot from `fl-report` |
//! | Get an interval | `Estimate`: `share`, `mean`, `geometric_mean`, and `minus` or `over` for two samples |
//! | Say what is ours | `.with_caveat(reason)` on the claim; or `.stand_in(reason)`, which makes it not comparable |
//!
//! Size the sample so that the paper's `table2` takes about a minute on two cores.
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
