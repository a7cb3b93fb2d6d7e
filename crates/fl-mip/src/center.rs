//! The least worst distance, by bisection over the distances that occur. Each step asks CBC
//! whether any plan keeps within a radius, which is exact for split demand too.

use fl_core::{
    Error, Objective, Outcome, Plan, Problem, Status, StoppedBy, check, find_obvious_infeasibility,
};

use crate::{Settings, least_cost};

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let search = Settings { start: None, ..settings.clone() };
    let mut best = match least_cost::usable_start(problem, settings)? {
        Some(plan) => plan,
        None => {
            let any = plan_within(problem, f64::INFINITY, &search)?;
            match (any.plan(), any.infeasibility()) {
                (Some(plan), _) => plan.clone(),
                (_, Some(_)) => return Ok(any),
                _ => return Ok(Outcome::unknown(None, any.stopped_by())),
            }
        }
    };
    let worst = |plan: &Plan| check(problem, plan).objective();
    let radii = radii_up_to(problem, worst(&best));
    let position = |plan: &Plan| {
        let worst = worst(plan);
        radii.partition_point(|&radius| radius < worst)
    };
    // The optimum is one of `radii[low..=high]`.
    let (mut low, mut high) = (0, position(&best));
    let mut stopped_by = StoppedBy::Gap;
    while radii[high] - radii[low] > settings.gap.max(0.0) * radii[high].abs() {
        let middle = low.midpoint(high);
        let step = plan_within(problem, radii[middle], &search)?;
        if let Some(plan) = step.plan() {
            (best, high) = (plan.clone(), position(plan));
        } else if step.status() == Status::Infeasible {
            low = middle + 1;
        } else {
            stopped_by = step.stopped_by();
            break;
        }
    }
    Outcome::solved(problem, best, Some(radii[low]), stopped_by)
}

/// The values up to `most` that the optimum can take, ascending.
fn radii_up_to(problem: &Problem, most: f64) -> Vec<f64> {
    let (mut radii, mut least) = (Vec::new(), f64::NEG_INFINITY);
    for client in 0..problem.client_count() {
        let mut nearest = f64::INFINITY;
        problem.distances().for_each_site_within(client, most, |_, distance| {
            nearest = nearest.min(distance);
            if distance >= least {
                radii.push(distance);
            }
        });
        least = least.max(nearest);
    }
    radii.retain(|&radius| radius >= least);
    radii.sort_unstable_by(f64::total_cmp);
    radii.dedup();
    radii
}

/// Looks for any plan whose distances are at most `radius`.
fn plan_within(problem: &Problem, radius: f64, settings: &Settings) -> Result<Outcome, Error> {
    let free_of_charge = problem
        .to_builder()
        .objective(Objective::Cost)
        .rate(0.0)
        .map_sites(|_, site| site.with_fixed_cost(0.0))
        .map_clients(|_, client| {
            let reach = client.max_distance().map_or(radius, |own| own.min(radius));
            client.with_penalty(None).with_max_distance(reach)
        })
        .build()?;
    match find_obvious_infeasibility(&free_of_charge) {
        Some(reason) => Ok(Outcome::infeasible(reason)),
        None => least_cost::solve(&free_of_charge, settings),
    }
}
