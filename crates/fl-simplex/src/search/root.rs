//! The root: the first relaxation, rounds of cuts, and fixing by reduced cost.

use std::sync::atomic::{AtomicBool, Ordering};

use fl_search::Meter;

use super::domain::Domain;
use super::relaxation::Relaxation;
use super::request::{Purpose, Request, SolveWithin};
use super::schedule::Schedule;
use crate::simplex::Proof;

/// A long solve pauses this often, to report its bound and give the heuristics a turn.
const SLICE: u64 = 40_000_000;

/// A spare thread looks this often at whether the root is done.
const SPARE_TURN: u64 = 500_000;

/// Once this share of the integer columns is fixed, presolve pays again.
const RESTART_SHARE: f64 = 0.3;

/// Cutting ends when three rounds together gain less than this share of what all have gained.
const STALL_SHARE: f64 = 0.03;

/// Or less than this share of the gap that is left.
const STALL_SHARE_OF_GAP: f64 = 0.2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    Done,
    Stopped,
    Restart,
    Branch,
}

#[derive(Clone)]
pub(super) struct Root<'a> {
    pub(super) relaxation: Relaxation<'a>,
    pub(super) schedule: Schedule,
    pub(super) request: &'a Request<'a>,
    meter: Meter,
    /// On all that has not been discarded.
    pub(super) bound: f64,
    /// The last proof, and the bounds for which it was made.
    proof: Option<(Proof, Domain)>,
    /// The cutoff at which the proof last fixed columns.
    fixed_at: f64,
}

impl<'a> Root<'a> {
    pub(super) fn new(
        relaxation: Relaxation<'a>,
        request: &'a Request<'a>,
        solve_within: SolveWithin,
    ) -> Self {
        let bound = relaxation.context.model.program.least_cost();
        let (schedule, meter) = (Schedule::new(request.purpose, solve_within), Meter::default());
        Self { relaxation, schedule, request, meter, bound, proof: None, fixed_at: f64::INFINITY }
    }

    pub(super) async fn solve(&mut self) -> Next {
        self.cut_and_fix().await.err().unwrap_or(Next::Branch)
    }

    async fn cut_and_fix(&mut self) -> Result<(), Next> {
        let most_rounds = if self.request.purpose == Purpose::Proof { 100 } else { 5 };
        let mut estimates = Vec::new();
        loop {
            self.solve_relaxation().await?;
            estimates.push(self.relaxation.simplex.estimate());
            let fractional = self.relaxation.fractional().count();
            self.schedule.note_relaxed(self.relaxation.simplex.values());
            if self.aided(|root| root.improve(false))? {
                self.solve_relaxation().await?;
            }
            let most = (fractional / 2).clamp(30, 500);
            let is_worth_a_round = estimates.len() <= most_rounds
                && !has_stalled(&estimates, self.relaxation.context.cutoff());
            if !is_worth_a_round || !self.relaxation.add_cuts(most, most.min(100), true) {
                break;
            }
        }
        self.aided(|root| root.improve(true)).map(|_| ())
    }

    /// Takes a `step`, while any spare thread runs the caller's heuristics.
    fn aided<T: Send>(&mut self, step: impl FnOnce(&mut Self) -> T + Send) -> T {
        if self.request.threads == 1 {
            return step(self);
        }
        let (is_done, request) = (AtomicBool::new(false), self.request);
        let prove = || {
            let result = step(self);
            is_done.store(true, Ordering::Relaxed);
            result
        };
        let owner = rayon::current_thread_index();
        let search = || {
            // On the owner's thread this would be nested in the work that it waits for.
            let is_spare = rayon::current_thread_index() != owner;
            let is_wanted = || !is_done.load(Ordering::Relaxed) && !request.clock.is_over();
            while is_spare && is_wanted() && request.search(SPARE_TURN) {}
        };
        rayon::join(prove, search).0
    }

    /// Brings the clock up to date, and says whether the search is over.
    pub(super) fn must_stop(&mut self) -> bool {
        self.meter.read(self.relaxation.work(), &self.request.clock);
        self.request.clock.is_over()
    }

    /// Runs a heuristic if one is due, and returns whether one was.
    pub(super) fn run_heuristic(&mut self, is_before_tree: bool) -> bool {
        !self.must_stop()
            && self.schedule.run_next(&mut self.relaxation, self.request, is_before_tree)
    }

    /// Runs the heuristics that are due, and fixes what it can. Returns whether that disturbed the
    /// simplex.
    fn improve(&mut self, is_last: bool) -> Result<bool, Next> {
        let iterations = self.relaxation.simplex.iterations;
        loop {
            self.fix()?;
            if self.is_worth_restarting() {
                return Err(Next::Restart);
            }
            if !self.run_heuristic(is_last) {
                return Ok(self.relaxation.simplex.iterations > iterations);
            }
        }
    }

    async fn solve_relaxation(&mut self) -> Result<(), Next> {
        loop {
            let pause = self.relaxation.simplex.work() + SLICE.min(self.request.clock.work_left());
            self.relaxation.simplex.pause_at = pause;
            let bounded = self.aided(|root| root.relaxation.bound());
            self.relaxation.simplex.pause_at = u64::MAX;
            let Some((proof, is_solved)) = bounded else { return Err(self.close()) };
            self.bound = self.bound.max(proof.bound());
            self.proof = Some((proof, self.relaxation.domain.clone()));
            self.fixed_at = f64::INFINITY;
            self.report(self.bound, 0);
            if !self.request.clock.go_on().await {
                return Err(Next::Stopped);
            }
            if is_solved || self.relaxation.simplex.work() < pause {
                return if is_solved { Ok(()) } else { Err(Next::Branch) };
            }
            if self.request.threads == 1 {
                // The longer the solve, the less likely a proof, and the more plans count.
                let work = (pause / 8).clamp(SLICE / 2, 2 * SLICE);
                self.request.clock.charge(if self.request.search(work) { work } else { 0 });
            }
        }
    }

    /// Narrows the root's domain as far as the incumbent allows.
    pub(super) fn fix(&mut self) -> Result<(), Next> {
        let relaxation = &mut self.relaxation;
        let cutoff = relaxation.context.cutoff();
        if self.bound >= cutoff {
            relaxation.discard(self.bound);
            return Err(self.close());
        }
        if let Some((proof, made_for)) = self.proof.as_ref().filter(|_| cutoff < self.fixed_at) {
            self.fixed_at = cutoff;
            relaxation.fix_by_reduced_costs(proof, Some(made_for));
            if !relaxation.propagate() {
                return Err(self.close());
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Next {
        self.bound = f64::INFINITY;
        Next::Done
    }

    pub(super) fn is_worth_restarting(&self) -> bool {
        let (program, domain) = (&self.relaxation.context.model.program, &self.relaxation.domain);
        let integers = || (0..program.column_count()).filter(|&column| program.is_integer(column));
        let fixed = integers().filter(|&column| domain.is_fixed(column)).count();
        fixed >= 20 && fixed as f64 >= RESTART_SHARE * integers().count() as f64
    }

    pub(super) fn report(&mut self, bound: f64, nodes: u64) {
        self.must_stop();
        let Relaxation { context, discarded, .. } = &self.relaxation;
        self.request.incumbent.report(context.goal.round_up(bound).min(*discarded), nodes);
    }
}

fn has_stalled(estimates: &[f64], cutoff: f64) -> bool {
    let &[first, .., earlier, _, _, last] = estimates else { return false };
    let left = if cutoff.is_finite() { (cutoff - last).min(2.0 * (last - first)) } else { 0.0 };
    last - earlier
        <= (STALL_SHARE * (last - first)).max(STALL_SHARE_OF_GAP * left) + 1e-9 * last.abs()
}
