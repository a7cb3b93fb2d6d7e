//! Which heuristic runs next. Each gets effort while it succeeds, and together they get a share of
//! the effort that goes into the proof.

use super::domain::Domain;
use super::heuristics::{agreement, dive, region};
use super::relaxation::Relaxation;
use super::task::{Purpose, Task};

/// The heuristics' share of the proof's effort.
const SHARE: f64 = 0.2;

/// Without heuristics of the caller's, the others get this many times more.
const UNAIDED: f64 = 2.5;

/// A turn is at least this long, and otherwise grows with the effort so far.
const SHORTEST_TURN: u64 = 1_000_000;
const LONGEST_TURN: u64 = 300_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Heuristic {
    Callers,
    Dive,
    Agreement,
    Region,
}

impl Heuristic {
    /// Its effort, as a multiple of the share.
    fn part(self) -> f64 {
        match self {
            Self::Callers => 0.6,
            Self::Dive => 0.1,
            Self::Agreement => 0.15,
            Self::Region => 0.35,
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Account {
    heuristic: Heuristic,
    /// Effort spent, of which each success forgives two thirds.
    debt: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Schedule {
    accounts: Vec<Account>,
    share: f64,
    spent: u64,
    /// A solution of the relaxation, at the root or lately in the tree.
    relaxed: Vec<f64>,
    region_size: f64,
}

impl Schedule {
    pub(super) fn new(purpose: Purpose) -> Self {
        use Heuristic::{Agreement, Callers, Dive, Region};
        let heuristics: &[Heuristic] = match purpose {
            Purpose::Proof => &[Callers, Dive, Agreement, Region],
            Purpose::Neighbourhood => &[Dive],
        };
        let accounts =
            heuristics.iter().map(|&heuristic| Account { heuristic, debt: 0.0 }).collect();
        let share = if purpose == Purpose::Proof { SHARE } else { SHARE * UNAIDED };
        Self { accounts, share, spent: 0, relaxed: Vec::new(), region_size: 200.0 }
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
        task: Task,
        is_before_tree: bool,
    ) -> bool {
        let (before, cost) = (relaxation.effort(), task.incumbent.cost());
        let proving = before - self.spent;
        let load = |at: usize| self.accounts[at].debt / self.accounts[at].heuristic.part();
        let is_due = |&at: &usize| match self.accounts[at] {
            Account { heuristic: Heuristic::Agreement, debt: 0.0 } => is_before_tree,
            _ => load(at) < self.share * proving as f64,
        };
        let next =
            (0..self.accounts.len()).filter(is_due).min_by(|&a, &b| load(a).total_cmp(&load(b)));
        let Some(next) = next.filter(|_| !self.relaxed.is_empty() && !task.is_over(before)) else {
            return false;
        };
        let turn = (proving / 4).clamp(SHORTEST_TURN, LONGEST_TURN);
        let is_alive = self.run(self.accounts[next].heuristic, relaxation, task, turn);
        relaxation.simplex.charge(1000 + 10 * self.relaxed.len());
        let effort = relaxation.effort() - before;
        self.spent += effort;
        let account = &mut self.accounts[next];
        // A turn that ends at once must not be asked for again and again.
        account.debt += effort.max(turn / 32) as f64;
        if task.incumbent.cost() < cost {
            account.debt /= 3.0;
        }
        if !is_alive {
            self.accounts.remove(next);
            self.share *= UNAIDED;
        }
        true
    }

    /// Returns whether the heuristic should ever run again.
    fn run(
        &mut self,
        heuristic: Heuristic,
        relaxation: &mut Relaxation,
        task: Task,
        turn: u64,
    ) -> bool {
        let (model, best) = (relaxation.context.model, task.incumbent.values());
        match (heuristic, best) {
            (Heuristic::Callers, _) => {
                let is_alive = task.search(turn / 2);
                relaxation.simplex.charge(if is_alive { turn as usize / 2 } else { 0 });
                return is_alive;
            }
            (Heuristic::Dive, _) | (Heuristic::Region, None) => dive(relaxation, 4 * turn),
            (Heuristic::Agreement, best) => {
                let domain = agreement(model, &relaxation.domain, &self.relaxed, best.as_deref());
                search_within(domain, relaxation, task, 2 * turn);
            }
            (Heuristic::Region, Some(best)) => {
                let (solutions, size) = ((&self.relaxed[..], &best[..]), self.region_size as usize);
                let random = &mut relaxation.random;
                if let Some(domain) = region(model, &relaxation.domain, solutions, size, random) {
                    let is_easy = search_within(domain, relaxation, task, turn / 4);
                    let size = self.region_size * if is_easy { 1.15 } else { 0.7 };
                    self.region_size = size.min(0.6 * best.len() as f64).max(30.0);
                }
            }
        }
        true
    }
}

/// Returns whether the search ended within `effort_limit`.
fn search_within(
    domain: Domain,
    relaxation: &mut Relaxation,
    task: Task,
    effort_limit: u64,
) -> bool {
    let seed = rand::RngExt::random(&mut relaxation.random);
    let nested = Task { purpose: Purpose::Neighbourhood, threads: 1, effort_limit, seed, ..task };
    let findings = (task.solve_within)(relaxation.context.model, &[], domain, nested);
    relaxation.simplex.charge(findings.effort as usize);
    findings.is_complete
}
