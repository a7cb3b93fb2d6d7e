//! The optimum of a tiny problem, by trying every set of sites and of suppliers. It works from the
//! figures as they were given, and shares nothing with any solver, the kernel or the checker.
//!
//! Except in a [`network`], loads are whole numbers, so no tolerance decides whether they fit.

mod fairness;
mod flow;
pub(crate) mod network;
mod sets;
mod single;
mod split;
mod statement;

use fl_core::{Objective, Problem, Sourcing};
pub use sets::allowed_sets;
use statement::Statement;

/// The optimum in the objective's own terms, with each limit on loads, and the service level,
/// eased by a relative `slack`.
pub(crate) fn optimum(problem: &Problem, quantum: f64, slack: f64) -> Option<f64> {
    if !is_exact(problem) {
        return network::optimum(problem, slack).map(|(optimum, _)| optimum);
    }
    best_among(problem, (quantum, slack), &Vec::from_iter(allowed_sets(problem)))
}

/// The objective of each set of sites that has a plan, the best first. The problem must have one period.
pub(crate) fn ranking(problem: &Problem, quantum: f64, slack: f64) -> Vec<f64> {
    let best_of = |open: Vec<bool>| match is_exact(problem) {
        true => best_among(problem, (quantum, slack), &[open]),
        false => {
            let fixed = problem.to_builder().fix_sites([sets::members(&open)]).build();
            optimum(&fixed.expect("any set may be given"), quantum, slack)
        }
    };
    let mut objectives = Vec::from_iter(allowed_sets(problem).filter_map(best_of));
    objectives.sort_by(|a, b| {
        if problem.objective().is_maximised() { b.total_cmp(a) } else { a.total_cmp(b) }
    });
    objectives
}

fn best_among(problem: &Problem, (quantum, slack): (f64, f64), sets: &[Vec<bool>]) -> Option<f64> {
    let within = |radius| Statement { problem, quantum, slack, radius };
    let least_within = |radius| least_cost(&within(radius), sets);
    let is_empty = |client| within(0.0).is_empty(client);
    let weight = || problem.clients().iter().map(|client| client.weight()).sum::<f64>();
    match problem.objective() {
        Objective::Center if !(0..problem.client_count()).all(is_empty) => {
            let mut radii = Vec::new();
            for site in 0..problem.site_count() {
                problem.distances().for_each_client(site, |_, distance| radii.push(distance));
            }
            radii.sort_by(f64::total_cmp);
            radii.get(radii.partition_point(|&radius| least_within(radius).is_none())).copied()
        }
        Objective::Coverage => least_within(f64::INFINITY).map(|missed| weight() - missed),
        objective if objective.is_maximised() => least_within(f64::INFINITY).map(|cost| -cost),
        _ => least_within(f64::INFINITY),
    }
}

/// Whether the problem is enumerated in whole numbers.
pub(crate) fn is_exact(problem: &Problem) -> bool {
    !problem.is_network()
}

fn least_cost(statement: &Statement, sets: &[Vec<bool>]) -> Option<f64> {
    let mut least = f64::INFINITY;
    for open in sets {
        let sites = sets::members(open);
        let fixed = statement.cost_of(&sites);
        let service = match statement.problem.sourcing() {
            Sourcing::Single => single::least_cost(statement, &sites),
            _ => split::least_cost(statement, &sites),
        };
        least = least.min(fixed + service - fairness::worth(statement.problem, &sites));
    }
    least.is_finite().then_some(least)
}
