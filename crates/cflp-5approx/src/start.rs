//! The first solution: the given sites, or just enough of them in the order of a [`Start`].

use fl_core::quantity::{Sum, exceeds};
use fl_core::steps::membership;
use fl_core::transport::{Solved, Transport};
use fl_core::{Error, Outcome, Problem, StoppedBy};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::instance::Instance;
use crate::settings::{Settings, Start};
use crate::solution::Solution;

/// Leaves the solution in `transport`. Where there is none, the outcome says why.
pub(crate) fn first_solution(
    instance: &Instance,
    transport: &mut Transport,
    settings: &Settings,
) -> Result<Result<Solution, Outcome>, Error> {
    let (problem, stop) = (instance.problem, &settings.stop);
    let mut order = match &settings.start_sites {
        Some(sites) => {
            let is_open = membership(problem, sites)?.into_iter().enumerate();
            is_open.for_each(|(site, is_open)| transport.set_open(site, is_open));
            Vec::new().into_iter()
        }
        None => starting_order(problem, settings).into_iter(),
    };
    let mut capacity = Sum::default();
    loop {
        for site in order.by_ref() {
            transport.open(site);
            capacity += problem.capacity(site);
            if !exceeds(problem.total_demand(), capacity.value()) {
                break;
            }
        }
        let reason = match transport.solve(stop) {
            Solved::Optimal(flows) => return Ok(Ok(Solution::new(instance, &flows))),
            // The kernel may be stricter than `exceeds`.
            Solved::Infeasible(_) if order.len() > 0 => continue,
            Solved::Infeasible(shortfall) => shortfall.explain(),
            _ => return Ok(Err(Outcome::unknown(None, stop.reason().unwrap_or(StoppedBy::Time)))),
        };
        if settings.start_sites.is_some() {
            return Err(Error::Invalid(format!("the given sites cannot serve everyone: {reason}")));
        }
        return Ok(Err(Outcome::infeasible(reason)));
    }
}

fn starting_order(problem: &Problem, settings: &Settings) -> Vec<usize> {
    let mut order: Vec<usize> = (0..problem.site_count()).collect();
    let ratio = |site| match problem.capacity(site) {
        0.0 => f64::INFINITY,
        capacity => problem.fixed_cost(site) / capacity,
    };
    match settings.start {
        Start::Sorted => order.sort_by(|&a, &b| {
            let by_fixed_cost = problem.fixed_cost(a).total_cmp(&problem.fixed_cost(b));
            ratio(a).total_cmp(&ratio(b)).then(by_fixed_cost)
        }),
        Start::Random => order.shuffle(&mut ChaCha8Rng::seed_from_u64(settings.seed)),
    }
    order
}
