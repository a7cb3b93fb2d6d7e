//! The root: the first relaxation, rounds of cuts, and fixing by reduced cost.

use std::sync::atomic::{AtomicBool, Ordering};

use super::domain::Domain;
use super::relaxation::Relaxation;
use super::schedule::Schedule;
use super::task::{Purpose, Task};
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
    pub(super) task: Task<'a>,
    /// On all that has not been discarded.
    pub(super) bound: f64,
    /// The last proof, and the bounds for which it was made.
    proof: Option<(Proof, Domain)>,
    /// The cutoff at which the proof last fixed columns.
    fixed_at: f64,
}

impl<'a> Root<'a> {
    pub(super) fn new(relaxation: Relaxation<'a>, task: Task<'a>) -> Self {
        let bound = relaxation.context.model.program.least_cost();
        let schedule = Schedule::new(task.purpose);
        Self { relaxation, schedule, task, bound, proof: None, fixed_at: f64::INFINITY }
    }

    /// Meanwhile any spare thread runs the caller's heuristics.
    pub(super) fn solve(&mut self) -> Next {
        if self.task.threads == 1 {
            return self.cut_and_fix().err().unwrap_or(Next::Branch);
        }
        let (is_done, task) = (AtomicBool::new(false), self.task);
        let prove = || {
            let next = self.cut_and_fix();
            is_done.store(true, Ordering::Relaxed);
            next
        };
        let owner = rayon::current_thread_index();
        let search = || {
            // On the owner's thread this would be nested in the work that it waits for.
            let is_spare = rayon::current_thread_index() != owner;
            let is_wanted = || !is_done.load(Ordering::Relaxed) && !task.stop.is_due();
            while is_spare && is_wanted() && task.search(SPARE_TURN) {}
        };
        rayon::join(prove, search).0.err().unwrap_or(Next::Branch)
    }

    fn cut_and_fix(&mut self) -> Result<(), Next> {
        let most_rounds = if self.task.purpose == Purpose::Proof { 100 } else { 5 };
        let mut estimates = Vec::new();
        loop {
            self.solve_relaxation()?;
            estimates.push(self.relaxation.simplex.estimate());
            let fractional = self.relaxation.fractional().count();
            self.schedule.note_relaxed(self.relaxation.simplex.values());
            if self.improve(false)? {
                self.solve_relaxation()?;
            }
            let most = (fractional / 2).clamp(30, 500);
            let is_worth_a_round = estimates.len() <= most_rounds
                && !has_stalled(&estimates, self.relaxation.context.cutoff());
            if !is_worth_a_round || !self.relaxation.add_cuts(most, most.min(100), true) {
                break;
            }
        }
        self.improve(true).map(|_| ())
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
            if !self.schedule.run_next(&mut self.relaxation, self.task, is_last) {
                return Ok(self.relaxation.simplex.iterations > iterations);
            }
        }
    }

    fn solve_relaxation(&mut self) -> Result<(), Next> {
        loop {
            let pause = self.relaxation.simplex.effort() + SLICE.min(self.task.effort_limit);
            self.relaxation.simplex.pause_at = pause;
            let bounded = self.relaxation.bound();
            self.relaxation.simplex.pause_at = u64::MAX;
            let Some((proof, is_solved)) = bounded else { return Err(self.close()) };
            self.bound = self.bound.max(proof.bound());
            self.proof = Some((proof, self.relaxation.domain.clone()));
            self.fixed_at = f64::INFINITY;
            self.report(self.bound, 0);
            if self.task.is_over(self.relaxation.effort()) {
                return Err(Next::Stopped);
            }
            if is_solved || self.relaxation.simplex.effort() < pause {
                return if is_solved { Ok(()) } else { Err(Next::Branch) };
            }
            if self.task.threads == 1 {
                // The longer the solve, the less likely a proof, and the more plans count.
                self.task.search((pause / 8).clamp(SLICE / 2, 2 * SLICE));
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
            if !relaxation.domain.propagate(relaxation.context.model) {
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

    pub(super) fn report(&self, bound: f64, nodes: u64) {
        let Relaxation { context, discarded, .. } = &self.relaxation;
        self.task.report(context.goal.round_up(bound).min(*discarded), nodes);
    }
}

fn has_stalled(estimates: &[f64], cutoff: f64) -> bool {
    let &[first, .., earlier, _, _, last] = estimates else { return false };
    let left = if cutoff.is_finite() { (cutoff - last).min(2.0 * (last - first)) } else { 0.0 };
    last - earlier
        <= (STALL_SHARE * (last - first)).max(STALL_SHARE_OF_GAP * left) + 1e-9 * last.abs()
}
