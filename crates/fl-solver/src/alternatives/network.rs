//! The best sets of sites of a network that has one period. One tree lists them, where it can. Otherwise
//! each is the best plan once a row has been added against each one before it.

use std::sync::Arc;

use fl_core::Plan;
use fl_model::{Claim, Model, Network, Store};
use fl_search::{Clock, Goal};

use super::neighbours::most_promising;
use super::{TRIES_PER_PLACE, row_against};
use crate::network::{run, run_listing};

/// Up to `length` plans, the cheapest first, and whether no other set belongs among them. `first` is
/// the plan of a search that proved `bound`.
pub(crate) fn best_of_network(
    network: &Network,
    (first, mut bound): (Plan, f64),
    (length, goal): (usize, Goal),
    clock: &Clock,
    seed: u64,
) -> (Vec<Plan>, bool) {
    if length > 1 {
        let store = Store::new(network.clone(), goal).listing(length);
        store.offer(first.clone(), super::SOURCE);
        for sites in
            neighbours(network, &first, TRIES_PER_PLACE * length, clock).unwrap_or_default()
        {
            store.hint(Arc::new(Plan::of_sites(&network.problem, |_| sites.clone())));
        }
        if run_listing(&store, clock, seed).is_ok() && (store.is_closed() || clock.is_over()) {
            let plans = store.listed().into_iter().map(|it| Arc::unwrap_or_clone(it.plan));
            return (plans.collect(), store.is_closed());
        }
    }
    let (mut rest, mut plans, mut is_proved) = (network.clone(), vec![first], true);
    while plans.len() < length && is_proved {
        let last = &plans[plans.len() - 1];
        let row = row_against(last.open(), network.site_count(), rest.stages[0].max_open);
        rest.stages[0].rows.push(Arc::new(row));
        let store = Store::new(rest.clone(), goal);
        store.hint(Arc::new(last.clone()));
        store.raise(Claim::OnAll(bound), super::SOURCE);
        is_proved = run(&store, clock, seed).is_ok() && store.is_closed();
        let Some(best) = store.best() else { break };
        plans.push(rest.answer(Plan::clone(&best.plan)));
        bound = store.bound();
    }
    (plans, is_proved)
}

/// The sets near `plan` that would be best without the floors, if only those make it a network. A list
/// that starts well lets the tree drop more.
fn neighbours(
    network: &Network,
    plan: &Plan,
    count: usize,
    clock: &Clock,
) -> Option<Vec<Vec<usize>>> {
    let plain = network.problem.to_builder().service_level(None).build().ok();
    let model = Model::compile_within(&plain.filter(|it| !it.is_network())?, clock.stop())?;
    let found = most_promising(&model, &model.evaluate(plan.clone())?, count, clock);
    Some(found.into_iter().map(|(_, sites)| sites).collect())
}
