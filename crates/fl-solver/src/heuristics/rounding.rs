//! From an average opening of each facility, or from a user's plan, to a set that is worth trying.

use fl_core::Plan;
use fl_model::State;

use super::planner::Planner;
use super::repair::{Preferences, keep_rules, try_with_repairs};
use crate::bound::Proof;
use crate::rules::{Scope, nearest_allowed};

/// The set within `scope` that keeps the rules on sites and differs least from `opening`. Repairs
/// may change whatever `states` leaves free.
pub(super) fn round(
    planner: &Planner,
    scope: &Scope,
    states: &[State],
    opening: &[f32],
) -> Option<Vec<usize>> {
    keep_rules(planner, &nearest_allowed(&planner.layout.rules, scope, opening), states, opening)
}

/// Tries the set nearest to `opening`, unless `proof` shows that it cannot be better.
pub(super) fn try_opening(
    planner: &mut Planner,
    scope: &Scope,
    states: &[State],
    opening: &[f32],
    proof: &Proof,
) {
    let store = planner.context.store;
    planner.own_work += 20 * opening.len() as u64;
    let Some(open) = round(planner, scope, states, opening) else { return };
    if proof.least_cost(&open) < planner.context.cutoff() && planner.is_new(&open) {
        let preferences = Preferences { states, opening, values: proof.values() };
        try_with_repairs(planner, open, preferences, store.cost());
    }
}

/// Tries the facilities of `start`, whether or not its plan keeps every rule. Returns their split
/// cost, or that of others near them, if any work.
pub(super) fn try_start(planner: &mut Planner, start: &Plan) -> Option<f64> {
    let (layout, states) = (planner.layout, &mut planner.layout.model.states.clone());
    let scope = Scope::new(&layout.rules, states)?;
    let mut opening = vec![0.0; layout.facility_count()];
    layout.model.facilities_of(start).into_iter().for_each(|facility| opening[facility] = 1.0);
    let preferences = Preferences { states, opening: &opening, values: &layout.model.costs };
    let open = round(planner, &scope, states, &opening);
    open.and_then(|open| try_with_repairs(planner, open, preferences, f64::INFINITY))
}
