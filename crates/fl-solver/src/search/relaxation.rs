//! The covering relaxation: the model without its loads, and without its costs if serving has any.
//!
//! Its bound holds for the model, and where loads hardly bind its best plan is the model's own. Where
//! a plan is hard to find at all, a cover starts the search for cost.

use fl_cover::Kind;
use fl_model::{Claim, Model};
use fl_search::Goal;

use super::race::Entrant;
use crate::job::Job;

const SOURCE: &str = "the covering relaxation";

/// Its first turn, for each client and at least.
const OPENING_PER_CLIENT: u64 = 20_000;
const LEAST_OPENING: u64 = 20_000_000;

/// The relaxed model, if it may tell the job anything.
pub(super) fn of_use(job: &Job) -> Option<Model> {
    let model = job.model();
    let has_reach =
        || model.is_minimax || model.flow_row.is_some() || model.layer.has_absent_pairs();
    if Kind::of(model) != Kind::Assignment {
        None
    } else if model.is_serving_free() {
        has_reach().then(|| model.without_loads())
    } else {
        (!job.store.has_plan() && has_reach()).then(|| model.without_costs().without_loads())
    }
}

pub(super) fn entrant<Search>(job: &Job, relaxed: Model, method: fn(Job) -> Search) -> Entrant
where
    Search: Future<Output = ()> + Send + 'static,
{
    let opening = LEAST_OPENING.max(OPENING_PER_CLIENT * relaxed.layer.client_count() as u64);
    let search = move |job: Job| async move {
        let (store, has_costs) = (&job.store, job.model().is_serving_free());
        let goal = if has_costs { store.goal } else { Goal::ANY };
        let relaxed = job.substitute(relaxed, goal, job.clock.part(u64::MAX));
        job.follow(&relaxed, method, |plan| {
            if let Some(plan) = plan.filter(|plan| store.offer(plan.clone(), SOURCE).is_none()) {
                // Sites that cannot hold the demand are no help where there is a plan already.
                (!store.has_plan() || relaxed.store.is_closed()).then(|| store.hint(plan));
            }
            let bound = relaxed.store.bound();
            if has_costs || bound == f64::INFINITY {
                store.raise(Claim::OnAll(bound), SOURCE);
            }
            !store.has_plan() || (has_costs && relaxed.store.cost() > store.bound())
        })
        .await;
    };
    Entrant { name: SOURCE, task: job.subtask(search), opening, share: 0.5 }
}
