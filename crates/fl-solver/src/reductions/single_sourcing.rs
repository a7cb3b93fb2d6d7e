//! Single sourcing: dropped where the best flows are whole anyway, and else relaxed for a start.

use fl_core::quantity::{safe_limit, safe_minimum};
use fl_core::{Error, Feature, Plan, Problem, ProblemBuilder, Sourcing};

use super::stage::{Rest, facilities_only, map_back};
use crate::findings::Findings;
use crate::request::{Request, Standing};

/// What the split problem gets before single sourcing is taken on.
const SPLIT_WORK: u64 = 1_500_000_000;
const SPLIT_TIME_SHARE: f64 = 1.0 / 3.0;
const SPLIT_GAP: f64 = 1e-4;

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    if problem.sourcing() == Sourcing::Split {
        return rest.solve(problem, request);
    }
    if let Some(found) =
        with_whole_flows(problem).and_then(|split| solve_equivalent(problem, split, request, rest))
    {
        return Ok(found);
    }
    let relaxed = Request {
        stop: &request.stop_after_share(SPLIT_TIME_SHARE),
        goal: request.goal.with_gap(|gap| gap.max(SPLIT_GAP)),
        work_limit: SPLIT_WORK.min(request.work_limit),
        report: &|it| (request.report)(Standing { cost: f64::INFINITY, plan: None, ..it }),
        ..request
    };
    let Some(relaxed) = rest.try_solve(problem.to_builder().sourcing(Sourcing::Split), relaxed)
    else {
        return rest.solve(problem, request);
    };
    if relaxed.bound == f64::INFINITY {
        return Ok(relaxed);
    }
    let starts: Vec<&Plan> = request.starts.iter().copied().chain(relaxed.plan()).collect();
    rest.solve(problem, Request { starts: &starts, known_bound: relaxed.bound, ..request })
}

fn solve_equivalent(
    problem: &Problem,
    split: ProblemBuilder,
    request: Request,
    rest: Rest,
) -> Option<Findings> {
    // A start that splits a client would pass for a plan of the substitute.
    let is_whole =
        |plan: &Plan| plan.assignments().iter().all(|assignment| assignment.share == 1.0);
    let hints: Vec<Plan> = request
        .starts
        .iter()
        .filter(|plan| !is_whole(plan))
        .map(|plan| facilities_only(plan))
        .collect();
    let starts: Vec<&Plan> =
        request.starts.iter().copied().filter(|plan| is_whole(plan)).chain(&hints).collect();
    let found = rest.try_solve(split, Request { starts: &starts, ..request })?;
    map_back(problem, request, found, 0.0, Some)
}

/// Single sourcing costs nothing where loads are unlimited, or where all demands are equal and
/// limits can count clients: the kernel's flows are then whole. Returns that split problem.
fn with_whole_flows(problem: &Problem) -> Option<ProblemBuilder> {
    if problem.has(Feature::ServiceLevel) || problem.has(Feature::Suppliers) {
        return None;
    }
    let split = problem.to_builder().sourcing(Sourcing::Split);
    if !problem.has(Feature::Capacities) && !problem.has(Feature::MinimumLoads) {
        return Some(split.map_sites(|_, site| site.with_capacity(None)));
    }
    let mut demands = problem.clients().iter().map(|client| client.demand()).filter(|&d| d > 0.0);
    let unit = demands.next().filter(|&unit| demands.all(|demand| demand == unit))?;
    let most = problem.client_count() as f64 + 1.0;
    let counted = split.map_clients(|_, client| client.with_demand(client.demand() / unit));
    Some(counted.map_sites(|_, site| {
        site.with_capacity(
            site.capacity().map(|limit| (safe_limit(limit) / unit).floor().min(most)),
        )
        .with_min_load((safe_minimum(site.min_load()) / unit).ceil().min(most))
        .with_unit_cost(site.unit_cost() * unit)
    }))
}
