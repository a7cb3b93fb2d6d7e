use std::sync::Arc;

use crate::bound::{Bound, Prices};
use crate::rules::Decisions;

/// A part of the search space.
#[derive(Clone)]
pub(super) struct Node {
    pub(super) bound: Bound,
    pub(super) decisions: Decisions,
    /// Where its bounding starts.
    pub(super) prices: Arc<Prices>,
    pub(super) origin: Option<Origin>,
}

/// The branch that made a node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origin {
    pub(super) facility: usize,
    pub(super) is_open: bool,
    /// How far the branch moved the facility's average opening.
    pub(super) change: f64,
    pub(super) parent_bound: f64,
}

impl Node {
    pub(super) fn bytes(&self) -> usize {
        self.prices.bytes()
            + size_of_val(&*self.decisions.states)
            + size_of_val(&*self.decisions.pairs)
    }

    /// The part of this node that keeps `decisions`.
    pub(super) fn child(&self, decisions: Decisions, origin: Option<Origin>) -> Self {
        Self { bound: self.bound, decisions, prices: Arc::clone(&self.prices), origin }
    }
}
