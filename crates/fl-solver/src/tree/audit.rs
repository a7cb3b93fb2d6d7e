//! Following the store's known plan down the tree.

use fl_model::State;

use crate::context::Context;
use crate::rules::Decisions;

/// Whether there is a known plan, and it keeps `decisions`.
pub(super) fn holds_known(context: &Context, decisions: &Decisions) -> bool {
    let Some(known) = context.store.known() else { return false };
    let (open, clients) =
        (context.layout.model.facilities_of(&known.plan), &context.layout.clients);
    let mut states = decisions.states.iter().enumerate();
    states.all(|(facility, &state)| state != State::fixed(!open.contains(&facility)))
        && decisions.pairs.iter().all(|pair| {
            let served = known.plan.assignments_of(clients.client_at(pair.slot as usize));
            pair.serves == served.iter().any(|it| it.site == pair.site as usize)
        })
}

/// The step called `culprit` says that no plan which keeps `decisions` costs less than `bound`.
pub(super) fn audit(context: &Context, culprit: &str, bound: f64, decisions: &Decisions) {
    context.store.audit(culprit, bound, |_| holds_known(context, decisions));
}
