//! The local search: a start, and then moves until none gains enough.

use fl_core::steps::{Stage, Trace};
use fl_core::transport::Transport;
use fl_core::{Error, Outcome, StoppedBy};

use crate::exact::ExactMoves;
use crate::instance::Instance;
use crate::operations::{Move, Neighbourhood};
use crate::settings::{Operation, Settings};
use crate::solution::Solution;
use crate::start::first_solution;

/// A gain below this share of the cost may be rounding error.
const ROUNDING: f64 = 1e-9;

pub(crate) fn run(instance: &Instance, settings: &Settings) -> Result<Outcome, Error> {
    let mut transport = Transport::new(instance.problem)?;
    let solution = match first_solution(instance, &mut transport, settings)? {
        Ok(solution) => solution,
        Err(outcome) => return Ok(outcome),
    };
    let trace = settings.observer.trace();
    let mut search = Search { instance, settings, transport, solution, trace, last_closed: 0 };
    search.report(Stage::Start);
    loop {
        search.descend(Search::best_estimated_move);
        while search.descend(Search::first_exact_move)
            && search.descend(Search::best_estimated_move)
        {}
        if !search.make_own_move()? {
            break;
        }
        search.report(Stage::Move(Operation::Own));
    }
    search.report(Stage::End);
    let stopped_by = settings.stop.reason().unwrap_or(StoppedBy::LocalOptimum);
    Outcome::solved(instance.problem, search.solution.plan, None, stopped_by)
}

struct Search<'a> {
    instance: &'a Instance<'a>,
    settings: &'a Settings,
    /// It holds `solution`.
    transport: Transport,
    solution: Solution,
    trace: Trace<'a, Operation>,
    /// The exact moves go on from here, since the sites before it have just been tried.
    last_closed: usize,
}

impl Search<'_> {
    /// Makes the moves that `choose` finds until it has none, and says whether there were any.
    fn descend(&mut self, choose: fn(&mut Self) -> Option<(Operation, Move)>) -> bool {
        let mut has_moved = false;
        while let Some((operation, chosen)) = choose(self)
            && self.make(&chosen)
        {
            has_moved = true;
            self.report(Stage::Move(operation));
        }
        has_moved
    }

    /// `false` if the solve was stopped, or the move fitted only by rounding.
    fn make(&mut self, chosen: &Move) -> bool {
        self.transport.checkpoint();
        chosen.open.iter().for_each(|&site| self.transport.open(site));
        chosen.close.iter().for_each(|&site| self.transport.close(site));
        self.instance.count_solve();
        let flows = self.transport.solve(&self.settings.stop).flows();
        let (next, cost) = (flows.map(|f| Solution::new(self.instance, &f)), self.solution.cost);
        let promised = cost - chosen.gain + 1e-6 * (cost.abs() + chosen.gain + 1.0);
        debug_assert!(
            next.as_ref().is_none_or(|next| next.cost <= promised),
            "{chosen:?} promised more than the solve delivered"
        );
        let Some(next) = next.filter(|next| next.cost < cost) else {
            self.transport.rollback();
            return false;
        };
        self.solution = next;
        true
    }

    /// Makes the first of the caller's moves that gains enough, and says whether there was one.
    fn make_own_move(&mut self) -> Result<bool, Error> {
        let (Settings { own_moves, stop, .. }, instance) = (self.settings, self.instance);
        if !own_moves.is_given() || stop.is_due() {
            return Ok(false);
        }
        let (plan, to_beat) = (self.solution.plan.clone(), self.solution.cost - self.least_gain());
        self.transport.checkpoint();
        for is_open in own_moves.neighbours(instance.problem, &plan).take_while(|_| !stop.is_due())
        {
            for (site, is_open) in is_open?.into_iter().enumerate() {
                self.transport.set_open(site, is_open);
            }
            instance.count_solve();
            let next = self.transport.solve(stop).flows().map(|f| Solution::new(instance, &f));
            if let Some(next) = next.filter(|next| next.cost < to_beat) {
                self.solution = next;
                return Ok(true);
            }
            self.transport.rollback();
        }
        Ok(false)
    }

    /// The `ε` rule.
    fn least_gain(&self) -> f64 {
        let share = self.settings.epsilon / (5 * self.instance.problem.site_count()) as f64;
        share.max(ROUNDING) * self.solution.cost.abs()
    }

    /// Each operation has only to beat the best move before it, which lets it skip most candidates.
    fn best_estimated_move(&mut self) -> Option<(Operation, Move)> {
        let (least, settings) = (self.least_gain(), self.settings);
        let moves = Neighbourhood::new(self.instance, &self.solution, &settings.stop)?;
        let mut best: Option<(Operation, Move)> = None;
        let order = [Operation::Mopen, Operation::Mclose, Operation::Add, Operation::Mmulti];
        for operation in order.into_iter().filter(|&operation| settings.allows(operation)) {
            let floor = best.as_ref().map_or(least, |(_, best)| best.gain);
            let found = match operation {
                Operation::Mopen => moves.mopen(floor),
                Operation::Mclose => moves.mclose(settings.has_filter, floor),
                Operation::Add => moves.add(&mut self.transport, floor),
                Operation::Mmulti if best.is_none() => moves.mmulti(floor),
                _ => None,
            };
            best = found.map(|found| (operation, found)).or(best);
        }
        best
    }

    fn first_exact_move(&mut self) -> Option<(Operation, Move)> {
        let Self { instance, settings, ref transport, ref solution, .. } = *self;
        if !settings.allows(Operation::Drop) && !settings.allows(Operation::Swap) {
            return None;
        }
        let moves =
            ExactMoves { instance, solution, transport, settings, floor: self.least_gain() };
        let (operation, found) = moves.first_from(self.last_closed)?;
        self.last_closed = found.close[0];
        Some((operation, found))
    }

    fn report(&mut self, stage: Stage<Operation>) {
        let Solution { plan, cost, .. } = &self.solution;
        self.trace.report(stage, plan.open().iter().copied(), *cost, self.instance.work());
    }
}
