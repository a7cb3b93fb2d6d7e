//! A few suppliers that each cost as much as many sites are decided first, and each choice of them is
//! presolved and searched afresh. Closing one moves every price too far for a node of the tree to follow.

use fl_core::quantity::total;
use fl_model::{Claim, Model, State};
use fl_search::Task;

use super::race::Entrant;
use super::search;
use crate::job::Job;
use crate::presolve::{Presolved, Watch};
use crate::tree::minimise;

const SOURCE: &str = "the choices of suppliers";

/// There are at most this many to decide, which cost on average as much as this many sites.
const MOST_SUPPLIERS: usize = 12;
const SITES_PER_SUPPLIER: f64 = 4.0;

/// A choice's first turn, for each client and at least. It is about enough for its root.
const OPENING_PER_CLIENT: u64 = 15_000;
const LEAST_OPENING: u64 = 3_000_000;

pub(super) fn are_decisive(model: &Model) -> bool {
    let mean = |costs: Vec<f64>| total(costs.iter().copied()) / costs.len() as f64;
    let costs = Vec::from_iter(undecided(model).map(|it| model.costs[it]));
    (1..=MOST_SUPPLIERS).contains(&costs.len())
        && mean(costs)
            >= SITES_PER_SUPPLIER * mean(model.usable_sites().map(|it| model.costs[it]).collect())
}

fn undecided(model: &Model) -> impl Iterator<Item = usize> {
    model.suppliers().filter(|&it| model.states[it] == State::Free)
}

pub(super) fn entrant(job: &Job) -> Entrant {
    Entrant {
        name: SOURCE,
        task: job.subtask(solve),
        opening: 100 * opening(job.model()),
        share: 10.0,
    }
}

fn opening(model: &Model) -> u64 {
    LEAST_OPENING.max(OPENING_PER_CLIENT * model.layer.client_count() as u64)
}

/// The plans with some suppliers decided.
struct Choice {
    model: Model,
    bound: f64,
    is_bounded: bool,
    /// From its second turn on, which it gets only once every supplier is decided.
    search: Option<(Presolved, Task<'static>)>,
}

impl Choice {
    fn new(model: Model, bound: f64) -> Self {
        Self { model, bound, is_bounded: false, search: None }
    }

    /// Most choices are poor, so the first turn is only for a bound. Returns whether it has ended.
    fn advance(&mut self, job: &Job) -> bool {
        let (found, mut task) = self.search.take().unwrap_or_else(|| {
            let watch = Watch { known: job.store.known().map(|it| it.plan.clone()), sign: None };
            let found = Presolved::new(self.model.clone(), job.store.goal, watch, job.clock.stop());
            let mut own = Job::new(found.store.clone(), job.clock.part(u64::MAX), &job.options);
            own.is_for_bound = !self.is_bounded;
            let start = job.store.best().filter(|_| self.is_bounded);
            start.into_iter().for_each(|best| found.start_from(&best.plan));
            (found, if self.is_bounded { own.task(search) } else { own.task(minimise) })
        });
        if !found.store.is_closed() {
            task.turn((task.work() / 4).max(opening(&self.model)));
        }
        if job.store.is_beaten_by(found.cost()) {
            found.plan().and_then(|plan| job.store.offer(plan, SOURCE));
        }
        self.bound = self.bound.max(found.bound());
        let has_ended = found.store.is_closed() || task.is_done();
        self.search = std::mem::replace(&mut self.is_bounded, true).then_some((found, task));
        has_ended
    }

    /// Its two halves, by the dearest supplier that is undecided.
    fn split(&self) -> Option<[Self; 2]> {
        let costs = &self.model.costs;
        let supplier = undecided(&self.model).max_by(|&a, &b| costs[a].total_cmp(&costs[b]))?;
        Some([State::Closed, State::Open].map(|state| {
            let mut model = self.model.clone();
            model.states[supplier] = state;
            Self::new(model, self.bound)
        }))
    }
}

/// The choice of lowest bound has the next turn.
async fn solve(job: Job) {
    let whole = Choice::new(job.model().clone(), job.store.bound());
    let (mut choices, mut dropped) =
        (Vec::from_iter(whole.split().into_iter().flatten()), f64::INFINITY);
    while job.go_on().await {
        choices.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        let Some(mut choice) = choices.pop() else { return };
        let has_ended = choice.advance(&job);
        match choice.split() {
            _ if has_ended => dropped = dropped.min(choice.bound),
            Some(halves) => choices.extend(halves),
            None => choices.push(choice),
        }
        let beaten = choices.extract_if(.., |it| it.bound >= job.store.cutoff());
        dropped = beaten.map(|it| it.bound).fold(dropped, f64::min);
        let bound = choices.iter().map(|it| it.bound).fold(dropped, f64::min);
        job.store.raise(Claim::OnAll(bound), SOURCE);
    }
}
