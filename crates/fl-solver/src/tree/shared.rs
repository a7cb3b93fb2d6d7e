//! What the workers of one tree share.

use std::sync::Mutex;

use fl_search::lock;

use super::audit::holds_known;
use super::node::Node;
use crate::bound::{Bound, Proof};
use crate::branching::PseudoCosts;
use crate::context::Context;
use crate::frontier::Frontier;
use crate::rules::Decisions;

pub(super) struct Tree<'a> {
    pub(super) context: &'a Context<'a>,
    frontier: Mutex<Frontier<Node>>,
    pub(super) pseudo_costs: Mutex<PseudoCosts>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let pseudo_costs = Mutex::new(PseudoCosts::new(context.layout.facility_count()));
        Self { context, frontier: Mutex::new(Frontier::new()), pseudo_costs }
    }

    /// Changes the frontier, and publishes the bounds that it then has.
    pub(super) fn update<T>(&self, change: impl FnOnce(&mut Frontier<Node>) -> T) -> T {
        let mut frontier = lock(&self.frontier);
        let result = change(&mut frontier);
        let open = frontier.open_bound();
        self.context.publish_bounds(open, open.min(frontier.closed_bound()));
        result
    }

    /// Drops a part of the search space if its bound allows that.
    pub(super) fn closes(&self, bound: Bound) -> bool {
        let is_closed = bound.value() >= self.context.cutoff();
        if is_closed {
            self.update(|frontier| frontier.close(bound));
        }
        is_closed
    }

    /// Reduced-cost fixing.
    pub(super) fn fix(&self, decisions: &mut Decisions, proof: &Proof) {
        let was_held = holds_known(self.context, decisions);
        if let Some(dropped) = proof.fix(decisions, self.context.cutoff()) {
            let is_lost = |_: &_| was_held && !holds_known(self.context, decisions);
            self.context.store.audit("fixing by reduced cost", dropped.value(), is_lost);
            self.update(|frontier| frontier.close(dropped));
        }
    }

    /// Learns from the branch that made `node`, now that it has this bound. Returns the bound's
    /// value, as far as it matters.
    pub(super) fn learn(&self, node: &mut Node, bound: f64) -> f64 {
        let reached = bound.min(self.context.cutoff());
        if let Some(origin) = node.origin.take() {
            lock(&self.pseudo_costs).record(origin, reached);
        }
        reached
    }
}
