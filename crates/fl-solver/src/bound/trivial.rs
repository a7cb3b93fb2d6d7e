//! Bounds that need no search, and so count from the start.

use fl_model::Model;

use crate::layout::Layout;
use crate::rules::{Scope, Selection, SiteRules};

/// What the cheapest facilities cost, if the signs of the other figures show that they add to it.
pub(crate) fn bound_at_sight(model: &Model, rules: &SiteRules) -> f64 {
    let (layer, is_measured) = (&model.layer, model.layer.distances().geometry().is_some());
    let mut inbound = model.supply.iter().flat_map(|supply| supply.costs.iter().flatten());
    let is_free_of_gains = layer.demands().iter().all(|demand| {
        demand.penalty >= 0.0 && (demand.rate == 0.0 || (demand.rate > 0.0 && is_measured))
    }) && layer.bins().iter().all(|bin| bin.unit_cost >= 0.0)
        && inbound.all(|&cost| cost >= 0.0)
        && (is_measured || !model.is_minimax);
    if is_free_of_gains { least_fixed_cost(model, rules) } else { f64::NEG_INFINITY }
}

/// Each client at its cheapest, and the cheapest facilities. No prices cancel in it, so unlike the
/// relaxation it can prove an optimum of exactly zero.
pub(crate) fn bound_at_zero_prices(layout: &Layout) -> f64 {
    layout.clients.base_total + least_fixed_cost(layout.model, &layout.rules)
}

/// Under each tier's own rules.
fn least_fixed_cost(model: &Model, rules: &SiteRules) -> f64 {
    // Nothing is enough, so no time goes into whole items.
    let prove =
        |scope| Selection::default().prove(rules, &scope, &model.costs, f64::NEG_INFINITY).0;
    Scope::new(rules, &mut model.states.clone()).map_or(f64::INFINITY, prove)
}
