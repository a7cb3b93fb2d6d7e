//! The least worst distance, by bisection: each step asks whether any plan keeps within a radius.

use std::sync::Arc;

use fl_core::{Error, Objective, Plan, Problem, check, find_obvious_infeasibility};

use crate::incumbent::Priced;
use crate::least_cost;
use crate::search::{Brief, Findings};

/// The effort that a step gets at first. A step that runs out is put off, and the allowance grows.
const FIRST_EFFORT: u64 = 200_000_000;

/// The costs in its findings are worst distances.
pub(crate) fn solve(problem: &Problem, brief: Brief) -> Result<Findings, Error> {
    let mut best = brief.starts.iter().find_map(|&plan| priced(problem, plan.clone()));
    let mut bound = farthest_nearest(problem);
    let mut effort_limit = FIRST_EFFORT;
    // Radii below this were too hard for the present allowance.
    let mut floor = bound;
    let no_sites = Plan::new([], []);
    loop {
        let worst = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        (brief.report)(worst, bound, 0);
        let is_complete = bound >= worst || bound >= worst - 0.9 * brief.gap * worst.abs();
        if is_complete || brief.stop.is_due() {
            return Ok(Findings::new(best, bound.min(worst), is_complete));
        }
        if floor >= worst - 0.01 * (worst - bound) || floor == f64::INFINITY {
            (floor, effort_limit) = (bound, effort_limit.saturating_mul(4));
        }
        let radius = if best.is_some() {
            (floor + (worst - floor) / 2.0).min(worst.next_down())
        } else {
            f64::INFINITY
        };
        // Any sites will do for the first plan.
        let starts = [best.as_ref().map_or(&no_sites, |best| &*best.plan)];
        let report = |_, _, _| {};
        let step = Brief { starts: &starts, effort_limit, report: &report, ..brief };
        let findings = find_plan_within(problem, radius, step)?;
        match findings.best.and_then(|found| priced(problem, Arc::unwrap_or_clone(found.plan))) {
            Some(found) => best = Some(found),
            None => floor = next_distance_above(problem, radius),
        }
        if findings.bound == f64::INFINITY {
            bound = floor;
        }
    }
}

/// Fewest sites is the objective with the most helpful relaxation; any plan ends the search.
fn find_plan_within(problem: &Problem, radius: f64, brief: Brief) -> Result<Findings, Error> {
    let limited = within(problem, radius).objective(Objective::FewestSites).build()?;
    if find_obvious_infeasibility(&limited).is_some() {
        return Ok(Findings::new(None, f64::INFINITY, true));
    }
    least_cost::solve(&limited, Brief { gap: 2.0, bound: 0.0, ..brief })
}

pub(crate) fn within(problem: &Problem, radius: f64) -> fl_core::ProblemBuilder {
    problem.to_builder().map_clients(|_, client| {
        let limit = client.max_distance().map_or(radius, |limit| limit.min(radius));
        client.with_max_distance(Some(limit).filter(|&limit| limit < f64::INFINITY))
    })
}

fn priced(problem: &Problem, plan: Plan) -> Option<Priced> {
    let plan = crate::polish::shorten_trips(problem, plan, &fl_core::Stop::never());
    let assessment = check(problem, &plan);
    let cost = assessment.is_feasible().then(|| assessment.objective())?;
    Some(Priced { plan: Arc::new(plan), cost, rounding: 0.0 })
}

/// No plan does better than serving each client from its nearest site.
fn farthest_nearest(problem: &Problem) -> f64 {
    let nearest = |client| {
        let (site, _) = *problem.cheapest_sites(client, 1).first()?;
        problem.allowed_distance(site, client)
    };
    (0..problem.client_count()).filter_map(nearest).fold(f64::NEG_INFINITY, f64::max)
}

/// The optimum is some pair's distance, so a radius that fails rules out all up to the next one.
fn next_distance_above(problem: &Problem, radius: f64) -> f64 {
    const MOST_PAIRS: usize = 1 << 24;
    if problem.distances().pair_count() > MOST_PAIRS {
        return radius.next_up();
    }
    let mut next = f64::INFINITY;
    for site in 0..problem.site_count() {
        problem.distances().for_each_client(site, |_, distance| {
            if distance > radius {
                next = next.min(distance);
            }
        });
    }
    next
}
