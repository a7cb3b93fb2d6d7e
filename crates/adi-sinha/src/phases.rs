//! Section 2 of the paper: the start, and the loop that improves it.

use fl_core::ndarray::Array2;
use fl_core::steps::{Stage, membership};
use fl_core::transport::{Solved, Transport};
use fl_core::{CostBasis, Distances, Error, Outcome, Problem, Stop, StoppedBy};

use crate::moves::{Move, Neighbourhood};
use crate::settings::{Method, Settings};
use crate::solution::Solution;

/// Phase 1 holds a cost for every pair.
pub(crate) const MOST_PAIRS: usize = 50_000_000;
/// A saving below this share of the cost may be rounding error.
const LEAST_SAVING: f64 = 1e-9;

pub(crate) fn run(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    let stop = &settings.stop;
    let mut transport = match &settings.start {
        Some(sites) => transport_from(problem, membership(problem, sites)?)?,
        None => {
            let Some(costs) = spread_costs(problem, settings) else { return Ok(stopped(stop)) };
            let spread = with_costs(problem, costs)?;
            transport_from(&spread, vec![true; problem.site_count()])?
        }
    };
    let start = match transport.solve(stop) {
        Solved::Optimal(flows) => Solution::new(problem, flows.shipments()),
        Solved::Infeasible(shortfall) if settings.start.is_some() => {
            let reason = shortfall.explain();
            return Err(Error::Invalid(format!("the given sites cannot serve everyone: {reason}")));
        }
        Solved::Infeasible(shortfall) => return Ok(Outcome::infeasible(shortfall.explain())),
        _ => return Ok(stopped(stop)),
    };
    let plan = improve(problem, start, settings)?.plan();
    Outcome::solved(problem, plan, None, stop.reason().unwrap_or(StoppedBy::LocalOptimum))
}

fn stopped(stop: &Stop) -> Outcome {
    Outcome::unknown(None, stop.reason().unwrap_or(StoppedBy::Time))
}

fn transport_from(problem: &Problem, is_open: Vec<bool>) -> Result<Transport, Error> {
    let mut transport = Transport::new(problem)?;
    is_open.into_iter().enumerate().for_each(|(site, is_open)| transport.set_open(site, is_open));
    Ok(transport)
}

/// Phase 1's costs, `c[i,j] + f[i] / T[i]` a unit; `None` if the stop rule comes first.
fn spread_costs(problem: &Problem, settings: &Settings) -> Option<Array2<f64>> {
    let total_demand = problem.total_demand();
    let mut costs = problem.cost_matrix_within(&settings.stop)?;
    for (site, row) in costs.rows_mut().into_iter().enumerate() {
        let units = match settings.method {
            Method::One => problem.capacity(site),
            Method::Two => problem.capacity(site).min(total_demand),
        };
        let charge = if units > 0.0 { problem.fixed_cost(site) / units } else { 0.0 };
        for (cost, client) in row.into_iter().zip(problem.clients()) {
            *cost += charge * client.demand();
        }
    }
    (!settings.stop.is_due()).then_some(costs)
}

fn with_costs(problem: &Problem, costs: Array2<f64>) -> Result<Problem, Error> {
    // The matrix has no pair beyond a limit, and its costs are no longer distances.
    let clients = problem.clients().iter().map(|client| client.with_max_distance(None));
    Problem::builder(problem.sites().to_vec(), clients.collect(), Distances::dense(costs))
        .cost_basis(CostBasis::Total)
        .site_ids((0..problem.site_count()).map(|site| problem.site_id(site)))
        .client_ids((0..problem.client_count()).map(|client| problem.client_id(client)))
        .build()
}

/// Phase 2.
fn improve(problem: &Problem, start: Solution, settings: &Settings) -> Result<Solution, Error> {
    let (stop, mut trace, mut work) = (&settings.stop, settings.observer.trace(), 0);
    let mut transport = Transport::new(problem)?;
    let mut solution = make(problem, &mut transport, &start, Move::NONE, stop).unwrap_or(start);
    trace.report(Stage::Start, solution.used.iter().copied(), solution.cost, work);
    while let Some(moves) = Neighbourhood::new(problem, &solution, settings)
        && let Some(best) = moves.best(LEAST_SAVING * solution.magnitude, &mut work)
        && let Some(next) = make(problem, &mut transport, &solution, best, stop)
        // Otherwise the move fitted only by rounding.
        && next.cost < solution.cost
    {
        debug_assert!(
            solution.cost - next.cost >= best.saving - 1e-6 * solution.magnitude,
            "{best:?} promised more than the solve delivered"
        );
        solution = next;
        let stage = Stage::Move(best.operation());
        trace.report(stage, solution.used.iter().copied(), solution.cost, work);
    }
    trace.report(Stage::End, solution.used.iter().copied(), solution.cost, work);
    Ok(solution)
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
