//! One node: bound it, try a plan, fix what the bound allows, and branch.

use super::Node;
use crate::bound::Effort;
use crate::incumbent::lock;
use crate::scope::{Decisions, State};
use crate::worker::Worker;

pub(super) const NODE_EFFORT: Effort =
    Effort { iterations: 30, boldness: 2.0, caution: 0.94, novelty: 0.1, is_impatient: true };

impl Worker<'_> {
    /// Closes `node`, or returns the two that replace it, the more promising first.
    pub(super) fn explore(&mut self, mut node: Node) -> Option<[Node; 2]> {
        loop {
            if !self.relaxation.restrict(&mut node.decisions) || self.closes(node.bound) {
                return None;
            }
            if self.relaxation.scope.free.is_empty() && self.closes_leaf(&node) {
                return None;
            }
            self.volume.start(&mut self.relaxation, &node.prices, NODE_EFFORT);
            let proved = self.climb(NODE_EFFORT);
            if let Some(origin) = node.origin.take() {
                let reached = proved.min(self.search.incumbent.cutoff());
                lock(&self.search.pseudo_costs).record(origin, reached);
            }
            node.bound = node.bound.max(proved);
            if self.closes(node.bound) {
                return None;
            }
            self.try_rounding_if_due(&node.decisions);
            if self.closes(node.bound) {
                return None;
            }
            self.fix_sites(&mut node.decisions, proved);
            node.prices = self.volume.prices.clone().into();
            if let Some(children) = self.branch(&mut node, proved) {
                return Some(children);
            }
        }
    }

    /// Drops a part of the search space if its bound allows that.
    pub(super) fn closes(&self, bound: f64) -> bool {
        let is_closed = bound >= self.search.incumbent.cutoff();
        if is_closed {
            lock(&self.search.frontier).close(bound);
        }
        is_closed
    }

    /// With every site fixed, split demand leaves a transportation problem, which the kernel
    /// settles. Should its bound fall short, that stays in the final bound.
    fn closes_leaf(&mut self, node: &Node) -> bool {
        if self.model.is_single && !node.decisions.pairs.is_empty() {
            return self.closes_if_all_assigned(node);
        }
        let open = self.relaxation.scope.open.clone();
        let bound = self.planner.settle(&open, &mut self.rng).max(node.bound);
        if self.model.is_single {
            return self.closes(bound) || self.closes_if_all_assigned(node);
        }
        lock(&self.search.frontier).close(bound);
        true
    }

    /// Fixes each site whose other state would lift `proved`, the relaxation's present bound, to
    /// the cutoff.
    pub(super) fn fix_sites(&self, decisions: &mut Decisions, proved: f64) {
        let (cutoff, mut least_dropped) = (self.search.incumbent.cutoff(), f64::INFINITY);
        for regret in &self.relaxation.selection.regrets {
            if proved + regret.rise >= cutoff {
                decisions.states[regret.site] = State::fixed(!regret.is_open);
                least_dropped = least_dropped.min(proved + regret.rise);
            }
        }
        lock(&self.search.frontier).close(least_dropped);
    }
}
