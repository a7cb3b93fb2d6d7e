//! The least worst distance, by bisection: each step asks whether any plan keeps within a radius.

use std::sync::Arc;

use fl_core::{
    CostBasis, Error, Feature, Objective, Plan, Problem, check, find_obvious_infeasibility,
};

use crate::incumbent::{GAP_USED, Priced};
use crate::least_cost;
use crate::search::{Brief, Findings};

/// The effort that a step gets at first. A step that runs out is put off, and the allowance grows.
const FIRST_EFFORT: u64 = 200_000_000;

/// The costs in its findings are worst distances.
pub(crate) fn solve(problem: &Problem, brief: Brief) -> Result<Findings, Error> {
    let mut best = brief.starts.iter().find_map(|&plan| priced(problem, plan.clone()));
    let mut bound = farthest_nearest(problem);
    let mut effort_limit = FIRST_EFFORT;
    // The radii from the first up to the second were too hard for the present allowance.
    let mut hard: Option<(f64, f64)> = None;
    let no_sites = Plan::new([], []);
    loop {
        let worst = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
        (brief.report)(worst, bound, 0);
        let is_complete = bound >= worst || bound >= worst - GAP_USED * brief.gap * worst.abs();
        if is_complete || brief.stop.is_due() {
            return Ok(Findings::new(best, bound.min(worst), is_complete));
        }
        let Some(radius) = next_radius(bound, hard, worst) else {
            (hard, effort_limit) = (None, effort_limit.saturating_mul(4));
            continue;
        };
        // Any sites will do for the first plan.
        let starts = [best.as_ref().map_or(&no_sites, |best| &*best.plan)];
        let report = |_, _, _| {};
        let step = Brief { starts: &starts, effort_limit, report: &report, ..brief };
        let findings = find_plan_within(problem, radius, step)?;
        match findings.best.and_then(|found| priced(problem, Arc::unwrap_or_clone(found.plan))) {
            Some(found) => best = Some(found),
            None if findings.bound == f64::INFINITY => bound = next_distance_above(problem, radius),
            None => {
                let above = next_distance_above(problem, radius);
                let (low, high) = hard.unwrap_or((radius, above));
                hard = Some((low.min(radius), high.max(above)));
            }
        }
    }
}

/// Halves the wider of the ranges below and above the `hard` radii, so that both the bound and the
/// plan improve. Returns `None` once neither range is worth a step.
fn next_radius(bound: f64, hard: Option<(f64, f64)>, worst: f64) -> Option<f64> {
    let (from, to) = match hard {
        None if worst == f64::INFINITY => return Some(worst),
        None => (bound, worst),
        Some(_) if worst == f64::INFINITY => return None,
        Some((low, high)) if low.min(worst) - bound > worst - high.max(bound) => {
            (bound, low.min(worst))
        }
        Some((_, high)) => (high.max(bound), worst),
    };
    (hard.is_none() || to - from > 0.05 * (worst - bound))
        .then(|| (from + (to - from) / 2.0).min(to.next_down()))
}

/// Fewest sites is the objective that suits reach alone; any plan ends the search.
fn find_plan_within(problem: &Problem, radius: f64, brief: Brief) -> Result<Findings, Error> {
    let limited = within(problem, radius).objective(Objective::FewestSites).build()?;
    if find_obvious_infeasibility(&limited).is_some() {
        return Ok(Findings::new(None, f64::INFINITY, true));
    }
    if problem.has(Feature::Capacities) {
        let findings = serve_most(&limited, brief)?;
        if findings.best.is_some() || findings.is_complete {
            return Ok(findings);
        }
    }
    least_cost::solve(&limited, Brief { gap: 2.0, bound: 0.0, ..brief })
}

/// Under capacities few sets of sites work, and the demand that a set leaves unserved shows local
/// search the way to them. The findings are those of `problem`, with no bound short of infinity.
fn serve_most(problem: &Problem, brief: Brief) -> Result<Findings, Error> {
    let weight = |demand: f64| if demand > 0.0 { demand } else { 1.0 };
    let lenient =
        (problem.to_builder().objective(Objective::Cost).cost_basis(CostBasis::Unit).rate(0.0))
            .map_sites(|_, site| site.with_fixed_cost(0.0))
            .map_clients(|_, client| client.with_weight(weight(client.demand())).with_penalty(1.0))
            .build()?;
    // This gap closes once the bound is clear of zero.
    let found = least_cost::solve(&lenient, Brief { gap: 0.999 / GAP_USED, bound: 0.0, ..brief })?;
    let is_hopeless = found.bound > 1e-8 * problem.total_demand();
    let best = found.best.and_then(|best| Priced::new(problem, Arc::unwrap_or_clone(best.plan)));
    Ok(Findings::new(best, if is_hopeless { f64::INFINITY } else { 0.0 }, is_hopeless))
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
