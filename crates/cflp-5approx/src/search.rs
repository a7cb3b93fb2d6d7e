//! The local search: a start, and then moves until none gains enough.

use fl_core::transport::{Solved, Transport};
use fl_core::{Error, Outcome, Problem, StoppedBy};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::instance::Instance;
use crate::operations::{Move, Neighbourhood};
use crate::solution::Solution;
use crate::{Settings, Start};

/// A difference below this share may be rounding error.
const ROUNDING: f64 = 1e-9;

pub(crate) fn run(instance: &Instance, settings: &Settings) -> Result<Outcome, Error> {
    let (problem, stop) = (instance.problem, &settings.stop);
    let mut transport = Transport::new(problem)?;
    let mut order = starting_order(problem, settings).into_iter();
    let mut uncovered = problem.total_demand() * (1.0 - ROUNDING);
    let mut solution = loop {
        for site in order.by_ref() {
            transport.open(site);
            uncovered -= problem.capacity(site);
            if uncovered <= 0.0 {
                break;
            }
        }
        match transport.solve(stop) {
            Solved::Optimal(flows) => break Solution::new(instance, &flows),
            // The capacity fell short by less than `ROUNDING`.
            Solved::Infeasible(_) if order.len() > 0 => {}
            Solved::Infeasible(shortfall) => return Ok(Outcome::infeasible(shortfall.explain())),
            _ => return Ok(Outcome::unknown(None, stop.reason().unwrap_or(StoppedBy::Time))),
        }
    };
    while let Some(better) = improve(instance, &solution, &mut transport, settings) {
        solution = better;
    }
    Outcome::solved(problem, solution.plan, None, stop.reason().unwrap_or(StoppedBy::LocalOptimum))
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

/// Makes one move. `None` at a local optimum, or when stopped.
fn improve(
    instance: &Instance,
    solution: &Solution,
    transport: &mut Transport,
    settings: &Settings,
) -> Option<Solution> {
    let chosen = choose(instance, solution, transport, settings)?;
    chosen.open.iter().for_each(|&site| transport.open(site));
    chosen.close.iter().for_each(|&site| transport.close(site));
    let next = Solution::new(instance, &transport.solve(&settings.stop).flows()?);
    debug_assert!(
        solution.cost - next.cost >= chosen.gain - 1e-6 * (solution.cost.abs() + chosen.gain + 1.0),
        "{chosen:?} promised more than the solve delivered"
    );
    (next.cost < solution.cost).then_some(next)
}

/// Each operation has only to beat the best move before it, which lets it skip most candidates.
fn choose(
    instance: &Instance,
    solution: &Solution,
    transport: &mut Transport,
    settings: &Settings,
) -> Option<Move> {
    let share = settings.epsilon / (5 * instance.problem.site_count()) as f64;
    let least = share.max(ROUNDING) * solution.cost.abs();
    let floor = |best: &Option<Move>| best.as_ref().map_or(least, |best| best.gain);

    let moves = Neighbourhood::new(instance, solution, &settings.stop)?;
    let mut best = moves.mopen(least);
    best = moves.mclose(settings.has_filter, floor(&best)).or(best);
    best = moves.add(transport, floor(&best)).or(best);
    best.or_else(|| moves.mmulti(least))
}
