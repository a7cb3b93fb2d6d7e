//! From an average opening of each facility, or from a user's plan, to a set that is worth trying.

use fl_core::Plan;

use super::planner::Planner;
use super::repair::{Preferences, keep_rules, try_with_repairs};
use crate::bound::Proof;
use crate::rules::{Scope, State, nearest_allowed};

/// The set within `scope` that keeps the rules on sites and differs least from `opening`. Repairs
/// may change whatever `states` leaves free.
pub(super) fn round(
    planner: &Planner,
    scope: &Scope,
    states: &[State],
    opening: &[f32],
) -> Option<Vec<usize>> {
    keep_rules(planner, &nearest_allowed(&planner.model.rules, scope, opening), states, opening)
}

/// Tries the set nearest to `opening`, unless `proof` shows that it cannot be better.
pub(super) fn try_opening(
    planner: &mut Planner,
    scope: &Scope,
    states: &[State],
    opening: &[f32],
    proof: &Proof,
) {
    let incumbent = &planner.context.incumbent;
    planner.own_work += 20 * opening.len() as u64;
    let Some(open) = round(planner, scope, states, opening) else { return };
    if proof.least_cost(&open) < incumbent.cutoff() && planner.is_new(&open) {
        let preferences = Preferences { states, opening, values: proof.values() };
        try_with_repairs(planner, open, preferences, incumbent.cost());
    }
}

/// Tries the facilities of `start`, whether or not its plan keeps every rule. Returns whether they,
/// or others near them, work.
pub(super) fn try_start(
    planner: &mut Planner,
    scope: &Scope,
    states: &[State],
    start: &Plan,
) -> bool {
    let model = planner.model;
    let mut opening = vec![0.0; model.facility_count()];
    model.facilities_of(start).into_iter().for_each(|facility| opening[facility] = 1.0);
    let preferences = Preferences { states, opening: &opening, values: &model.fixed_costs };
    let open = round(planner, scope, states, &opening);
    open.and_then(|open| try_with_repairs(planner, open, preferences, f64::INFINITY)).is_some()
}
