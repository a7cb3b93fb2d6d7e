//! What a paper has to say about itself.

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

use super::{Design, Job, Records, Report};

pub(super) struct Paper {
    /// The name of its crate.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    /// Raise it when a job's key comes to mean another result: older checkpoints are then refused.
    pub(super) revision: u32,
    pub(super) exhibits: &'static [Exhibit],
}

/// A table, a figure, or a study that the paper reports in its text.
pub(super) struct Exhibit {
    /// What the command line calls it: `table2`, `figure3`, `filter`.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    /// `None` where the exhibit needs CBC and this build lacks it.
    pub(super) recipe: Option<Recipe>,
}

#[derive(Clone, Copy)]
pub(super) struct Recipe {
    pub(super) jobs: ListJobs,
    pub(super) report: WriteReport,
}

type ListJobs = fn(&Design) -> Result<Vec<Job>>;
type WriteReport = fn(&Design, &Records) -> Result<Report>;

impl Exhibit {
    /// `report` is given the records of `jobs`, in their order.
    pub(super) const fn new(
        name: &'static str,
        title: &'static str,
        jobs: ListJobs,
        report: WriteReport,
    ) -> Self {
        Self { name, title, recipe: Some(Recipe { jobs, report }) }
    }
}

/// [`Exhibit::new`] for functions that exist only with the `cbc` feature. Without it the exhibit
/// is still listed, and asking for it builds CBC.
macro_rules! cbc_exhibit {
    ($name:expr, $title:expr, $jobs:expr, $report:expr $(,)?) => {{
        #[cfg(feature = "cbc")]
        let exhibit = $crate::reproduce::Exhibit::new($name, $title, $jobs, $report);
        #[cfg(not(feature = "cbc"))]
        let exhibit = $crate::reproduce::Exhibit { name: $name, title: $title, recipe: None };
        exhibit
    }};
}
pub(super) use cbc_exhibit;

/// The rows of a file in `data/published`, given its text. Lines that start with `#` say where
/// the figures come from, and an empty cell (`None`) is one that the paper's text has lost.
pub(super) fn published<Row: DeserializeOwned>(text: &str) -> Result<Vec<Row>> {
    let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(text.as_bytes());
    reader.deserialize().collect::<Result<_, _>>().context("cannot read the published figures")
}
