//! A few suppliers that each cost as much as many sites are decided first, and each choice of them is
//! presolved and searched afresh. Closing one moves every price too far for a node of the tree to follow.

use fl_core::quantity::total;
use fl_model::{Claim, Model, State};
use fl_search::Task;

use super::race::Entrant;
use super::search;
use crate::job::Job;
use crate::presolve::{Presolved, Watch};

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
    /// From its first turn on.
    search: Option<(Presolved, Task<'static>)>,
}

impl Choice {
    fn advance(&mut self, job: &Job) {
        let (found, task) = self.search.get_or_insert_with(|| {
            let known = job.store.known().map(|it| it.plan.clone());
            let found = Presolved::new(
                self.model.clone(),
                job.store.goal,
                Watch { known, sign: None },
                job.clock.stop(),
            );
            job.store.best().into_iter().for_each(|best| found.start_from(&best.plan));
            let own = Job::new(found.store.clone(), job.clock.part(u64::MAX), &job.options);
            (found, own.task(search))
        });
        task.turn((task.work() / 4).max(opening(&self.model)));
        if job.store.is_beaten_by(found.cost()) {
            found.plan().and_then(|plan| job.store.offer(plan, SOURCE));
        }
        self.bound = self.bound.max(found.bound());
    }

    /// Its two halves, by the dearest supplier that is undecided.
    fn split(&self) -> Option<[Self; 2]> {
        let costs = &self.model.costs;
        let supplier = undecided(&self.model).max_by(|&a, &b| costs[a].total_cmp(&costs[b]))?;
        Some([State::Closed, State::Open].map(|state| {
            let mut model = self.model.clone();
            model.states[supplier] = state;
            Self { model, bound: self.bound, search: None }
        }))
    }
}

/// The choice of lowest bound has the next turn.
async fn solve(job: Job) {
    let whole = Choice { model: job.model().clone(), bound: job.store.bound(), search: None };
    let (mut choices, mut dropped) =
        (Vec::from_iter(whole.split().into_iter().flatten()), f64::INFINITY);
    while job.go_on().await {
        choices.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        let Some(mut choice) = choices.pop() else { return };
        choice.advance(&job);
        match choice.split() {
            _ if choice.search.as_ref().is_some_and(|it| it.1.is_done()) => {
                dropped = dropped.min(choice.bound)
            }
            Some(halves) => choices.extend(halves),
            None => choices.push(choice),
        }
        let beaten = choices.extract_if(.., |it| it.bound >= job.store.cutoff());
        dropped = beaten.map(|it| it.bound).fold(dropped, f64::min);
        let bound = choices.iter().map(|it| it.bound).fold(dropped, f64::min);
        job.store.raise(Claim::OnAll(bound), SOURCE);
    }
}
