//! Where each client must go to its nearest open site, and loads or unit costs would send it elsewhere.

use fl_model::{Claim, Model, State};

use super::race::{Entrant, race};
use super::search;
use crate::job::Job;
use crate::presolve::{Presolved, Watch};

const SOURCE: &str = "the relaxation in which clients go anywhere";

/// The relaxation's first turn, for each client and at least; and its later share of the work.
const OPENING_PER_CLIENT: u64 = 30_000;
const LEAST_OPENING: u64 = 3_000_000;
const SHARE: f64 = 0.1;

pub(super) async fn solve(job: Job) {
    let model = job.model();
    if !model.states[..model.site_count()].contains(&State::Free) {
        let fixed = fl_nearest::with_nearest_pairs(model, &Vec::from_iter(model.usable_sites()));
        return follow(job, fixed).await;
    }
    let opening = LEAST_OPENING.max(OPENING_PER_CLIENT * model.layer.client_count() as u64);
    let relaxed =
        Model { is_nearest: false, is_single: false, has_whole_flows: false, ..model.clone() };
    let relaxation = Entrant {
        name: SOURCE,
        task: job.subtask(|job| follow(job, relaxed)),
        opening,
        share: SHARE,
    };
    let tree = Entrant {
        name: "the tree of nearest sites",
        task: job.subtask(by_sites),
        opening: 10 * opening,
        share: 1.0,
    };
    race(&job, vec![relaxation, tree]).await;
}

/// Searches a model that has all of the job's plans, for its bound and its sites.
async fn follow(job: Job, relaxed: Model) {
    let (store, stop) = (&job.store, job.clock.stop());
    let relaxed = job.substitute(relaxed, store.goal, job.clock.part(u64::MAX));
    job.follow(&relaxed, search, |plan| {
        if let Some(plan) = plan.filter(|plan| store.offer(plan.clone(), SOURCE).is_none()) {
            let nearest = fl_model::sent_to_nearest(&store.model.layer, &plan);
            (!stop.is_due()).then(|| store.offer(nearest, SOURCE));
            store.hint(plan);
        }
        store.raise(Claim::OnAll(relaxed.store.bound()), SOURCE);
        true
    })
    .await;
}

async fn by_sites(job: Job) {
    let (store, model) = (&job.store, job.model());
    let solve_flows = |model: Model, ceiling: f64, work: u64| {
        let mut goal = store.goal.with_gap(|gap| if gap.is_finite() { 0.5 * gap } else { gap });
        goal.ceiling = ceiling;
        let found = Presolved::new(model, goal, Watch::default(), job.clock.stop());
        let flows = Job::new(found.store.clone(), job.clock.part(work), &job.options);
        flows.task(search).finish();
        (found.plan(), found.bound())
    };
    let largest = model.usable_sites().map(|site| model.layer.capacity(site)).fold(0.0, f64::max);
    let needed = (model.layer.total_demand() / largest).min(model.max_open as f64) as usize;
    let known = store.hints(0).pop().or_else(|| Some(store.best()?.plan));
    let expected = known.map_or(needed, |plan| plan.open().len()).max(model.min_open);
    fl_nearest::solve(store, expected, &solve_flows, job.clock.clone(), job.options.seed).await;
}
