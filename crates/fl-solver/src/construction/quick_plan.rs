use fl_core::{Plan, Stop};
use fl_model::{Model, Store};

use super::assignment::open_and_assign;
use super::farthest_first::{open_farthest_first, open_spread_out};
use super::greedy_cover::open_cover;
use crate::allocation::with_shipments;
use crate::rules::{SiteRules, Tally};

/// Offers the plans that suit the model's objective.
pub(crate) fn offer_quick_plan(store: &Store, stop: &Stop) {
    let (model, rules) = (&store.model, &SiteRules::new(&store.model));
    let offer = |plan: Option<Plan>, tally: &Tally| {
        let (_, suppliers) = model.by_tier(&tally.open());
        let shipped = plan.and_then(|plan| with_shipments(model, &suppliers, plan).ok()?);
        shipped.and_then(|plan| store.offer(plan, "the quick plan"))
    };
    let mut tally = Tally::new(rules, &Vec::from_iter(model.required()));
    if model.mandatory_clients().next().is_none() {
        offer(Some(Plan::new(tally.open_sites(), [])), &tally);
    }
    open_sites(model, rules, &mut tally, stop);
    if tally.repair(&model.states, |_| 0.5, stop) {
        let plan = match model.layer.has_capacities() {
            true => open_and_assign(model, &mut tally, stop),
            false => model.serve_from_cheapest(&tally.open_sites(), stop),
        };
        offer(plan, &tally);
    }
    // Where travel or penalties count, these sites are too poor to steer a search.
    if model.is_serving_free() && model.mandatory_clients().next().is_some() {
        store.best().into_iter().for_each(|best| store.hint(best.plan));
    }
}

fn open_sites(model: &Model, rules: &SiteRules, tally: &mut Tally, stop: &Stop) {
    if model.is_minimax {
        return open_farthest_first(model, tally, stop);
    }
    if model.layer.has_absent_pairs() {
        open_cover(model, tally, stop);
    }
    open_spread_out(model, rules, tally, stop);
}
