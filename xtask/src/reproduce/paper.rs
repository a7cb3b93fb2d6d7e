//! What a paper has to say about itself.

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

use super::{Claim, Design, Job, Records, Report};

pub(super) struct Paper {
    /// The name of its crate.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    /// Checkpoints of another revision are refused. A job whose result changes gets a new key
    /// instead, which keeps the other records in use.
    pub(super) revision: u32,
    pub(super) exhibits: &'static [Exhibit],
    /// The tables, figures and claims that no exhibit makes, each with the reason.
    pub(super) omitted: &'static [(&'static str, &'static str)],
}

/// A table, a figure, or a study that the paper reports in its text.
pub(super) struct Exhibit {
    /// What the command line calls it: `table2`, `figure3`, `filter`.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) claims: &'static [Claim],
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
        Self { name, title, claims: &[], recipe: Some(Recipe { jobs, report }) }
    }

    /// Its report must judge exactly these, in this order.
    pub(super) const fn claiming(self, claims: &'static [Claim]) -> Self {
        Self { claims, ..self }
    }
}

/// [`Exhibit::new`] for functions that exist only with the `cbc` feature. Without it the exhibit
/// is still listed, and asking for it builds CBC.
macro_rules! cbc_exhibit {
    ($name:expr, $title:expr, $jobs:expr, $report:expr $(,)?) => {{
        #[cfg(feature = "cbc")]
        let exhibit = $crate::reproduce::Exhibit::new($name, $title, $jobs, $report);
        #[cfg(not(feature = "cbc"))]
        let exhibit =
            $crate::reproduce::Exhibit { name: $name, title: $title, claims: &[], recipe: None };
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
