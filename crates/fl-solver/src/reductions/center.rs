//! The least worst distance, by bisection: each step asks whether any plan keeps within a radius.

use fl_core::quantity::TOLERANCE;
use fl_core::{
    CostBasis, Error, Feature, Objective, Plan, Problem, ProblemBuilder, SiteStatus, Stop,
    find_obvious_infeasibility,
};
use rayon::prelude::*;

use super::stage::Rest;
use crate::among_sites::among_sites;
use crate::construction::serve_from_cheapest;
use crate::findings::{CheckedPlan, Findings};
use crate::request::{Goal, Request};
use crate::rules::{detach_budget, detach_sites_in_reach};

/// The work that a step gets at first. A step that runs out is put off, and the allowance grows.
const FIRST_WORK: u64 = 200_000_000;
const WORK_GROWTH: u64 = 4;

/// A range of radii is worth a step if it is this share of the gap.
const NARROWEST_RANGE: f64 = 0.05;

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    if problem.objective() != Objective::Center {
        return rest.solve(problem, request);
    }
    let mut side_rows = request.side_rows.to_vec();
    let reach_only = detach_budget(problem, problem.to_builder(), &mut side_rows);
    let reach_only = detach_sites_in_reach(problem, reach_only, &mut side_rows)
        .objective(Objective::FewestSites)
        .build()?;
    let mut found = Findings::from_starts(problem, request);
    found.bound = found.bound.max(farthest_nearest(problem, request.stop));
    let mut work_limit = FIRST_WORK.min(request.work_limit);
    // The radii from the first up to the second were too hard for the present allowance.
    let mut hard: Option<(f64, f64)> = None;
    loop {
        found.review(problem, request.goal);
        (request.report)(found.standing());
        if found.is_complete || request.stop.is_due() || found.work > request.work_limit {
            return Ok(found);
        }
        let Some(radius) = next_radius(found.bound, hard, found.cost()) else {
            let Some(more) = work_limit.checked_mul(WORK_GROWTH) else { return Ok(found) };
            (hard, work_limit) = (None, more);
            continue;
        };
        // Any sites will do for the first plan.
        let no_sites = Plan::default();
        let starts = [found.plan().or(request.starts.first().copied()).unwrap_or(&no_sites)];
        let step = Request {
            starts: &starts,
            side_rows: &side_rows,
            work_limit,
            known_bound: 0.0,
            ..request.unrelated(Goal::AnyPlan)
        };
        let of_step = find_plan_within(&within(&reach_only, radius).build()?, step, rest)?;
        found.work += of_step.work;
        let before = found.cost();
        if let Some(best) = of_step.best {
            let nearest = serve_from_cheapest(problem, best.plan.open(), request.stop);
            found.offer(CheckedPlan::new(problem, request.side_rows, best.plan));
            found
                .offer(nearest.and_then(|plan| CheckedPlan::new(problem, request.side_rows, plan)));
        }
        if of_step.bound == f64::INFINITY {
            found.bound = next_distance_above(problem, radius);
        } else if found.cost() == before {
            let above = next_distance_above(problem, radius);
            hard = Some(
                hard.map_or((radius, above), |(low, high)| (low.min(radius), high.max(above))),
            );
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
    (hard.is_none() || to - from > NARROWEST_RANGE * (worst - bound))
        .then(|| (from + (to - from) / 2.0).min(to.next_down()))
}

/// Fewest sites is the objective that suits reach alone; any plan ends the search.
fn find_plan_within(limited: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    if find_obvious_infeasibility(limited).is_some() {
        return Ok(Findings::infeasible());
    }
    let lenient =
        limited.has(Feature::Capacities).then(|| serve_most(limited, request, rest)).flatten();
    lenient.map_or_else(|| rest.solve(limited, request), Ok)
}

/// Under capacities few sets of sites work, and the demand that a set leaves unserved shows local
/// search the way to them. Returns a plan of `problem` or a proof that there is none, if it can.
fn serve_most(problem: &Problem, request: Request, rest: Rest) -> Option<Findings> {
    (!problem.has(Feature::ServiceLevel)).then_some(())?;
    let weight = |demand: f64| if demand > 0.0 { demand } else { 1.0 };
    let lenient = (problem.to_builder().objective(Objective::Cost).cost_basis(CostBasis::Unit))
        .rate(0.0)
        .inbound_rate(0.0)
        .map_sites(|_, site| site.with_fixed_cost(0.0).with_unit_cost(0.0))
        .map_suppliers(|_, supplier| supplier.with_fixed_cost(0.0).with_unit_cost(0.0))
        .map_clients(|_, client| client.with_weight(weight(client.demand())).with_penalty(1.0));
    let negligible = 10.0 * TOLERANCE * problem.total_demand().max(1.0);
    let found =
        rest.try_solve(lenient, Request { goal: Goal::CostAtMost(negligible), ..request })?;
    if found.bound > negligible {
        return Some(Findings { work: found.work, ..Findings::infeasible() });
    }
    let best = CheckedPlan::new(problem, request.side_rows, found.best?.plan)?;
    Some(Findings { work: found.work, ..Findings::new(Some(best), 0.0, true) })
}

/// `problem` with no client served from farther than `radius`.
pub(crate) fn within(problem: &Problem, radius: f64) -> ProblemBuilder {
    let limit = |limit: Option<f64>| limit.map_or(radius, |limit| limit.min(radius));
    problem
        .to_builder()
        .map_clients(|_, client| client.with_max_distance(limit(client.max_distance())))
}

/// No plan does better than serving each client from its nearest site. Any of the clients give a
/// bound, so a stop only weakens it.
fn farthest_nearest(problem: &Problem, stop: &Stop) -> f64 {
    const BATCH: usize = 1024;
    let is_usable = |&site: &usize| problem.sites()[site].status() != SiteStatus::Forbidden;
    let usable: Vec<usize> = (0..problem.site_count()).filter(is_usable).collect();
    let reduced =
        (usable.len() < problem.site_count()).then(|| among_sites(problem, &usable)).flatten();
    let problem = reduced.as_ref().unwrap_or(problem);
    let nearest =
        |client| problem.allowed_distance(problem.cheapest_sites(client, 1).first()?.0, client);
    let batches = (0..problem.client_count())
        .into_par_iter()
        .step_by(BATCH)
        .filter(|&first| first == 0 || !stop.is_due());
    let distances = batches.flat_map_iter(|first| {
        (first..problem.client_count().min(first + BATCH)).filter_map(nearest)
    });
    distances.reduce(|| f64::NEG_INFINITY, f64::max)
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
