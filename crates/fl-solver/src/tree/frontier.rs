//! The nodes still to be explored, and the bound that they leave.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::branching::Origin;
use crate::bound::Prices;
use crate::scope::Decisions;

/// Past about this many bytes of waiting nodes, the search goes depth first.
const MEMORY_LIMIT: usize = 1 << 30;

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) bound: f64,
    pub(crate) decisions: Decisions,
    pub(crate) prices: Arc<Prices>,
    pub(crate) origin: Option<Origin>,
}

impl Node {
    fn bytes(&self) -> usize {
        size_of_val(&*self.prices.clients)
            + size_of_val(&*self.prices.loads)
            + size_of_val(&*self.decisions.states)
            + size_of_val(&*self.decisions.pairs)
    }
}

/// Orders the lowest bound first, and the newest among equals.
struct Waiting(Node, u64);

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.total_cmp(&self.0.bound).then(self.1.cmp(&other.1))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}

/// Every part of the search space is waiting here, held by a worker, or closed.
pub(crate) struct Frontier {
    waiting: BinaryHeap<Waiting>,
    overflow: Vec<Node>,
    /// The bounds of the nodes that workers hold.
    held: Vec<f64>,
    /// The lowest bound of any closed part.
    closed: f64,
    pushed: u64,
}

impl Frontier {
    /// The whole search space starts out held, with no bound.
    pub(crate) fn new() -> Self {
        Self {
            waiting: BinaryHeap::new(),
            overflow: Vec::new(),
            held: vec![f64::NEG_INFINITY],
            closed: f64::INFINITY,
            pushed: 0,
        }
    }

    pub(crate) fn push(&mut self, node: Node) {
        self.pushed += 1;
        if self.waiting.len() * node.bytes() > MEMORY_LIMIT {
            self.overflow.push(node);
        } else {
            self.waiting.push(Waiting(node, self.pushed));
        }
    }

    /// Hands out the next node below `cutoff`, which counts as held until it is released.
    pub(crate) fn take(&mut self, cutoff: f64) -> Option<Node> {
        loop {
            let node = self.overflow.pop().or_else(|| Some(self.waiting.pop()?.0))?;
            if node.bound < cutoff {
                self.hold(node.bound);
                return Some(node);
            }
            self.close(node.bound);
        }
    }

    pub(crate) fn hold(&mut self, bound: f64) {
        self.held.push(bound);
    }

    pub(crate) fn release(&mut self, bound: f64) {
        if let Some(position) = self.held.iter().position(|&held| held == bound) {
            self.held.swap_remove(position);
        }
    }

    pub(crate) fn close(&mut self, bound: f64) {
        self.closed = self.closed.min(bound);
    }

    /// The lowest bound of the parts still to be searched; infinite if there are none.
    pub(crate) fn open_bound(&self) -> f64 {
        let best = self.waiting.peek().map(|waiting| &waiting.0);
        let queued = best.into_iter().chain(&self.overflow).map(|node| node.bound);
        queued.chain(self.held.iter().copied()).fold(f64::INFINITY, f64::min)
    }

    /// A bound on every plan. It is infinite once every part has proved empty.
    pub(crate) fn bound(&self) -> f64 {
        self.open_bound().min(self.closed)
    }
}
