//! Bounds that need no search, and so count from the start.

use fl_core::{Objective, Problem};

use crate::model::Model;
use crate::rules::{Scope, Selection, SiteRules};

/// What the figures' signs alone prove, with nothing measured.
pub(crate) fn bound_at_sight(problem: &Problem) -> f64 {
    let is_free_of_gains = || {
        let suppliers = problem.suppliers().iter().map(|supplier| supplier.unit_cost());
        let sites = problem.sites().iter().flat_map(|site| [site.fixed_cost(), site.unit_cost()]);
        let penalties = problem.clients().iter().filter_map(|client| client.penalty());
        let inbound = problem.inbound().into_iter();
        inbound.chain([problem.distances()]).all(|distances| distances.geometry().is_some())
            && suppliers.chain(sites).chain(penalties).all(|figure| figure >= 0.0)
    };
    match problem.objective() {
        Objective::FewestSites => SiteRules::fewest_sites(problem) as f64,
        Objective::Coverage => 0.0,
        Objective::Cost | Objective::Center if is_free_of_gains() => 0.0,
        _ => f64::NEG_INFINITY,
    }
}

/// Each client at its cheapest, and the cheapest facilities that keep each tier's rules. No prices
/// cancel in it, so unlike the relaxation it can prove an optimum of exactly zero.
pub(crate) fn bound_at_zero_prices(model: &Model) -> f64 {
    let (rules, mut states) = (&model.rules, model.rules.initial_states.clone());
    Scope::new(rules, &mut states).map_or(f64::INFINITY, |scope| {
        // Nothing is enough, so no time goes into whole items.
        let enough = f64::NEG_INFINITY;
        model.clients.base_total
            + Selection::default().prove(rules, &scope, &model.fixed_costs, enough).0
    })
}
