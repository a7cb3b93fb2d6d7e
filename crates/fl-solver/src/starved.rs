//! Sites that cannot open, because all the demand in their reach is less than their minimum load.

use fl_core::{Error, Feature, Problem, SiteStatus};

/// Looking at more pairs than this would delay the search.
const MOST_PAIRS: usize = 1 << 24;

/// More than the checker allows a load to be short by.
const TOLERANCE: f64 = 1e-8;

/// The problem with those candidates forbidden, and which they are; `None` if there are none.
pub(crate) fn forbid(problem: &Problem) -> Result<Option<(Problem, Vec<usize>)>, Error> {
    let may_have_any = problem.has(Feature::MinimumLoads) && problem.has(Feature::AbsentPairs);
    if !may_have_any || problem.distances().pair_count() > MOST_PAIRS {
        return Ok(None);
    }
    let is_starved = |&site: &usize| {
        let mut in_reach = 0.0;
        problem.for_each_client(site, |client, _| in_reach += problem.demand(client));
        in_reach < problem.min_load(site) * (1.0 - TOLERANCE)
    };
    let is_candidate = |&site: &usize| problem.sites()[site].status() == SiteStatus::Candidate;
    let starved: Vec<usize> =
        (0..problem.site_count()).filter(is_candidate).filter(is_starved).collect();
    if starved.is_empty() {
        return Ok(None);
    }
    let rest =
        problem.to_builder().map_sites(|position, site| match starved.binary_search(&position) {
            Ok(_) => site.with_status(SiteStatus::Forbidden),
            Err(_) => site,
        });
    Ok(Some((rest.build()?, starved)))
}
