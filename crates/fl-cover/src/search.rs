//! Solves a covering problem: local search first, and then beside branch and cut.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use fl_simplex::Incumbent;

use crate::cover::{Cover, Lists};
use crate::findings::Findings;
use crate::local_search::{LocalSearch, suited_to};
use crate::settings::Settings;

/// Local search looks at the clock, and hands in its best, this often.
const SLICE: u64 = 5_000_000;

/// What a search is asked.
pub(crate) struct Question<'a> {
    /// Only a set that costs less is of use.
    pub(crate) ceiling: f64,
    pub(crate) is_any_enough: bool,
    pub(crate) start: Vec<u32>,
    /// The effort that local search gets before the simplex starts.
    pub(crate) head_start: u64,
    pub(crate) on_better: &'a (dyn Fn(f64, &[u32]) + Sync),
    pub(crate) on_bound: &'a (dyn Fn(f64, u64) + Sync),
}

struct Keeper<'a> {
    cover: &'a Cover,
    columns: &'a Lists,
    question: &'a Question<'a>,
    settings: &'a Settings<'a>,
    best: Mutex<Option<(f64, Vec<u32>)>>,
    /// The searches that no thread is running, each with the cost that it last knew of.
    idle: Mutex<Vec<(Box<dyn LocalSearch + 'a>, f64)>>,
    next_seed: AtomicU64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn solve(cover: &Cover, question: &Question, settings: &Settings) -> Findings<Vec<u32>> {
    let columns = &cover.rows.transposed(cover.site_count());
    let (best, idle, next_seed) = (Mutex::default(), Mutex::default(), settings.seed.into());
    let keeper = Keeper { cover, columns, question, settings, best, idle, next_seed };
    keeper.offer_sites(question.start.clone());
    let mut findings = Findings::nothing();
    findings.effort = keeper.search_locally(question.head_start.min(settings.effort_limit));
    if !keeper.is_over() {
        let found = fl_simplex::solve(&cover.program(), &keeper, &settings.for_simplex());
        (findings.bound, findings.is_complete) = (found.bound, found.is_complete);
        findings.effort += found.effort;
    }
    if let Some((cost, open)) = lock(&keeper.best).take() {
        (findings.best, findings.bound) = (Some(open), findings.bound.min(cost));
    }
    findings
}

impl Keeper<'_> {
    fn is_over(&self) -> bool {
        self.cost() == f64::NEG_INFINITY || self.settings.stop.is_due()
    }

    fn offer_sites(&self, open: Vec<u32>) {
        let cost = self.cover.cost_of(&open);
        let mut best = lock(&self.best);
        if cost < best.as_ref().map_or(self.question.ceiling, |best| best.0) {
            (self.question.on_better)(cost, &open);
            *best = Some((cost, open));
        }
    }

    /// Returns the effort spent.
    fn search_locally(&self, effort: u64) -> u64 {
        if self.cover.site_count() == 0 || self.is_over() {
            return 0;
        }
        let idle = lock(&self.idle).pop();
        let (mut search, mut known) = idle.unwrap_or_else(|| {
            let seed = self.next_seed.fetch_add(1, Ordering::Relaxed);
            let mut search = suited_to(self.cover, self.columns, seed);
            search.adopt(&self.question.start);
            (search, f64::INFINITY)
        });
        let mut spent = 0;
        while spent < effort && !self.is_over() {
            if let Some((_, open)) = lock(&self.best).as_ref().filter(|best| best.0 < known) {
                search.adopt(open);
            }
            let slice = SLICE.min(effort - spent);
            if let Some(open) = search.run(self.cost(), self.question.is_any_enough, slice) {
                self.offer_sites(open);
            }
            (known, spent) = (self.cost(), spent + slice);
        }
        lock(&self.idle).push((search, known));
        spent
    }
}

impl Incumbent for Keeper<'_> {
    fn cost(&self) -> f64 {
        match *lock(&self.best) {
            Some(_) if self.question.is_any_enough => f64::NEG_INFINITY,
            Some((cost, _)) => cost,
            None => self.question.ceiling,
        }
    }

    fn values(&self) -> Option<Vec<f64>> {
        lock(&self.best).as_ref().map(|(_, open)| self.cover.values_of(open))
    }

    fn offer(&self, values: &[f64]) {
        self.offer_sites(self.cover.open_in(values));
    }

    fn search(&self, effort: u64) -> bool {
        self.search_locally(effort) > 0
    }

    fn report(&self, bound: f64, nodes: u64) {
        (self.question.on_bound)(bound.min(self.cost()), nodes);
    }
}
