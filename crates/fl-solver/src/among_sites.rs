//! A problem on a few of the sites, in which to look up each client's cheapest.

use fl_core::{Assignment, Problem, SiteStatus};
use rayon::prelude::*;

/// The clients between looks at the clock.
pub(crate) const BATCH: usize = 1024;

/// The clients of `problem` before `sites` alone, numbered by their place there, with none of the
/// rules that span several sites. Returns `None` if there are no sites.
pub(crate) fn among_sites(problem: &Problem, sites: &[usize]) -> Option<Problem> {
    let clients: Vec<usize> = (0..problem.client_count()).collect();
    let terms = sites.iter().map(|&site| problem.sites()[site].with_status(SiteStatus::Candidate));
    let distances = problem.distances().select(sites, &clients);
    let builder = Problem::builder(terms.collect(), problem.clients().to_vec(), distances);
    builder
        .objective(problem.objective())
        .rate(problem.rate())
        .cost_basis(problem.cost_basis())
        .build()
        .ok()
}

/// Serves each client from the cheapest of `sites` unless its penalty is less, whatever the loads.
/// Where the objective ignores distance, that is the nearest. Each client's cost comes with it, and
/// is infinite if it has nowhere to go. Returns `None` once `is_late`.
pub(crate) fn cheapest_assignments(
    problem: &Problem,
    sites: &[usize],
    is_late: impl Fn() -> bool + Sync,
) -> Option<Vec<(Option<Assignment>, f64)>> {
    let among = among_sites(problem, sites)?;
    let choose = |client: usize| {
        let penalty = problem.penalty(client).unwrap_or(f64::INFINITY);
        match among.cheapest_sites(client, 1).pop().filter(|pair| pair.1 <= penalty) {
            Some((place, cost)) => (Some(Assignment::whole(sites[place], client)), cost),
            None => (None, penalty),
        }
    };
    let clients = problem.client_count();
    let batch = |first: usize| {
        (!is_late()).then(|| (first..clients.min(first + BATCH)).map(choose).collect())
    };
    let batches: Option<Vec<Vec<_>>> =
        (0..clients).into_par_iter().step_by(BATCH).map(batch).collect();
    Some(batches?.concat())
}
