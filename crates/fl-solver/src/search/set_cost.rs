//! Costs that the set of sites decides by itself. Each has a crate of its own.

use fl_model::SetCost;

use crate::job::Job;

pub(super) async fn solve(job: Job) {
    let (store, clock) = (&*job.store, job.clock.clone());
    match &job.model().set_cost {
        Some(SetCost::Dispersion(distances)) => {
            store.note("method: decremental clustering");
            fl_dispersion::solve(store, distances, clock, job.options.seed).await;
        }
        Some(SetCost::Capture(market)) => {
            store.note("method: the tree of levels");
            if let Err(error) = fl_capture::solve(store, market, clock).await {
                job.options.error.get_or_init(|| error);
            }
        }
        None => {}
    }
}
