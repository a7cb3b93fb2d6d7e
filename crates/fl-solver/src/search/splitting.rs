//! Single sourcing starts from its relaxation, in which clients may be split.

use fl_model::{Claim, Model};

use crate::job::Job;
use crate::tree::minimise;

const SOURCE: &str = "the relaxation with split demand";

/// What it gets before single sourcing is taken on.
const WORK: u64 = 1_500_000_000;
const TIME_SHARE: f64 = 1.0 / 3.0;
const CLOSEST_GAP: f64 = 1e-4;

pub(super) async fn solve(job: Job) {
    if job.model().needs_packing() {
        job.store.note(format_args!("method: {SOURCE}"));
        let goal = job.store.goal.with_gap(|gap| gap.max(CLOSEST_GAP));
        let split = Model { is_single: false, ..job.model().clone() };
        let split = job.substitute(split, goal, job.clock.part_within(WORK, TIME_SHARE));
        job.follow(&split, minimise, |_| {
            job.store.raise(Claim::OnAll(split.store.bound()), SOURCE);
            true
        })
        .await;
        if let Some(best) = split.store.best() {
            job.store.offer(best.plan.clone(), SOURCE);
            job.store.hint(best.plan);
        }
    }
    minimise(job).await;
}
