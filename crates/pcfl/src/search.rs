//! The local search of the paper's section IV.

use fl_core::moves::OwnMoves;
use fl_core::steps::{Stage, Trace, membership};
use fl_core::{Error, Outcome, Plan, Problem, Stop, StoppedBy};

use crate::assign::{Assigner, Estimate};
use crate::market;
use crate::neighbourhoods::{Neighbourhoods, open_sites, opening_cost};
use crate::settings::{Neighbourhood, Settings};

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

    fn plan(&self) -> Plan {
        self.prize.best.plan(open_sites(&self.is_open))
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
            if !(could_win && (other.prize.refine(stop)? || self.prize.refine(stop)?)) {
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
/// sites, required or forbidden sites, the rules that [`Problem::refuse`] always turns down, or more
/// than five million pairs; [`Error::Invalid`] for a
/// setting out of its range, or a start or a move with a site that the problem lacks.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
    market::admit(problem)?;
    settings.validate()?;
    let stop = &settings.stop;
    let assigner = match market::ranked_pairs(problem, stop)? {
        Ok(pairs) => Assigner { problem, pairs, settings },
        Err(reason) => return Ok(Outcome::unknown(None, reason)),
    };
    let current = Solution::new(&assigner, start(&assigner)?)?;
    let mut search = Search { assigner, current, trace: settings.observer.trace(), valued: 1 };
    search.report(Stage::Start)?;
    while let Some(neighbourhood) = search.improve()? {
        search.report(Stage::Move(neighbourhood))?;
    }
    search.settle()?;
    search.report(Stage::End)?;
    let plan = search.current.plan();
    Outcome::solved(problem, plan, None, stop.reason().unwrap_or(StoppedBy::LocalOptimum))
}

/// Values one set of sites, assigning the clients as `settings` say. Every site is paid for.
///
/// # Errors
/// As [`solve`].
pub fn evaluate(problem: &Problem, sites: &[usize], settings: &Settings) -> Result<Outcome, Error> {
    let unmoved = Settings { own_moves: OwnMoves::default(), ..settings.clone() };
    solve(problem, &unmoved.with_start_sites(sites.to_vec()).with_neighbourhoods([]))
}

/// The given sites, or those that the greedy pass uses when it has them all to choose from.
fn start(assigner: &Assigner) -> Result<Vec<bool>, Error> {
    let problem = assigner.problem;
    let used = || {
        let greedy = assigner.greedy(&vec![true; problem.site_count()]);
        greedy.pairs.iter().map(|pair| pair.site).collect()
    };
    membership(problem, &assigner.settings.start.clone().unwrap_or_else(used))
}

struct Search<'a> {
    assigner: Assigner<'a>,
    current: Solution,
    trace: Trace<'a, Neighbourhood>,
    /// How many sets have been valued.
    valued: u64,
}

impl Search<'_> {
    /// Moves to the first better neighbour; `None` if there is none, or no time left to find one.
    fn improve(&mut self) -> Result<Option<Neighbourhood>, Error> {
        let Assigner { problem, settings, .. } = self.assigner;
        let neighbourhoods = Neighbourhoods::of(problem, &self.current.is_open, settings);
        let moves = neighbourhoods.moves().take_while(|_| !settings.stop.is_due());
        for (neighbourhood, change) in moves.flatten() {
            let mut is_open = self.current.is_open.clone();
            change.into_iter().for_each(|site| is_open[site] ^= true);
            if self.moves_to(is_open)? {
                return Ok(Some(neighbourhood));
            }
        }
        if !settings.own_moves.is_given() || settings.stop.is_due() {
            return Ok(None);
        }
        self.settle()?;
        let plan = self.current.plan();
        let own = settings.own_moves.neighbours(problem, &plan);
        for is_open in own.take_while(|_| !settings.stop.is_due()) {
            if self.moves_to(is_open?)? {
                return Ok(Some(Neighbourhood::Own));
            }
        }
        Ok(None)
    }

    /// Values a set, and moves to it if it is better.
    fn moves_to(&mut self, is_open: Vec<bool>) -> Result<bool, Error> {
        let mut neighbour = Solution::new(&self.assigner, is_open)?;
        self.valued += 1;
        let is_better = neighbour.beats(&mut self.current, &self.assigner.settings.stop)?;
        if is_better {
            self.current = neighbour;
        }
        Ok(is_better)
    }

    /// Makes the present assignment exact, if there is time.
    fn settle(&mut self) -> Result<(), Error> {
        let stop = &self.assigner.settings.stop;
        while !stop.is_due() && self.current.prize.refine(stop)? {}
        Ok(())
    }

    fn report(&mut self, stage: Stage<Neighbourhood>) -> Result<(), Error> {
        if !self.trace.is_watched() {
            return Ok(());
        }
        self.settle()?;
        let (problem, Solution { is_open, opening_cost, prize }) =
            (self.assigner.problem, &self.current);
        let penalties: f64 = (0..problem.client_count()).filter_map(|j| problem.penalty(j)).sum();
        let objective = problem.objective_from_cost(penalties + opening_cost - prize.best.prize);
        self.trace.report(stage, open_sites(is_open), objective, self.valued);
        Ok(())
    }
}
