//! The best sets of sites of a network that has one period. Each is the best plan once a row has been
//! added against each one before it.

use std::sync::Arc;

use fl_core::Plan;
use fl_model::{Claim, Network, Store};
use fl_search::{Clock, Goal};

use super::row_against;
use crate::network::run;

/// Up to `length` plans, the cheapest first, and whether no other set belongs among them. `first` is
/// the plan of a search that proved `bound`.
pub(crate) fn best_of_network(
    network: &Network,
    (first, mut bound): (Plan, f64),
    (length, goal): (usize, Goal),
    clock: &Clock,
    seed: u64,
) -> (Vec<Plan>, bool) {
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
