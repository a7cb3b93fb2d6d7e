//! A problem on a few of the sites, in which to look up each client's cheapest.

use fl_core::{Problem, SiteStatus};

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
