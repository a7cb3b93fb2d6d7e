//! The nodes still to be explored, and the bound that they leave.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::node::Node;
use crate::bound::Bound;

/// Past about this many bytes of waiting nodes, the search goes depth first.
const MEMORY_LIMIT: usize = 1 << 30;

const MANY_NODES: usize = 20_000;

/// Orders the lowest bound first, and the newest among equals.
struct Waiting(Node, u64);

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.value().total_cmp(&self.0.bound.value()).then(self.1.cmp(&other.1))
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
pub(super) struct Frontier {
    waiting: BinaryHeap<Waiting>,
    overflow: Vec<Node>,
    /// The bounds of the nodes that workers hold.
    held: Vec<Bound>,
    /// The lowest bound of any closed part.
    closed: f64,
    pushed: u64,
}

impl Frontier {
    /// The whole search space starts out held, with no bound.
    pub(super) fn new() -> Self {
        Self {
            waiting: BinaryHeap::new(),
            overflow: Vec::new(),
            held: vec![Bound::NONE],
            closed: f64::INFINITY,
            pushed: 0,
        }
    }

    pub(super) fn push(&mut self, node: Node) {
        self.pushed += 1;
        if self.waiting.len() * node.bytes() > MEMORY_LIMIT {
            self.overflow.push(node);
        } else {
            self.waiting.push(Waiting(node, self.pushed));
        }
    }

    /// Hands out the next node below `cutoff`, which counts as held until it is released.
    pub(super) fn take(&mut self, cutoff: f64) -> Option<Node> {
        loop {
            let node = self.overflow.pop().or_else(|| Some(self.waiting.pop()?.0))?;
            if node.bound.value() < cutoff {
                self.hold(node.bound);
                return Some(node);
            }
            self.close(node.bound);
        }
    }

    pub(super) fn hold(&mut self, bound: Bound) {
        self.held.push(bound);
    }

    pub(super) fn release(&mut self, bound: Bound) {
        if let Some(position) = self.held.iter().position(|&held| held == bound) {
            self.held.swap_remove(position);
        }
    }

    pub(super) fn close(&mut self, bound: Bound) {
        self.closed = self.closed.min(bound.value());
    }

    /// The lowest bound of the parts still to be searched; infinite if there are none.
    pub(super) fn open_bound(&self) -> f64 {
        let best = self.waiting.peek().map(|waiting| &waiting.0);
        let queued = best.into_iter().chain(&self.overflow).map(|node| node.bound);
        queued.chain(self.held.iter().copied()).map(Bound::value).fold(f64::INFINITY, f64::min)
    }

    /// The lowest bound of the parts that have been dropped, unless they were empty.
    pub(super) fn closed_bound(&self) -> f64 {
        self.closed
    }
}

impl Drop for Frontier {
    /// Freeing a large tree takes up to a second, which the answer should not wait for.
    fn drop(&mut self) {
        if self.waiting.len() > MANY_NODES {
            let nodes = (std::mem::take(&mut self.waiting), std::mem::take(&mut self.overflow));
            rayon::spawn(move || drop(nodes));
        }
    }
}
