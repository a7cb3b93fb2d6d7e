//! One least-cost search: what its workers share, and how they are started.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use fl_core::transport::Transport;
use fl_core::{Error, Plan, Problem, Stop};

use crate::bound::Prices;
use crate::incumbent::{Incumbent, Priced, lock};
use crate::model::Model;
use crate::tree::{Frontier, PseudoCosts, Root};
use crate::worker::Worker;

const MANY_NODES: u64 = 100_000;

/// What one search is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub(crate) stop: &'a Stop,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    /// Plans to take if they keep every rule, and whose sites are worth trying either way.
    pub(crate) starts: &'a [&'a Plan],
    /// A bound that is known already.
    pub(crate) bound: f64,
    /// Stop after this much work, in the units of [`Worker::effort`].
    pub(crate) effort_limit: u64,
    /// Whether this is a part of another search, and so gets one thread and no parts of its own.
    pub(crate) is_nested: bool,
    /// Told the best cost, the bound and the nodes explored.
    pub(crate) report: &'a (dyn Fn(f64, f64, u64) + Sync),
}

impl Brief<'_> {
    /// The stop rule of a phase that may take this share of the time left.
    pub(crate) fn stop_after_share(&self, share: f64) -> Stop {
        let left = self.stop.remaining();
        left.map_or_else(|| self.stop.clone(), |left| self.stop.within(left.mul_f64(share)))
    }
}

/// What one search found, as minimised costs.
pub(crate) struct Findings {
    pub(crate) best: Option<Priced>,
    /// Infinite if there is proved to be no plan.
    pub(crate) bound: f64,
    /// Whether the bound is within the gap.
    pub(crate) is_complete: bool,
    pub(crate) effort: u64,
    /// The root's prices.
    pub(crate) prices: Option<Arc<Prices>>,
}

impl Findings {
    pub(crate) fn new(best: Option<Priced>, bound: f64, is_complete: bool) -> Self {
        Self { best, bound, is_complete, effort: 0, prices: None }
    }

    /// What is known before any search.
    pub(crate) fn from_starts(problem: &Problem, brief: Brief) -> Self {
        let starts = brief.starts.iter().filter_map(|&plan| Priced::new(problem, plan.clone()));
        Self::new(starts.min_by(|a, b| a.cost.total_cmp(&b.cost)), brief.bound, false)
    }
}

pub(crate) struct Search<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) brief: Brief<'a>,
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) frontier: Mutex<Frontier>,
    pub(crate) pseudo_costs: Mutex<PseudoCosts>,
    /// Each worker starts from a clone.
    pub(crate) transport: Transport,
    pub(crate) nodes: AtomicU64,
    pub(crate) effort: AtomicU64,
    idle_threads: AtomicUsize,
}

pub(crate) fn minimise(problem: &Problem, brief: Brief) -> Result<Findings, Error> {
    let Some(model) = Model::new(problem, brief.stop) else {
        return Ok(Findings::from_starts(problem, brief));
    };
    let threads = if brief.is_nested { 1 } else { rayon::current_num_threads() };
    let search = Search {
        model: &model,
        brief,
        incumbent: Incumbent::new(&model, brief.gap),
        frontier: Mutex::new(Frontier::new()),
        pseudo_costs: Mutex::new(PseudoCosts::new(model.site_count())),
        transport: Transport::new(problem)?,
        nodes: AtomicU64::new(0),
        effort: AtomicU64::new(0),
        idle_threads: AtomicUsize::new(threads - 1),
    };
    let mut first = Worker::new(&search, 0);
    let root = first.solve_root();
    let prices = root.as_ref().map(|root| Arc::clone(&root.prices));
    if let Some(root) = root.filter(|_| !first.must_stop()) {
        let crew = Crew { search: &search, root, resting: Mutex::new(Vec::new()) };
        rayon::in_place_scope(|scope| {
            // Without loads a large descent is mostly surveys, which idle threads share.
            if model.has_loads() || !model.is_large() {
                crew.recruit(scope);
            }
            first.follow_root(&crew.root);
            crew.recruit(scope);
            crew.work(scope, first);
        });
    }
    let findings = Findings { prices, ..search.findings() };
    if search.nodes.load(Ordering::Relaxed) > MANY_NODES {
        // Freeing a large tree takes up to a second, which the answer should not wait for.
        let frontier = search.frontier;
        rayon::spawn(move || drop(frontier));
    }
    Ok(findings)
}

impl Search<'_> {
    /// Whether there is no time or no reason to go on.
    pub(crate) fn is_over(&self) -> bool {
        self.brief.stop.is_due()
            || self.effort.load(Ordering::Relaxed) > self.brief.effort_limit
            || self.is_exhausted()
    }

    fn is_exhausted(&self) -> bool {
        lock(&self.frontier).open_bound().max(self.brief.bound) >= self.incumbent.cutoff()
    }

    pub(crate) fn bound(&self) -> f64 {
        self.incumbent.lift(lock(&self.frontier).bound().max(self.brief.bound))
    }

    pub(crate) fn report(&self) {
        let cost = self.incumbent.cost();
        (self.brief.report)(cost, self.bound().min(cost), self.nodes.load(Ordering::Relaxed));
    }

    fn findings(&self) -> Findings {
        let (best, bound) = (self.incumbent.best(), self.bound());
        let is_complete = bound >= self.incumbent.cutoff();
        let bound = match &best {
            Some(best) if bound >= best.cost - best.rounding => best.cost,
            None if is_complete => f64::INFINITY,
            _ => bound,
        };
        let effort = self.effort.load(Ordering::Relaxed);
        Findings { effort, ..Findings::new(best, bound, is_complete) }
    }
}

/// Runs workers on rayon's threads. None ever waits: one that finds no node leaves, and whoever
/// queues a node calls one back. So a search is safe inside a caller's own parallel loop.
struct Crew<'a> {
    search: &'a Search<'a>,
    root: Root,
    resting: Mutex<Vec<Worker<'a>>>,
}

impl<'a> Crew<'a> {
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>, mut worker: Worker<'a>) {
        worker.explore_tree(&self.root, || self.recruit(scope));
        lock(&self.resting).push(worker);
        self.search.idle_threads.fetch_add(1, Ordering::Relaxed);
    }

    fn recruit<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let idle = &self.search.idle_threads;
        let take_one = |count: usize| count.checked_sub(1);
        if let Ok(number) = idle.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take_one) {
            scope.spawn(move |scope| {
                let rested = lock(&self.resting).pop();
                self.work(
                    scope,
                    rested.unwrap_or_else(|| Worker::join(self.search, number, &self.root)),
                );
            });
        }
    }
}
