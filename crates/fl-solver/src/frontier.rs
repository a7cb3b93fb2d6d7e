//! The nodes still to be explored, and the bound that they leave.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Past about this many bytes of waiting nodes, the search goes depth first.
const MEMORY_LIMIT: usize = 1 << 30;

const MANY_NODES: usize = 20_000;

/// A part of a search space.
pub(crate) trait Pending: Send + 'static {
    /// What only proving can make.
    type Bound: Copy + PartialEq + Into<f64>;
    /// The bound that is true of any part.
    const NO_BOUND: Self::Bound;

    fn bound(&self) -> Self::Bound;
    fn bytes(&self) -> usize;
}

/// Orders the lowest bound first, and the newest among equals.
struct Waiting<Node>(Node, u64);

impl<Node: Pending> Ord for Waiting<Node> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound().into().total_cmp(&self.0.bound().into()).then(self.1.cmp(&other.1))
    }
}

impl<Node: Pending> PartialOrd for Waiting<Node> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Node: Pending> PartialEq for Waiting<Node> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<Node: Pending> Eq for Waiting<Node> {}

/// Every part of the search space is waiting here, held by a worker, or closed.
pub(crate) struct Frontier<Node: Pending> {
    waiting: BinaryHeap<Waiting<Node>>,
    overflow: Vec<Node>,
    /// The bounds of the nodes that workers hold.
    held: Vec<Node::Bound>,
    /// The lowest bound of any closed part.
    closed: f64,
    /// A bound on all the parts that are not closed.
    floor: f64,
    pushed: u64,
}

impl<Node: Pending> Frontier<Node> {
    /// The whole search space starts out held, with no bound.
    pub(crate) fn new() -> Self {
        Self {
            waiting: BinaryHeap::new(),
            overflow: Vec::new(),
            held: vec![Node::NO_BOUND],
            closed: f64::INFINITY,
            floor: f64::NEG_INFINITY,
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
            if node.bound().into() < cutoff {
                self.hold(node.bound());
                return Some(node);
            }
            self.close(node.bound());
        }
    }

    pub(crate) fn hold(&mut self, bound: Node::Bound) {
        self.held.push(bound);
    }

    pub(crate) fn release(&mut self, bound: Node::Bound) {
        if let Some(position) = self.held.iter().position(|&held| held == bound) {
            self.held.swap_remove(position);
        }
    }

    pub(crate) fn close(&mut self, bound: Node::Bound) {
        self.closed = self.closed.min(bound.into());
    }

    /// `bound` must hold for every part that is not closed.
    pub(crate) fn raise_floor(&mut self, bound: Node::Bound) {
        self.floor = self.floor.max(bound.into());
    }

    /// A bound on the parts still to be searched; infinite if there are none.
    pub(crate) fn open_bound(&self) -> f64 {
        self.least_bound().max(self.floor)
    }

    /// The lowest of their own bounds.
    pub(crate) fn least_bound(&self) -> f64 {
        let best = self.waiting.peek().map(|waiting| &waiting.0);
        let queued = best.into_iter().chain(&self.overflow).map(Node::bound);
        queued.chain(self.held.iter().copied()).map(Into::into).fold(f64::INFINITY, f64::min)
    }

    /// The lowest bound of the parts that have been dropped, unless they were empty.
    pub(crate) fn closed_bound(&self) -> f64 {
        self.closed
    }
}

impl<Node: Pending> Drop for Frontier<Node> {
    /// Freeing a large tree takes up to a second, which the answer should not wait for.
    fn drop(&mut self) {
        if self.waiting.len() > MANY_NODES {
            let nodes = (std::mem::take(&mut self.waiting), std::mem::take(&mut self.overflow));
            rayon::spawn(move || drop(nodes));
        }
    }
}
