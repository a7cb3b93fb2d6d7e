//! Section 2 of the paper: the start, and the loop that improves it.

use fl_core::ndarray::Array2;
use fl_core::steps::{Stage, membership};
use fl_core::transport::{Solved, Transport};
use fl_core::{CostBasis, Distances, Error, Outcome, Problem, Stop, StoppedBy};

use crate::moves::Neighbourhood;
use crate::settings::{Method, Operation, Settings, SharedReading};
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
    let mut trace = settings.observer.trace();
    let mut search = Search { problem, settings, transport: Transport::new(problem)?, work: 0 };
    let mut solution = match settings.shared_reading {
        SharedReading::PhaseOneFlows => start,
        _ => search.solve_on(|site| start.uses(site)).unwrap_or(start),
    };
    let mut stage = Stage::Start;
    loop {
        trace.report(stage, solution.used.iter().copied(), solution.cost, search.work);
        let found = match search.best_estimated_move(&solution) {
            None => search.first_own_move(&solution)?,
            found => found,
        };
        let Some((operation, next)) = found else { break };
        (stage, solution) = (Stage::Move(operation), next);
    }
    trace.report(Stage::End, solution.used.iter().copied(), solution.cost, search.work);
    Ok(solution)
}

struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    transport: Transport,
    /// How many moves have been estimated or priced.
    work: u64,
}

impl Search<'_> {
    /// Steps 1 and 2.
    fn best_estimated_move(&mut self, solution: &Solution) -> Option<(Operation, Solution)> {
        let moves = Neighbourhood::new(self.problem, solution, self.settings)?;
        let best = moves.best(LEAST_SAVING * solution.magnitude, &mut self.work)?;
        let is_open =
            |site| best.add == Some(site) || (best.drop != Some(site) && solution.uses(site));
        // A move can fail to save if it fitted only by rounding, or counted a flow twice.
        let next = self.solve_on(is_open).filter(|next| next.cost < solution.cost)?;
        debug_assert!(
            self.settings.shared_reading == SharedReading::CountsTwice
                || solution.cost - next.cost >= best.saving - 1e-6 * solution.magnitude,
            "{best:?} promised more than the solve delivered"
        );
        Some((best.operation(), next))
    }

    fn first_own_move(
        &mut self,
        solution: &Solution,
    ) -> Result<Option<(Operation, Solution)>, Error> {
        let Settings { own_moves, stop, .. } = self.settings;
        if !own_moves.is_given() || stop.is_due() {
            return Ok(None);
        }
        let (plan, to_beat) = (solution.plan(), solution.cost - LEAST_SAVING * solution.magnitude);
        for is_open in own_moves.neighbours(self.problem, &plan).take_while(|_| !stop.is_due()) {
            let is_open = is_open?;
            self.work += 1;
            if let Some(next) =
                self.solve_on(|site| is_open[site]).filter(|next| next.cost < to_beat)
            {
                return Ok(Some((Operation::Own, next)));
            }
        }
        Ok(None)
    }

    /// Solves (P2) with these sites as the paper's `K`, from the last basis.
    fn solve_on(&mut self, is_open: impl Fn(usize) -> bool) -> Option<Solution> {
        (0..self.problem.site_count())
            .for_each(|site| self.transport.set_open(site, is_open(site)));
        let flows = self.transport.solve(&self.settings.stop).flows()?;
        Some(Solution::new(self.problem, flows.shipments()))
    }
}
