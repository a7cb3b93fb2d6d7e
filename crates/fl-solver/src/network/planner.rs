//! From a schedule to a plan: the flows of each case, remembered by period and set of facilities.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fl_core::{Plan, Stop};
use fl_model::{Network, Store};
use fl_search::lock;
use rayon::prelude::*;

use super::bound::{Hint, Proof};
use super::flows::{self, Request, Verdict};
use super::layout::Layout;

/// Past about this many bytes, all is forgotten.
const MEMORY_LIMIT: usize = 1 << 28;

pub(super) struct Planner<'a> {
    layout: &'a Layout<'a>,
    store: &'a Store<Network>,
    memory: Mutex<Memory>,
}

#[derive(Default)]
struct Memory {
    /// By period and facilities, and then by future.
    verdicts: HashMap<(usize, Vec<usize>), Vec<Verdict>>,
    bytes: usize,
}

/// One schedule to try.
pub(super) struct Trial<'a> {
    pub(super) schedule: &'a [Vec<usize>],
    /// Of a node that holds the schedule.
    pub(super) proof: &'a Proof,
    /// By case.
    pub(super) hint: &'a (dyn Fn(usize) -> Hint + Sync),
    /// A plan that costs this much is of no use.
    pub(super) limit: f64,
    /// Whether to give more effort to flows that an earlier trial left in doubt.
    pub(super) is_thorough: bool,
    /// Whether the cases are shared between threads.
    pub(super) is_wide: bool,
    pub(super) source: &'static str,
    pub(super) stop: &'a Stop,
}

/// What a trial found.
pub(super) struct Finding {
    /// No plan with this schedule costs less.
    pub(super) bound: f64,
    /// Whether a thorough trial could raise that.
    pub(super) is_in_doubt: bool,
    pub(super) work: u64,
}

impl<'a> Planner<'a> {
    pub(super) fn new(layout: &'a Layout<'a>, store: &'a Store<Network>) -> Self {
        Self { layout, store, memory: Mutex::default() }
    }

    /// Offers the best plan that it finds with the trial's schedule.
    pub(super) fn try_out(&self, trial: &Trial) -> Finding {
        let (network, work) =
            (self.layout.network, AtomicU64::new(50 * self.layout.states.len() as u64));
        let Some(fixed) = network.schedule_cost(trial.schedule) else {
            return Finding { bound: f64::INFINITY, is_in_doubt: false, work: work.into_inner() };
        };
        let mut verdicts = self.recall(trial);
        let weighted = |case: usize, cost: f64| {
            if cost == f64::INFINITY { cost } else { network.cases[case].weight * cost }
        };
        let sum = |verdicts: &[Verdict]| {
            fixed
                + verdicts
                    .iter()
                    .enumerate()
                    .map(|(case, it)| weighted(case, it.bound))
                    .sum::<f64>()
        };
        let bound = Mutex::new(sum(&verdicts));
        let solve = |(case, verdict): (usize, &mut Verdict)| {
            let room = trial.limit - *lock(&bound);
            let Some(effort) =
                verdict.next_effort.filter(|&it| room > 0.0 && (it == 0 || trial.is_thorough))
            else {
                return;
            };
            let (open, limit) = (
                &trial.schedule[network.cases[case].period],
                verdict.bound + room / network.cases[case].weight,
            );
            // A little more, so that a search which ends within its gap still passes the limit.
            let limit = verdict
                .flows
                .as_ref()
                .map_or(f64::INFINITY, |it| it.cost)
                .min(limit + 1e-7 * limit.abs());
            let request =
                Request { layout: self.layout, case, open, limit, effort, stop: trial.stop };
            let (found, done) = flows::solve(&request, &(trial.hint)(case));
            work.fetch_add(done, Relaxed);
            let before = weighted(case, verdict.bound);
            verdict.absorb(found);
            *lock(&bound) += weighted(case, verdict.bound) - before;
        };
        match trial.is_wide {
            true => verdicts.par_iter_mut().enumerate().for_each(solve),
            false => verdicts.iter_mut().enumerate().for_each(solve),
        }
        self.remember(trial.schedule, &verdicts);
        let costs = verdicts
            .iter()
            .enumerate()
            .map(|(case, it)| Some(weighted(case, it.flows.as_ref()?.cost)));
        if costs.sum::<Option<f64>>().is_some_and(|cost| self.store.is_beaten_by(fixed + cost)) {
            let plans = verdicts
                .iter()
                .flat_map(|it| it.flows.iter().flat_map(|flows| flows.plans.iter().cloned()));
            self.store.offer(Plan::of_slices(plans.collect()), trial.source);
            work.fetch_add(
                150 * (self.layout.order.len() * network.problem.slices().len()) as u64,
                Relaxed,
            );
        }
        let is_in_doubt = verdicts.iter().any(|it| it.next_effort.is_some());
        Finding { bound: sum(&verdicts), is_in_doubt, work: work.into_inner() }
    }

    /// By case.
    fn recall(&self, trial: &Trial) -> Vec<Verdict> {
        let (network, memory, mut verdicts) = (self.layout.network, lock(&self.memory), Vec::new());
        for (period, open) in trial.schedule.iter().enumerate() {
            match memory.verdicts.get(&(period, open.clone())) {
                Some(known) => verdicts.extend_from_slice(known),
                None => verdicts.extend(network.cases_of(period).map(|_| Verdict::UNKNOWN)),
            }
            network.cases_of(period).for_each(|case| {
                verdicts[case].bound =
                    verdicts[case].bound.max(trial.proof.least_flow_cost(case, open))
            });
        }
        verdicts
    }

    fn remember(&self, schedule: &[Vec<usize>], verdicts: &[Verdict]) {
        let (network, mut memory) = (self.layout.network, lock(&self.memory));
        if memory.bytes > MEMORY_LIMIT {
            *memory = Memory::default();
        }
        for (period, open) in schedule.iter().enumerate() {
            let own = &verdicts[network.cases_of(period)];
            let size = |verdicts: &[Verdict]| {
                let plans = verdicts
                    .iter()
                    .flat_map(|it| it.flows.iter().flat_map(|flows| flows.plans.iter()));
                size_of_val(&open[..]) + size_of_val(verdicts) + plans.map(bytes_of).sum::<usize>()
            };
            let before = memory.verdicts.insert((period, open.clone()), own.to_vec());
            memory.bytes = memory.bytes + size(own) - before.map_or(0, |it| size(&it));
        }
    }
}

fn bytes_of(plan: &Plan) -> usize {
    let to_clients = size_of_val(plan.assignments()) + size_of_val(plan.direct());
    let to_sites = size_of_val(plan.shipments()) + size_of_val(plan.transfers());
    size_of::<Plan>() + size_of_val(plan.open()) + to_clients + to_sites
}
