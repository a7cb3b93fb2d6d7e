//! Where every site is decided, each client's cheapest one is the answer unless that breaks a rule.

use fl_model::{Claim, State};

use crate::job::Job;

const SOURCE: &str = "each client's cheapest site";

pub(super) fn serve_from_cheapest(job: &Job) {
    let model = job.model();
    if model.supply.is_none() && !model.states.contains(&State::Free) && !job.store.is_closed() {
        let plan =
            model.serve_from_cheapest(&Vec::from_iter(model.usable_sites()), job.clock.stop());
        let cost = plan.and_then(|plan| job.store.offer(plan, SOURCE));
        cost.into_iter().for_each(|cost| job.store.raise(Claim::OnAll(cost), SOURCE));
    }
}
