//! The least worst distance, by bisection over the distances that occur. Each step asks CBC
//! whether any plan keeps within a radius, which is exact for split demand too.

use fl_core::{Error, Leg, Outcome, Plan, Problem, Status, StoppedBy, check};

use crate::compiled::Compiled;
use crate::exact::usable_start;
use crate::search::any_within;
use crate::settings::Settings;

pub(crate) fn solve(
    problem: &Problem,
    compiled: &Compiled,
    settings: &Settings,
) -> Result<Outcome, Error> {
    let mut best = match usable_start(problem, settings.start.as_ref())? {
        Some(plan) => plan,
        None => {
            let any = any_within(problem, compiled, f64::INFINITY, settings)?;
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
        let step = any_within(problem, compiled, radii[middle], settings)?;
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
    for product in 0..problem.product_count() {
        let routes = [Leg::Outbound, Leg::Direct].map(|leg| problem.routes(leg, product));
        let slices = Vec::from_iter(problem.slices().filter(|slice| slice.product == product));
        let is_wanted = |&client: &usize| {
            slices.iter().any(|&it| !problem.is_empty(problem.client_in(it, client)))
        };
        for client in (0..problem.client_count()).filter(is_wanted) {
            let mut nearest = f64::INFINITY;
            for routes in &routes {
                routes.for_each_start(client, most, |_, lane| {
                    nearest = nearest.min(lane.distance);
                    radii.extend((lane.distance >= least).then_some(lane.distance));
                });
            }
            least = least.max(nearest);
        }
    }
    radii.retain(|&radius| radius >= least);
    radii.sort_unstable_by(f64::total_cmp);
    radii.dedup();
    radii
}
