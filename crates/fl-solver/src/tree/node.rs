use std::sync::Arc;

use crate::bound::{Bound, Prices};
use crate::branching::Origin;
use crate::frontier::Pending;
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

impl Pending for Node {
    type Bound = Bound;
    const NO_BOUND: Bound = Bound::NONE;

    fn bound(&self) -> Bound {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.prices.bytes()
            + size_of_val(&*self.decisions.states)
            + size_of_val(&*self.decisions.pairs)
    }
}

impl Node {
    /// The part of this node that keeps `decisions`.
    pub(super) fn child(&self, decisions: Decisions, origin: Option<Origin>) -> Self {
        Self { bound: self.bound, decisions, prices: Arc::clone(&self.prices), origin }
    }
}
