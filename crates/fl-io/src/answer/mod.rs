//! The answer as JSON, as tables and as a map layer.

mod geojson;
mod json;
mod tables;

use std::io::{self, Write};
use std::path::Path;

use fl_core::{Assignment, Outcome, Point, Problem};

use crate::{Error, OutputFiles};
pub(crate) use tables::unguarded;

/// The version of the plan file. Fields may be added to it, but none changes its meaning.
pub(crate) const FORMAT: u32 = 1;

/// The outcome of a solve, ready to be written.
#[derive(Debug, Clone, Copy)]
pub struct Answer<'a> {
    problem: &'a Problem,
    outcome: &'a Outcome,
    method: &'a str,
    seconds: f64,
    location: Option<Point>,
}

impl<'a> Answer<'a> {
    /// What `method` found for `problem` in `seconds`.
    pub fn new(problem: &'a Problem, outcome: &'a Outcome, method: &'a str, seconds: f64) -> Self {
        Self { problem, outcome, method, seconds, location: None }
    }

    /// Adds the point that the method itself chose for a new site.
    #[must_use]
    pub fn with_location(self, point: impl Into<Option<Point>>) -> Self {
        Self { location: point.into(), ..self }
    }

    /// The names of the files that [`add_files`](Self::add_files) writes for `problem`.
    pub fn file_names(problem: &Problem) -> &'static [&'static str] {
        const NAMES: [&str; 5] =
            ["plan.json", "sites.csv", "assignments.csv", "unserved.csv", "plan.geojson"];
        match problem.locations() {
            Some(locations) if locations.is_geographic => &NAMES,
            _ => &NAMES[..4],
        }
    }

    /// Writes the JSON answer and a line break. Give it a buffered writer.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        json::write(self, &mut out)
    }

    /// Adds the plan's files in `folder` to a set. Without a plan the tables have no rows, so that
    /// none from an earlier run is left to mislead.
    ///
    /// # Errors
    /// As [`OutputFiles::add`].
    pub fn add_files(
        &self,
        folder: impl AsRef<Path>,
        files: &mut OutputFiles,
    ) -> Result<(), Error> {
        let paths = || Self::file_names(self.problem).iter().map(|name| folder.as_ref().join(name));
        paths().try_for_each(|path| files.check(path))?;
        let writers =
            [json::write, tables::sites, tables::assignments, tables::unserved, geojson::write];
        paths().zip(writers).try_for_each(|(path, write)| files.add(path, |out| write(self, out)))
    }

    fn sites(&self) -> impl Iterator<Item = SiteRow> {
        let loads = self.outcome.assessment().map_or(&[][..], |found| found.loads());
        loads.iter().enumerate().map(|(site, &load)| {
            let is_open = self.outcome.plan().is_some_and(|plan| plan.is_open(site));
            SiteRow { site, is_open, load }
        })
    }

    fn assignments(&self) -> impl Iterator<Item = AssignmentRow> {
        let assignments = self.outcome.plan().map_or(&[][..], |plan| plan.assignments());
        let costs = self.outcome.assessment().map_or(&[][..], |found| found.assignment_costs());
        assignments.iter().zip(costs).map(|(&Assignment { site, client, share, .. }, &cost)| {
            let amount = share * self.problem.demand(client);
            AssignmentRow { site, client, share, amount, cost: cost + 0.0 }
        })
    }

    fn unserved(&self) -> impl Iterator<Item = UnservedRow> {
        let unserved = self.outcome.assessment().map_or(&[][..], |found| found.unserved());
        unserved.iter().map(|&(client, share)| UnservedRow {
            client,
            share,
            amount: share * self.problem.demand(client),
        })
    }
}

struct SiteRow {
    site: usize,
    is_open: bool,
    load: f64,
}

struct AssignmentRow {
    site: usize,
    client: usize,
    share: f64,
    amount: f64,
    cost: f64,
}

struct UnservedRow {
    client: usize,
    share: f64,
    amount: f64,
}
