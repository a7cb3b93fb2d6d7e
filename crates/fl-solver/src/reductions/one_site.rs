//! Where at most one site opens, each is simply priced. The relaxation would be slow to tell the best
//! from its neighbours.

use fl_core::quantity::Sum;
use fl_core::{Error, Problem, SiteStatus};
use rayon::prelude::*;

use super::stage::Rest;
use crate::construction::serve_from_cheapest;
use crate::findings::{CheckedPlan, Findings};
use crate::request::Request;

/// About a second of work.
const MOST_PAIRS: usize = 1 << 29;

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    let is_suited = problem.max_open() == Some(1) && problem.distances().pair_count() <= MOST_PAIRS;
    let Some((cost, site)) = is_suited.then(|| cheapest_site(problem, request)).flatten() else {
        return rest.solve(problem, request);
    };
    let penalty = |client| problem.penalty(client).unwrap_or(f64::INFINITY);
    let of_none = if problem.min_open() > 0 {
        f64::INFINITY
    } else {
        (0..problem.client_count()).map(penalty).sum()
    };
    let mut found = Findings::from_starts(problem, request);
    found.bound = found.bound.max(cost.min(of_none));
    let plan = serve_from_cheapest(problem, &[site], request.stop);
    found.offer(plan.and_then(|plan| CheckedPlan::new(problem, request.side_rows, plan)));
    found.review(problem, request.goal);
    // Other rules may rule that site out.
    if found.is_complete {
        Ok(found)
    } else {
        rest.solve(problem, Request { known_bound: found.bound, ..request })
    }
}

/// The least that any one site costs if only the pairs limit it, and that site.
fn cheapest_site(problem: &Problem, request: Request) -> Option<(f64, usize)> {
    let penalties: Vec<f64> =
        (0..problem.client_count()).map(|j| problem.penalty(j).unwrap_or(f64::INFINITY)).collect();
    let cost = |costs: &mut Vec<f64>, site: usize| {
        (!request.stop.is_due()).then_some(())?;
        costs.clone_from(&penalties);
        problem.for_each_client(site, |client, cost| costs[client] = costs[client].min(cost));
        let mut sum = Sum::default();
        costs.iter().chain([&problem.fixed_cost(site)]).for_each(|&cost| sum += cost);
        Some((sum.value(), site))
    };
    let usable = (0..problem.site_count())
        .into_par_iter()
        .filter(|&site| problem.sites()[site].status() != SiteStatus::Forbidden);
    let costs: Vec<(f64, usize)> = usable.map_init(Vec::new, cost).collect::<Option<_>>()?;
    costs.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
}
