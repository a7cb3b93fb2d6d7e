//! A model in which every plan costs nothing gives prices nothing to steer by, so it gets an
//! objective that leads towards its plans.

use fl_core::Demand;
use fl_core::quantity::TOLERANCE;
use fl_model::{Claim, Model, State};
use fl_search::Goal;

use super::sampling;
use crate::job::Job;

pub(super) async fn solve(job: Job) {
    let model = job.model();
    let is_costless = model.is_costless();
    if is_costless {
        job.store.raise(Claim::OnAll(0.0), "the lack of costs");
    }
    if !is_costless || !model.states.contains(&State::Free) {
        return sampling::solve(job).await;
    }
    // Under capacities few sets of sites work, and what a set leaves unserved shows the way to them.
    if model.layer.has_capacities() && model.flow_row.is_none() {
        let layer = model.layer.map_demands(|_, demand| match demand.is_mandatory() {
            true => {
                Demand { penalty: if demand.amount > 0.0 { demand.amount } else { 1.0 }, ..demand }
            }
            false => demand,
        });
        let mut goal = Goal::ANY;
        goal.ceiling = 10.0 * TOLERANCE * layer.total_demand().max(1.0);
        steer(&job, Model { layer, ..model.clone() }, goal, "the least unserved demand").await;
    }
    if job.go_on().await {
        steer(&job, model.counting_sites(), Goal::ANY, "the fewest sites").await;
    }
}

/// Every plan of the job is one of `steered` that meets `goal`.
async fn steer(job: &Job, steered: Model, goal: Goal, source: &'static str) {
    let steered = job.substitute(steered, goal, job.clock.part(u64::MAX));
    job.follow(&steered, sampling::solve, |plan| {
        plan.and_then(|plan| job.store.offer(plan, source));
        if steered.store.bound() > goal.ceiling.min(f64::MAX) {
            job.store.raise(Claim::OnAll(f64::INFINITY), source);
        }
        true
    })
    .await;
}
