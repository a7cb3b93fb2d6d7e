//! Section 2 of the paper: the start, and the loop that improves it.

use fl_core::transport::{Solved, Transport};
use fl_core::{Error, Outcome, Problem, Stop, StoppedBy};

use crate::moves::{Move, Neighbourhood};
use crate::solution::Solution;
use crate::{Method, Settings};

/// A saving below this share of the cost may be rounding error.
const LEAST_SAVING: f64 = 1e-9;

pub(crate) fn run(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let stop = &settings.stop;
    let mut transport = Transport::new(&with_fixed_costs_spread(problem, settings.method)?)?;
    (0..problem.site_count()).for_each(|site| transport.open(site));
    let start = match transport.solve(stop) {
        Solved::Optimal(flows) => Solution::new(problem, flows.shipments()),
        Solved::Infeasible(shortfall) => return Ok(Outcome::infeasible(shortfall.explain())),
        _ => return Ok(Outcome::unknown(None, stop.reason().unwrap_or(StoppedBy::Time))),
    };
    let plan = improve(problem, start, settings)?.plan();
    Outcome::solved(problem, plan, None, stop.reason().unwrap_or(StoppedBy::LocalOptimum))
}

/// Phase 1's problem, whose unit costs are `c[i,j] + f[i] / T[i]`.
fn with_fixed_costs_spread(problem: &Problem, method: Method) -> Result<Problem, Error> {
    let total_demand = problem.total_demand();
    let mut costs = problem.cost_matrix();
    for (site, row) in costs.rows_mut().into_iter().enumerate() {
        let units = match method {
            Method::One => problem.capacity(site),
            Method::Two => problem.capacity(site).min(total_demand),
        };
        let charge = if units > 0.0 { problem.fixed_cost(site) / units } else { 0.0 };
        for (cost, client) in row.into_iter().zip(problem.clients()) {
            *cost += charge * client.demand();
        }
    }
    // The matrix has no pair beyond a limit, and its costs are no longer distances.
    let clients = problem.clients().iter().map(|client| client.with_max_distance(None));
    Problem::from_costs(problem.sites().to_vec(), clients.collect(), costs)?
        .to_builder()
        .site_ids((0..problem.site_count()).map(|site| problem.site_id(site)))
        .client_ids((0..problem.client_count()).map(|client| problem.client_id(client)))
        .build()
}

/// Phase 2.
fn improve(problem: &Problem, start: Solution, settings: &Settings) -> Result<Solution, Error> {
    let Settings { method, stop } = settings;
    let mut transport = Transport::new(problem)?;
    let mut solution = make(problem, &mut transport, &start, Move::NONE, stop).unwrap_or(start);
    loop {
        let least = LEAST_SAVING * solution.magnitude;
        let moves = Neighbourhood::new(problem, &solution, *method, stop);
        let Some(best) = moves.and_then(|moves| moves.best(least, stop)) else {
            return Ok(solution);
        };
        match make(problem, &mut transport, &solution, best, stop) {
            Some(next) if next.cost < solution.cost => {
                debug_assert!(
                    solution.cost - next.cost >= best.saving - 1e-6 * solution.magnitude,
                    "{best:?} promised more than the solve delivered"
                );
                solution = next;
            }
            // The solve was stopped, or the move fitted only by rounding.
            _ => return Ok(solution),
        }
    }
}

/// Step 2: updates the paper's `K` and solves (P2), from the last basis.
fn make(
    problem: &Problem,
    transport: &mut Transport,
    solution: &Solution,
    Move { drop, add, .. }: Move,
    stop: &Stop,
) -> Option<Solution> {
    for (site, flows) in solution.flows.iter().enumerate() {
        transport.set_open(site, add == Some(site) || (drop != Some(site) && !flows.is_empty()));
    }
    Some(Solution::new(problem, transport.solve(stop).flows()?.shipments()))
}
