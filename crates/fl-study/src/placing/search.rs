//! How many new sites are asked for, and which crate places them.

use std::sync::Arc;

use fl_core::{Error as ModelError, Objective, Outcome, Problem, Site, Stop};

use crate::error::Error;
use crate::job::Job;
use crate::method::{Method, Search};
use crate::options::required_count;

/// The last `placed` sites of the problem are new.
struct Found {
    problem: Problem,
    outcome: Outcome,
    placed: usize,
    method: Method,
}

impl Job {
    /// Places new sites, and makes the job's problem the one that has them. There are `usual` of
    /// them unless a count is given or something settles one.
    pub(crate) fn place(&mut self, usual: usize, stop: Stop) -> Result<(Outcome, Method), Error> {
        if let Some(listed) = self.placing.listed.take() {
            (self.problem, self.placing.placed) = (listed, 0);
        }
        let new_site = self.settings.is_placing_freely().then(|| self.new_site()).transpose()?;
        let is_chosen = new_site.is_some_and(|site| settles_count(&self.problem, site));
        if !self.settings.sites.has_count() && !is_chosen {
            let count = required_count(&self.problem) + usual;
            self.problem = self.problem.to_builder().open(count).build()?;
        }
        let found = self.search(&self.problem, None, stop, |search| match new_site {
            Some(new_site) => self.any_number(search, new_site),
            None => one_site(search, self.settings.placing.grid),
        });
        let Found { problem, outcome, placed, method } = found.map_err(with_remedy)?;
        self.adopt(problem, placed)?;
        Ok((outcome, method))
    }

    /// What the candidates share, with the flags' figures over theirs.
    pub(super) fn new_site(&self) -> Result<Site, Error> {
        let shared =
            fl_anywhere::new_site_of(&self.problem).map_err(|it| with_remedy(it.into()))?;
        Ok(self.settings.model.describe(shared))
    }

    /// The paper's method is exact for one site, but does not take all that the other does.
    fn any_number(&self, search: &Search, new_site: Site) -> Result<Found, ModelError> {
        let (given, count) = (search.problem, required_count(search.problem) + 1);
        if (given.min_open(), given.max_open()) == (count, Some(count)) {
            let anywhere = given.distances().geometry().map_or(&[][..], |all| &all.clients()[..1]);
            let problem = &fl_anywhere::with_new_sites(given, new_site, anywhere)?;
            let paper = limited_distance::Settings::default().with_stop(search.stop.clone());
            match limited_distance::solve_anywhere(problem, &paper.with_gap(search.gap)) {
                Err(ModelError::Unsupported { .. }) => {}
                Err(error) => return Err(error),
                Ok(placement) => {
                    let point = placement.point();
                    let problem = match point {
                        Some(point) => fl_anywhere::with_new_sites(given, new_site, &[point])?,
                        None => given.clone(),
                    };
                    let (outcome, placed) = (placement.into_parts().1, point.iter().len());
                    return Ok(Found { problem, outcome, placed, method: Method::LimitedDistance });
                }
            }
        }
        let observer = Arc::clone(search.observer);
        let settings = fl_anywhere::Settings::default()
            .with_new_site(new_site)
            .with_start(self.placing.start.clone())
            .with_stop(search.stop.clone())
            .with_gap(search.gap)
            .with_seed(search.seed)
            .with_progress(move |progress| observer.progress(progress));
        let placement = fl_anywhere::solve(given, &settings)?;
        let (placed, (problem, outcome)) = (placement.points().len(), placement.into_parts());
        Ok(Found { problem, outcome, placed, method: Method::Auto })
    }
}

fn one_site(search: &Search, grid: Option<usize>) -> Result<Found, ModelError> {
    let placement = search.place(grid)?;
    let (placed, (problem, outcome)) = (placement.point().iter().len(), placement.into_parts());
    Ok(Found { problem, outcome, placed, method: Method::LimitedDistance })
}

/// Whether one more site is not always better, so that there is a best number of them.
fn settles_count(problem: &Problem, new_site: Site) -> bool {
    let is_charged = problem.objective() == Objective::Cost || problem.budget().is_some();
    problem.objective() == Objective::FewestSites || (is_charged && new_site.fixed_cost() > 0.0)
}

/// Adds the flag that lifts a refusal.
fn with_remedy(error: Error) -> Error {
    let Error::Model(ModelError::Unsupported { part, .. }) = &error else { return error };
    let remedy = match part {
        _ if part.starts_with("rounded distances") => "give --rounding none",
        _ if part.contains("the pattern for a new site") => {
            "describe it with --fixed-cost, --capacity and --min-load"
        }
        _ => return error,
    };
    Error::Usage(format!("{error}; {remedy}"))
}
