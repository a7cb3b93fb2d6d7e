//! Adds, drops and swaps of suppliers, priced with the sites' loads as they are.

use fl_core::Plan;
use fl_model::State;

use super::moves::Move;
use super::planner::Planner;
use crate::allocation::{InboundFlows, loads_of};
use crate::rules::Tally;

/// The moves from the allocator's set that open none but `closed`, and change its cost by less than
/// `limit`. Moving loads too could only gain more.
pub(super) fn supplier_moves(
    planner: &mut Planner,
    tally: &Tally,
    closed: &[usize],
    limit: f64,
) -> Option<Vec<Move>> {
    let layout = planner.layout;
    let is_droppable =
        |&k: &usize| tally.is_open(k) && layout.rules.initial_states[k] == State::Free;
    let droppable: Vec<usize> =
        layout.rules.suppliers.members.clone().filter(is_droppable).collect();
    (!closed.is_empty() || !droppable.is_empty()).then_some(())?;
    let loads = loads_of(layout.layer, &Plan::new([], planner.allocator.assignments()?));
    let mut open = planner.allocator.open().to_vec();
    open.retain(|&facility| !layout.rules.is_site(facility));
    let work_per_set = 2000 + 300 * loads.len() as u64;
    let mut flows = InboundFlows::new(layout.model.supply.as_ref()?, loads).ok()?;
    let mut cost_of = |open: &[usize]| {
        planner.own_work += work_per_set;
        Some(layout.fixed_cost_of(open) + flows.cost(&layout.model.by_tier(open).1)?)
    };
    let (before, mut moves) = (cost_of(&open)?, Vec::new());
    let or_none =
        |suppliers: &[usize]| suppliers.iter().copied().map(Some).chain([None]).collect::<Vec<_>>();
    for drop in or_none(&droppable) {
        for add in or_none(closed).into_iter().filter(|add| add.or(drop).is_some()) {
            let step = Move { add, drop, estimate: 0.0 };
            let estimate = step
                .applied_to(&open, tally)
                .and_then(|next| cost_of(&next))
                .map(|after| after - before);
            moves.extend(
                estimate
                    .filter(|&estimate| estimate < limit)
                    .map(|estimate| Move { estimate, ..step }),
            );
        }
    }
    Some(moves)
}
