//! New sites that stand on no candidate: finding them, and taking them from a plan file.

mod given;
mod naming;
mod search;

use std::ops::Range;

use fl_core::{Point, Problem, SiteStatus};

use crate::error::Error;
use crate::job::Job;

impl Job {
    /// Gives the candidates the figures of a new site, and drops the count that only served to
    /// satisfy the readers.
    pub(crate) fn describe_new_sites(&self, problem: Problem) -> Result<Problem, Error> {
        if !self.settings.placing.is_asked() {
            return Ok(problem);
        }
        let mut draft = problem.to_builder().map_sites(|_, site| match site.status() {
            SiteStatus::Candidate => self.settings.model.describe(site),
            _ => site,
        });
        if !self.settings.sites.has_count() {
            draft = draft.min_open(0).max_open(None);
        }
        draft.build().map_err(|error| match error {
            fl_core::Error::Site { cause, .. } => Error::Usage(format!("a new site: {cause}")),
            error => error.into(),
        })
    }

    /// The positions of the sites that were placed.
    pub(crate) fn new_sites(&self) -> Range<usize> {
        self.problem.site_count() - self.placing.placed..self.problem.site_count()
    }

    /// Where those sites are, in the coordinates that distances are measured in.
    pub(crate) fn new_points(&self) -> &[Point] {
        let geometry = self.problem.distances().geometry();
        geometry.map_or(&[], |geometry| &geometry.sites()[self.new_sites()])
    }

    /// Takes `problem`, whose last sites were placed, for the job's own.
    fn adopt(&mut self, problem: Problem, placed: usize) -> Result<(), Error> {
        let problem = match placed {
            0 => problem,
            _ => self.drawn_as_given(naming::after_nearest_clients(
                &problem,
                &self.problem,
                placed,
            )?)?,
        };
        self.placing.listed = Some(std::mem::replace(&mut self.problem, problem));
        self.placing.placed = placed;
        Ok(())
    }

    /// What `--detour` and `--speed` have multiplied the coordinates of a plane by.
    fn stretch(&self) -> f64 {
        self.stretched.as_ref().map_or(1.0, |(_, factor)| *factor)
    }

    /// Keeps the map as the tables have it, where distances are measured in a projected system or
    /// on a stretched plane.
    fn drawn_as_given(&self, placed: Problem) -> Result<Problem, Error> {
        let flat = placed.locations().filter(|drawn| !drawn.is_geographic);
        let Some((given, flat)) = self.problem.locations().zip(flat) else { return Ok(placed) };
        let shrunk = |at: &Point| Point::new(at.x / self.stretch(), at.y / self.stretch());
        let sites = Vec::from_iter(flat.sites.iter().map(shrunk));
        let sites = if given.is_geographic { self.input.to_degrees(&sites) } else { Some(sites) };
        let Some(sites) = sites else { return Ok(placed) };
        Ok(placed
            .to_builder()
            .locations(sites, given.clients.to_vec(), given.is_geographic)
            .build()?)
    }
}
