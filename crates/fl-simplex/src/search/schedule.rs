//! Which heuristic runs next. Each gets work while it succeeds, and together they get a share of
//! the work that goes into the proof.

use fl_search::{Scheduler, Task};

use super::domain::Domain;
use super::heuristics::{agreement, dive, region};
use super::relaxation::Relaxation;
use super::request::{Purpose, Request, SolveWithin};
use crate::incumbent::Restricted;

/// The heuristics' share of the proof's work.
const SHARE: f64 = 0.2;

/// Without heuristics of the caller's, the others get this many times more.
const UNAIDED: f64 = 2.5;

/// A turn is at least this long, and otherwise grows with the work so far.
const SHORTEST_TURN: u64 = 1_000_000;
const LONGEST_TURN: u64 = 300_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Heuristic {
    Callers,
    Dive,
    Agreement,
    Region,
}

/// By heuristic: its work, as a multiple of the share.
const PARTS: [f64; 4] = [0.6, 0.1, 0.15, 0.35];

/// Turns are few and long, so a success is soon forgotten.
const MEMORY: f64 = 0.5;

#[derive(Clone)]
pub(super) struct Schedule {
    heuristics: Vec<Heuristic>,
    scheduler: Scheduler,
    share: f64,
    spent: u64,
    /// A solution of the relaxation, at the root or lately in the tree.
    relaxed: Vec<f64>,
    region_size: f64,
    solve_within: SolveWithin,
}

impl Schedule {
    pub(super) fn new(purpose: Purpose, solve_within: SolveWithin) -> Self {
        use Heuristic::{Agreement, Callers, Dive, Region};
        let (heuristics, share) = match purpose {
            Purpose::Proof => (vec![Callers, Dive, Agreement, Region], SHARE),
            Purpose::Neighbourhood => (vec![Dive], SHARE * UNAIDED),
        };
        Self {
            heuristics,
            scheduler: Scheduler::new(PARTS, MEMORY),
            share,
            spent: 0,
            relaxed: Vec::new(),
            region_size: 200.0,
            solve_within,
        }
    }

    pub(super) fn multiply_share(&mut self, factor: f64) {
        self.share *= factor;
    }

    pub(super) fn note_relaxed(&mut self, values: &[f64]) {
        self.relaxed.clear();
        self.relaxed.extend_from_slice(values);
    }

    /// Runs a heuristic if one is due, and returns whether one was. Agreement waits for the root's
    /// last relaxation.
    pub(super) fn run_next(
        &mut self,
        relaxation: &mut Relaxation,
        request: &Request,
        is_before_tree: bool,
    ) -> bool {
        let (before, cost) = (relaxation.work(), request.incumbent.cost());
        let proving = before - self.spent;
        let is_due = |&&heuristic: &&Heuristic| match self.scheduler.runs(heuristic as usize) {
            0 if heuristic == Heuristic::Agreement => is_before_tree,
            _ => self.scheduler.price(heuristic as usize, 0) < self.share * proving as f64,
        };
        let due = self.heuristics.iter().filter(is_due).map(|&heuristic| (heuristic as usize, 0));
        let chosen = self.scheduler.choose(due).filter(|_| !self.relaxed.is_empty());
        let Some(&next) = self.heuristics.iter().find(|&&it| Some(it as usize) == chosen) else {
            return false;
        };
        let turn = (proving / 4).clamp(SHORTEST_TURN, LONGEST_TURN);
        if !self.run(next, relaxation, request, turn) {
            self.heuristics.retain(|&other| other != next);
            self.share *= UNAIDED;
        }
        relaxation.simplex.charge(1000 + 10 * self.relaxed.len());
        let work = relaxation.work() - before;
        self.spent += work;
        // A turn that ends at once must not be asked for again and again.
        self.scheduler.record(next as usize, work.max(turn / 32), request.incumbent.cost() < cost);
        true
    }

    /// Returns whether the heuristic should ever run again.
    fn run(
        &mut self,
        heuristic: Heuristic,
        relaxation: &mut Relaxation,
        request: &Request,
        turn: u64,
    ) -> bool {
        let (model, best) = (relaxation.context.model, request.incumbent.values());
        match (heuristic, best) {
            (Heuristic::Callers, _) => {
                let is_alive = request.search(turn / 2);
                relaxation.simplex.charge(if is_alive { turn as usize / 2 } else { 0 });
                return is_alive;
            }
            (Heuristic::Dive, _) | (Heuristic::Region, None) => dive(relaxation, 4 * turn),
            (Heuristic::Agreement, best) => {
                let domain = agreement(model, &relaxation.domain, &self.relaxed, best.as_deref());
                self.search_within(domain, relaxation, request, 2 * turn);
            }
            (Heuristic::Region, Some(best)) => {
                let (solutions, size) = ((&self.relaxed[..], &best[..]), self.region_size as usize);
                let random = &mut relaxation.random;
                if let Some(domain) = region(model, &relaxation.domain, solutions, size, random) {
                    let is_easy = self.search_within(domain, relaxation, request, turn / 4);
                    let size = self.region_size * if is_easy { 1.15 } else { 0.7 };
                    self.region_size = size.min(0.6 * best.len() as f64).max(30.0);
                }
            }
        }
        true
    }

    /// Returns whether the search ended within `limit`.
    fn search_within(
        &self,
        domain: Domain,
        relaxation: &mut Relaxation,
        request: &Request,
        limit: u64,
    ) -> bool {
        let clock = request.clock.nested(limit);
        let nested = Request {
            incumbent: &Restricted::to_all(request.incumbent, f64::NEG_INFINITY),
            clock: clock.clone(),
            purpose: Purpose::Neighbourhood,
            threads: 1,
            seed: rand::RngExt::random(&mut relaxation.random),
            known: None,
            gap: request.gap,
        };
        let search = (self.solve_within)(relaxation.context.model, &[], domain, nested);
        Task::new(clock.clone(), |_| search).finish();
        relaxation.simplex.charge(clock.work() as usize);
        !clock.is_over()
    }
}
