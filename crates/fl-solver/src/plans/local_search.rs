//! Add, drop and swap on the warm kernel, in the order of the moves' estimates.

use rand::seq::IndexedRandom;

use super::moves::{Move, Survey};
use super::planner::Trial;
use crate::scope::State;
use crate::tree::Root;
use crate::worker::Worker;

/// After this many moves that the kernel refutes, the estimates are made afresh.
const MOST_FAILURES: usize = 12;

impl Worker<'_> {
    /// Improves the sites that the kernel holds, which cost `cost`, until no move that is tried
    /// helps.
    pub(super) fn descend(&mut self, root: &Root, mut cost: f64) {
        let mut open = self.planner.open_sites();
        loop {
            let before = cost;
            self.planner.transport.checkpoint();
            let moves = self.list_moves(root, &open, -1e-9 * cost.abs());
            let mut failures = 0;
            for step in moves {
                let Some(next) = apply(self.model, &open, step) else { continue };
                if root.least_cost(&next) >= cost || !self.planner.is_new(&next) {
                    continue;
                }
                match self.planner.solve_flows(&next) {
                    Trial::Costs(next_cost) if next_cost < cost - 1e-12 * cost.abs() => {
                        (open, cost) = (next, next_cost);
                        self.planner.transport.checkpoint();
                    }
                    _ => {
                        self.planner.transport.rollback();
                        failures += 1;
                    }
                }
                if failures >= MOST_FAILURES || self.must_stop() {
                    break;
                }
            }
            if cost < before {
                self.planner.offer(&open, cost, &mut self.rng);
            }
            if cost == before || self.must_stop() {
                return;
            }
        }
    }

    /// Makes a few moves that hurt little, from the best plan, and descends from there.
    pub(super) fn kick(&mut self, root: &Root, strength: usize) {
        let Some(best) = self.search.incumbent.best() else { return };
        let mut open = best.plan.open().to_vec();
        if !matches!(self.planner.solve_flows(&open), Trial::Costs(_)) {
            return;
        }
        let mut moves =
            self.list_moves(root, &open, 0.2 * best.cost.abs() / open.len().max(1) as f64);
        moves.truncate(4 * strength * open.len().max(4));
        for &step in moves.sample(&mut self.rng, strength) {
            open = apply(self.model, &open, step).unwrap_or(open);
        }
        if let Trial::Costs(cost) = self.planner.try_sites(&open, &mut self.rng) {
            self.descend(root, cost);
        }
    }

    /// The kernel must hold the flows for `open`.
    fn list_moves(&mut self, root: &Root, open: &[usize], limit: f64) -> Vec<Move> {
        let states = &root.decisions.states;
        let is_closed =
            |&site: &usize| states[site] != State::Closed && !self.planner.transport.is_open(site);
        let closed: Vec<usize> = (0..states.len()).filter(is_closed).collect();
        let Some(flows) = self.planner.transport.solve(self.search.brief.stop).flows() else {
            return Vec::new();
        };
        let site_prices: Vec<f64> = open.iter().map(|&site| flows.site_price(site)).collect();
        let mut survey = Survey::new(self.model, &self.model.initial_states, open, &site_prices);
        let moves = survey.moves(&closed, limit);
        self.planner.effort += survey.effort;
        moves
    }
}

/// The sites after `step`, unless an earlier move has made it impossible.
fn apply(model: &crate::model::Model, open: &[usize], step: Move) -> Option<Vec<usize>> {
    let mut next = open.to_vec();
    if let Some(dropped) = step.drop {
        next.swap_remove(open.iter().position(|&site| site == dropped)?);
    }
    if let Some(added) = step.add {
        next.push(Some(added).filter(|added| !open.contains(added))?);
    }
    let cover = next.iter().map(|&site| model.sites[site].cover).sum();
    ((model.min_open..=model.max_open).contains(&next.len()) && model.is_covered_by(cover))
        .then_some(next)
}
