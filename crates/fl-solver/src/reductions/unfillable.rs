//! Sites that cannot open, because all the demand in their reach is less than their minimum load.

use fl_core::quantity::{Sum, exceeds, widest_minimum};
use fl_core::{Error, Feature, Problem, SiteStatus};

use super::stage::{Rest, map_back};
use crate::findings::Findings;
use crate::request::Request;

/// Looking at more pairs than this would delay the search.
const MOST_PAIRS: usize = 1 << 24;

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    let reduced =
        forbid_unfillable(problem).and_then(|(reduced, _)| rest.solve(&reduced, request).ok());
    let found = reduced.and_then(|found| map_back(problem, request, found, 0.0, Some));
    found.map_or_else(|| rest.solve(problem, request), Ok)
}

/// The problem with those candidates forbidden, and which they are; `None` if there are none.
pub(crate) fn forbid_unfillable(problem: &Problem) -> Option<(Problem, Vec<usize>)> {
    let is_small = problem.distances().pair_count() <= MOST_PAIRS;
    (is_small && problem.has(Feature::MinimumLoads) && problem.has(Feature::AbsentPairs))
        .then_some(())?;
    let is_unfillable = |&site: &usize| {
        let mut in_reach = Sum::default();
        problem.for_each_client(site, |client, _| in_reach += problem.demand(client));
        exceeds(widest_minimum(problem.min_load(site)), in_reach.value())
    };
    let is_candidate = |&site: &usize| problem.sites()[site].status() == SiteStatus::Candidate;
    let sites: Vec<usize> =
        (0..problem.site_count()).filter(is_candidate).filter(is_unfillable).collect();
    (!sites.is_empty()).then_some(())?;
    let reduced =
        problem.to_builder().map_sites(|position, site| match sites.binary_search(&position) {
            Ok(_) => site.with_status(SiteStatus::Forbidden),
            Err(_) => site,
        });
    Some((reduced.build().ok()?, sites))
}
