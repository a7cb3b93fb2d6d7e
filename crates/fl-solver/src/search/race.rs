//! Methods that take turns on one store, where it is doubtful which is quicker. Each goes on from
//! the others' best plan.

use fl_core::OPTIMAL_GAP;
use fl_model::Store;
use fl_search::{Scheduler, Task};

use crate::job::Job;

/// After the opening turns, each is a quarter of the work so far, and at least this.
const SHORTEST_TURN: u64 = 20_000_000;

/// A turn that leaves no more than this share of the gap is a success.
const SUCCESS: f64 = 0.9;

/// Turns are few and long, so a success is soon forgotten.
const MEMORY: f64 = 0.7;

pub(super) struct Entrant {
    pub(super) name: &'static str,
    pub(super) task: Task<'static>,
    /// Its first turn. These are taken in the entrants' order.
    pub(super) opening: u64,
    /// Its share of the later work, beside others that are as successful.
    pub(super) share: f64,
}

pub(super) async fn race(job: &Job, mut entrants: Vec<Entrant>) {
    let mut scheduler = Scheduler::new(entrants.iter().map(|entrant| entrant.share), MEMORY);
    while job.go_on().await {
        let running =
            Vec::from_iter((0..entrants.len()).filter(|&at| !entrants[at].task.is_done()));
        let turn = (scheduler.work() / 4).max(SHORTEST_TURN);
        let newcomer = running.iter().copied().find(|&at| scheduler.runs(at) == 0);
        let Some(next) =
            newcomer.or_else(|| scheduler.choose(running.iter().map(|&at| (at, turn))))
        else {
            return;
        };
        let Entrant { name, task, opening, .. } = &mut entrants[next];
        let turn = match newcomer {
            _ if running.len() == 1 => u64::MAX,
            Some(_) => *opening,
            None => turn,
        };
        if newcomer.is_some() {
            job.store.note(format_args!("method: {name}"));
        }
        let (work, had_plan, before) = (task.work(), job.store.has_plan(), gap(&job.store));
        task.turn_within(&job.clock, turn).await;
        let is_success = gap(&job.store) < SUCCESS * before || job.store.has_plan() != had_plan;
        scheduler.record(next, task.work() - work, is_success);
        // What a method leaves of so small a gap is rounding, which no other would close either.
        let objective = job.store.cost() + job.model().offset;
        if task.is_done()
            && job.store.has_plan()
            && gap(&job.store) <= OPTIMAL_GAP * objective.abs()
        {
            return;
        }
    }
}

fn gap(store: &Store) -> f64 {
    store.cost() - store.bound()
}
