//! Add, drop and swap on the warm kernel, in the order of the moves' estimates.

use fl_model::State;
use rand::seq::IndexedRandom;

use super::guide::Guide;
use super::moves::{Move, Neighbourhood};
use super::planner::Planner;
use super::supplier_moves::supplier_moves;
use crate::rules::Tally;

/// After this many moves that the kernel refutes, the estimates are made afresh.
const MOST_FAILURES: usize = 12;

/// A kick's moves may each lose this share of what a mean site costs.
const KICK_LOSS: f64 = 0.2;

/// Improves the set that the allocator holds, which costs `cost`, until no move that is tried helps.
pub(super) fn descend(planner: &mut Planner, guide: &Guide, mut cost: f64) {
    let mut open = planner.allocator.open().to_vec();
    let mut tally = Tally::new(&planner.layout.rules, &open);
    loop {
        let (before, mut failures) = (cost, 0);
        planner.allocator.checkpoint();
        for step in list_moves(planner, guide, &tally, -1e-9 * cost.abs()) {
            let Some(next) = step.applied_to(&open, &tally) else { continue };
            if guide.proof.least_cost(&next) >= cost || !planner.is_new(&next) {
                continue;
            }
            match planner.allocator.solve(&next, cost).cost() {
                Some(next_cost) if next_cost < cost - 1e-12 * cost.abs() => {
                    (open, cost) = (next, next_cost);
                    step.make(&mut tally);
                    planner.allocator.checkpoint();
                }
                _ => {
                    planner.allocator.rollback();
                    failures += 1;
                }
            }
            if failures >= MOST_FAILURES || planner.must_stop() {
                break;
            }
        }
        if cost < before {
            planner.offer_flows(cost);
        }
        if cost == before || planner.must_stop() {
            return;
        }
    }
}

/// Makes a few moves that hurt little, from the best plan, and descends from there.
pub(super) fn kick(planner: &mut Planner, guide: &Guide, strength: usize) {
    let Some(cost) = planner.load_best() else { return };
    let mut open = planner.allocator.open().to_vec();
    let mut tally = Tally::new(&planner.layout.rules, &open);
    let mut moves =
        list_moves(planner, guide, &tally, KICK_LOSS * cost.abs() / open.len().max(1) as f64);
    moves.truncate(4 * strength * open.len().max(4));
    for &step in moves.sample(&mut planner.rng, strength) {
        if let Some(next) = step.applied_to(&open, &tally) {
            open = next;
            step.make(&mut tally);
        }
    }
    if let Some(cost) = planner.try_set(&open, f64::INFINITY).cost() {
        descend(planner, guide, cost);
    }
}

/// The moves from the allocator's set that have an estimate below `limit`, best first.
fn list_moves(planner: &mut Planner, guide: &Guide, tally: &Tally, limit: f64) -> Vec<Move> {
    let (layout, Some(duals)) = (planner.layout, planner.allocator.duals()) else {
        return Vec::new();
    };
    let is_closed = |&facility: &usize| {
        guide.decisions.states[facility] != State::Closed && !tally.is_open(facility)
    };
    let closed: Vec<usize> = layout.rules.sites.members.clone().filter(is_closed).collect();
    let mut neighbourhood = Neighbourhood::new(layout, tally, &duals);
    let mut moves = neighbourhood.moves(&closed, limit);
    planner.own_work += neighbourhood.work;
    let closed: Vec<usize> = layout.rules.suppliers.members.clone().filter(is_closed).collect();
    moves.extend(supplier_moves(planner, tally, &closed, limit).into_iter().flatten());
    moves.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
    moves
}
