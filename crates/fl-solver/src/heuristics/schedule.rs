//! When to look for better plans, and how. Each method gets work in proportion to its record.

use fl_search::Scheduler;

use super::guide::Guide;
use crate::context::Context;

/// Runs are many and short, so a success is long remembered.
const MEMORY: f64 = 0.99;

/// The least share of the work that goes to plans, with split demand and with single sourcing.
const LEAST_SPLIT_SHARE: f64 = 0.05;
const LEAST_SINGLE_SHARE: f64 = 0.3;
const MOST_SHARE: f64 = 0.9;

/// Most trees end within this work, so until then plans stay near their least share.
const SHORT_SEARCH: f64 = 5e8;

/// A run that finds nothing to do must still count, or it would be chosen for ever.
const LEAST_WORK: u64 = 10_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    Descent,
    Dive,
    Kick,
    Region,
    Exchange,
    Annealing,
}

impl Method {
    const ALL: [Self; 6] =
        [Self::Descent, Self::Dive, Self::Kick, Self::Region, Self::Exchange, Self::Annealing];

    pub(super) fn name(self) -> &'static str {
        ["a descent", "a dive", "a kick", "a region", "exchanges", "annealing"][self as usize]
    }
}

#[derive(Debug)]
pub(super) struct Schedule {
    scheduler: Scheduler,
    /// The thread's work when a method last improved the plan.
    last_success: u64,
}

impl Schedule {
    pub(super) fn new() -> Self {
        Self { scheduler: Scheduler::new(Method::ALL.map(|_| 1.0), MEMORY), last_success: 0 }
    }

    pub(super) fn runs(&self, method: Method) -> u32 {
        self.scheduler.runs(method as usize)
    }

    /// Plans get a small share of the thread's `work`, and most of it while they keep improving and
    /// the tree is far from its end.
    pub(super) fn is_due(&self, context: &Context, guide: &Guide, work: u64) -> bool {
        let (layout, cost, work) =
            (context.layout, context.store.cost(), work.max(guide.work) as f64);
        let need = if cost.is_finite() {
            let gap_left = (cost - context.store.bound().max(guide.bound)) / (cost - guide.bound);
            let recency = self.last_success as f64 / work;
            let maturity = if layout.is_large { 1.0 } else { work / (work + SHORT_SEARCH) };
            gap_left.powi(2) * recency.sqrt().max(0.25) * maturity
        } else {
            0.5
        };
        let least = if layout.is_single { LEAST_SINGLE_SHARE } else { LEAST_SPLIT_SHARE };
        let share = least + (MOST_SHARE - least) * need;
        !context.job.is_nested && (self.scheduler.work() as f64) < share * work
    }

    /// Whether plans have improved lately, by the measure of the thread's `work`.
    pub(super) fn is_fruitful(&self, guide: &Guide, work: u64) -> bool {
        work - self.last_success < guide.work.max(work / 4)
    }

    pub(super) fn choose(
        &self,
        methods: impl Iterator<Item = Method>,
        guide: &Guide,
    ) -> Option<Method> {
        // A run of any other method works on every client, which takes long on a large problem.
        let next_run = |method| if method == Method::Region { 0 } else { guide.work };
        let chosen = self.scheduler.choose(methods.map(|it| (it as usize, next_run(it))));
        chosen.map(|position| Method::ALL[position])
    }

    /// A run took the thread's work from `start` to `end`.
    pub(super) fn record(&mut self, method: Method, (start, end): (u64, u64), is_success: bool) {
        self.scheduler.record(method as usize, (end - start).max(LEAST_WORK), is_success);
        if is_success {
            self.last_success = end;
        }
    }
}
