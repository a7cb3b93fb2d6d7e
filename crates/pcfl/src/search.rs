//! The local search of the paper's section IV.

use fl_core::{Error, Outcome, Problem, Stop, StoppedBy};

use crate::assign::{Assigner, Estimate};
use crate::neighbourhoods::{Neighbourhoods, open_sites, opening_cost};
use crate::{Settings, market};

/// A gain below this share of the figures may be rounding, and taking it could cycle.
const LEAST_GAIN: f64 = 1e-9;

struct Solution {
    is_open: Vec<bool>,
    opening_cost: f64,
    prize: Estimate,
}

impl Solution {
    fn new(assigner: &Assigner, is_open: Vec<bool>) -> Result<Self, Error> {
        let opening_cost = opening_cost(assigner.problem, &is_open);
        Ok(Self { prize: assigner.estimate(&is_open)?, opening_cost, is_open })
    }

    /// Whether this has more profit than `other`. Programs are solved only if bounds cannot tell.
    fn beats(&mut self, other: &mut Self, stop: &Stop) -> Result<bool, Error> {
        loop {
            let least_gain = LEAST_GAIN * (other.prize.best.prize + other.opening_cost.abs());
            let lead_needed = self.opening_cost - other.opening_cost + least_gain;
            if self.prize.best.prize - other.prize.ceiling > lead_needed {
                return Ok(true);
            }
            let could_win = self.prize.ceiling - other.prize.best.prize > lead_needed;
            if !(could_win && (other.prize.settle(stop)? || self.prize.settle(stop)?)) {
                return Ok(false);
            }
        }
    }
}

/// Runs the local search. It proves no bound, and serves clients whole even where the problem
/// would let them be split.
///
/// # Errors
/// [`Error::Unsupported`] for clients that must be served, minimum loads, limits on the number of
/// sites, required or forbidden sites, or more than five million pairs; [`Error::Invalid`] for a
/// greedy share that is not from 0 to 1.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    market::admit(problem)?;
    let (quota, stop) = (settings.greedy_quota(problem.client_count())?, &settings.stop);
    let assigner = match market::ranked_pairs(problem, stop)? {
        Ok(pairs) => Assigner { problem, pairs, quota, stop },
        Err(reason) => return Ok(Outcome::unknown(None, reason)),
    };
    let mut current = start(&assigner)?;
    while let Some(better) = improve(&assigner, &mut current, settings.max_changes)? {
        current = better;
    }
    if !stop.is_due() {
        current.prize.settle(stop)?;
    }
    let plan = current.prize.best.plan(open_sites(&current.is_open));
    Outcome::solved(problem, plan, None, stop.reason().unwrap_or(StoppedBy::LocalOptimum))
}

/// Opens the sites that the greedy pass uses when it has them all to choose from.
fn start(assigner: &Assigner) -> Result<Solution, Error> {
    let site_count = assigner.problem.site_count();
    let greedy = assigner.greedy(&vec![true; site_count]);
    let mut is_open = vec![false; site_count];
    greedy.pairs.iter().for_each(|pair| is_open[pair.site] = true);
    Solution::new(assigner, is_open)
}

/// The first better neighbour; `None` if there is none, or no time left to find one.
fn improve(
    assigner: &Assigner,
    current: &mut Solution,
    max_changes: usize,
) -> Result<Option<Solution>, Error> {
    let neighbourhoods = Neighbourhoods::of(assigner.problem, &current.is_open, max_changes);
    for change in neighbourhoods.moves().take_while(|_| !assigner.stop.is_due()).flatten() {
        let mut is_open = current.is_open.clone();
        change.into_iter().for_each(|site| is_open[site] ^= true);
        let mut neighbour = Solution::new(assigner, is_open)?;
        if neighbour.beats(current, assigner.stop)? {
            return Ok(Some(neighbour));
        }
    }
    Ok(None)
}
