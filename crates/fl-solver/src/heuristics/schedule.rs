//! When to look for better plans, and how. Each method gets work in proportion to its record.

use super::guide::Guide;
use crate::context::Context;

/// The least share of the work that goes to plans, with split demand and with single sourcing.
const LEAST_SPLIT_SHARE: f64 = 0.05;
const LEAST_SINGLE_SHARE: f64 = 0.3;
const MOST_SHARE: f64 = 0.9;

/// Most trees end within this work, so until then plans stay near their least share.
const SHORT_SEARCH: f64 = 5e8;

/// A run that finds nothing to do must still count, or it would be chosen for ever.
const LEAST_WORK: u64 = 10_000;

/// Each run of a method leaves its earlier successes counting for this much.
const MERIT_DECAY: f64 = 0.99;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    Descent,
    Dive,
    Kick,
    Region,
    Exchange,
    Annealing,
    Covering,
}

#[derive(Debug, Clone, Copy, Default)]
struct Record {
    work: u64,
    runs: u32,
    merit: f64,
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    records: [Record; 7],
    /// The thread's work when a method last improved the plan.
    last_success: u64,
}

impl Schedule {
    pub(super) fn runs(&self, method: Method) -> u32 {
        self.records[method as usize].runs
    }

    /// Plans get a small share of the thread's `work`, and most of it while they keep improving and
    /// the tree is far from its end.
    pub(super) fn is_due(&self, context: &Context, guide: &Guide, work: u64) -> bool {
        let (model, cost, work) =
            (context.model, context.incumbent.cost(), work.max(guide.work) as f64);
        let need = if cost.is_finite() {
            let gap_left = (cost - context.bound()) / (cost - guide.bound);
            let recency = self.last_success as f64 / work;
            let maturity = if model.is_large { 1.0 } else { work / (work + SHORT_SEARCH) };
            gap_left.powi(2) * recency.sqrt().max(0.25) * maturity
        } else {
            0.5
        };
        let least = if model.is_single { LEAST_SINGLE_SHARE } else { LEAST_SPLIT_SHARE };
        let spent: u64 = self.records.iter().map(|record| record.work).sum();
        !context.request.is_nested && (spent as f64) < (least + (MOST_SHARE - least) * need) * work
    }

    /// Whether plans have improved lately, by the measure of the thread's `work`.
    pub(super) fn is_fruitful(&self, guide: &Guide, work: u64) -> bool {
        work - self.last_success < guide.work.max(work / 4)
    }

    /// The one of `methods` that has spent least for each success.
    pub(super) fn choose(
        &self,
        methods: impl Iterator<Item = Method>,
        guide: &Guide,
    ) -> Option<Method> {
        let price = |method: Method| {
            let record = self.records[method as usize];
            // A run of any other method works on every client, which takes long on a large problem.
            let entry = if method == Method::Region { 0 } else { guide.work };
            (record.work + entry) as f64 / (1.0 + record.merit)
        };
        methods.min_by(|&a, &b| price(a).total_cmp(&price(b)))
    }

    /// A run took the thread's work from `start` to `end`.
    pub(super) fn record(&mut self, method: Method, (start, end): (u64, u64), is_success: bool) {
        let record = &mut self.records[method as usize];
        record.work += (end - start).max(LEAST_WORK);
        record.runs += 1;
        record.merit = MERIT_DECAY * record.merit + f64::from(u8::from(is_success));
        if is_success {
            self.last_success = end;
        }
    }
}
