//! The tree: each worker takes the open node of least bound, and plunges from it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::branching::{Branch, Choice, Pseudocosts, any_split};
use super::domain::Change;
use super::relaxation::Relaxation;
use crate::simplex::Basis;

/// Open nodes keep their bases until these hold this many rows in all.
const MOST_STORED_ROWS: usize = 30_000_000;

/// The cuts that a node may add.
const NODE_CUTS: usize = 20;

/// Cuts get this share of a worker's work in the tree.
const CUT_SHARE: f64 = 0.25;

/// The changes from the root to a node, the last first.
struct Path {
    changes: Vec<Change>,
    parent: Option<Arc<Path>>,
}

impl Drop for Path {
    /// A recursive drop of a deep path would overflow the stack.
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut path) = parent.and_then(Arc::into_inner) {
            parent = path.parent.take();
        }
    }
}

#[derive(Clone)]
struct Node {
    bound: f64,
    path: Option<Arc<Path>>,
    /// The branch that made it, and its parent's estimate.
    origin: Option<(Branch, f64)>,
    basis: Option<Arc<Basis>>,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

struct Open {
    nodes: BinaryHeap<Node>,
    /// The bounds of the nodes that workers hold, and so may add to.
    held: Vec<f64>,
    /// The least bound of anything that a worker has given up.
    discarded: f64,
}

pub(super) struct Frontier {
    open: Mutex<Open>,
    changed: Condvar,
}

impl Frontier {
    pub(super) fn new(bound: f64) -> Self {
        let nodes = [Node { bound, path: None, origin: None, basis: None }].into();
        let open = Open { nodes, held: Vec::new(), discarded: f64::INFINITY };
        Self { open: Mutex::new(open), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Open> {
        fl_search::lock(&self.open)
    }

    /// The least bound of any node, whether open, held or given up.
    pub(super) fn bound(&self) -> f64 {
        let open = self.lock();
        let bounds = open.nodes.peek().map(|node| &node.bound).into_iter().chain(&open.held);
        bounds.copied().fold(open.discarded, f64::min)
    }

    pub(super) fn is_exhausted(&self) -> bool {
        let open = self.lock();
        open.nodes.is_empty() && open.held.is_empty()
    }

    fn push(&self, mut node: Node, rows: usize) {
        let mut open = self.lock();
        node.basis.take_if(|_| open.nodes.len() * rows > MOST_STORED_ROWS);
        open.nodes.push(node);
        self.changed.notify_one();
    }

    fn take(&self) -> Option<(Node, Holding<'_>)> {
        let is_awaited = |open: &mut Open| open.nodes.is_empty() && !open.held.is_empty();
        let waiting = self.changed.wait_while(self.lock(), is_awaited);
        let mut open = waiting.unwrap_or_else(PoisonError::into_inner);
        let node = open.nodes.pop()?;
        open.held.push(node.bound);
        let holding = Holding { frontier: self, bound: node.bound, discarded: node.bound };
        Some((node, holding))
    }
}

/// Counts a node as held until this is dropped, even by a panic.
struct Holding<'a> {
    frontier: &'a Frontier,
    bound: f64,
    discarded: f64,
}

impl Drop for Holding<'_> {
    fn drop(&mut self) {
        let mut open = self.frontier.lock();
        if let Some(at) = open.held.iter().position(|&bound| bound == self.bound) {
            open.held.swap_remove(at);
        }
        open.discarded = open.discarded.min(self.discarded);
        self.frontier.changed.notify_all();
    }
}

/// What one thread has learnt in the tree.
pub(super) struct Worker {
    pseudocosts: Pseudocosts,
    /// The work that cuts may still take.
    cut_allowance: f64,
}

impl Worker {
    pub(super) fn new(width: usize) -> Self {
        Self { pseudocosts: Pseudocosts::new(width), cut_allowance: 0.0 }
    }

    /// Plunges from open nodes for about `work`, and returns the nodes explored. Before and after,
    /// the relaxation's domain is the root's.
    pub(super) fn explore(
        &mut self,
        relaxation: &mut Relaxation,
        frontier: &Frontier,
        work: u64,
    ) -> u64 {
        let (root, start, mut nodes) = (relaxation.domain.mark(), relaxation.work(), 0);
        let is_past = |relaxation: &Relaxation, work: u64| {
            relaxation.work() - start >= work || relaxation.context.stop.is_due()
        };
        while !is_past(relaxation, work) {
            let Some((node, mut holding)) = frontier.take() else { break };
            let mut next = Self::go_to(relaxation, &node).then_some(node);
            while let Some(node) = next.take() {
                nodes += 1;
                let Some([first, second]) = self.expand(relaxation, node) else { break };
                let rows = relaxation.simplex.rows().len();
                frontier.push(second, rows);
                match is_past(relaxation, 4 * work) {
                    true => frontier.push(first, rows),
                    false => next = Some(first),
                }
            }
            relaxation.domain.undo(root);
            holding.discarded = relaxation.discarded;
        }
        nodes
    }

    /// Returns whether the node is still worth a look.
    fn go_to(relaxation: &mut Relaxation, node: &Node) -> bool {
        if node.bound >= relaxation.context.cutoff() {
            relaxation.discard(node.bound);
            return false;
        }
        if let Some(basis) = &node.basis {
            relaxation.simplex.restore(basis);
        }
        let paths = std::iter::successors(node.path.as_deref(), |path| path.parent.as_deref());
        let mut changes = paths.flat_map(|path| &path.changes);
        let is_possible = changes.all(|&change| relaxation.domain.narrow(change));
        relaxation.domain.assume_propagated();
        is_possible
    }

    /// The children of a node whose parent's bounds are in place; `None` if it is closed.
    fn expand(&mut self, relaxation: &mut Relaxation, node: Node) -> Option<[Node; 2]> {
        let (mark, before) = (relaxation.domain.mark(), relaxation.work());
        let split = self.settle(relaxation, &node);
        self.cut_allowance += CUT_SHARE * (relaxation.work() - before) as f64;
        let (branch, bound) = split?;
        let estimate = relaxation.simplex.estimate();
        relaxation.drop_idle_rows();
        let changes = relaxation.domain.changes_since(mark);
        let path = Some(Arc::new(Path { changes, parent: node.path }));
        let basis = Some(Arc::new(relaxation.simplex.basis()));
        let child = Node { bound, path, origin: None, basis };
        let sides = [branch, branch.opposite()];
        Some(sides.map(|side| Node { origin: Some((side, estimate)), ..child.clone() }))
    }

    /// Bounds, cuts and fixes until the node is closed or must be split.
    fn settle(&mut self, relaxation: &mut Relaxation, node: &Node) -> Option<(Branch, f64)> {
        let (mut bound, mut origin) = (node.bound, node.origin);
        let mut forced = origin.map(|(branch, _)| branch);
        let mut has_cut = false;
        loop {
            if forced.take().is_some_and(|branch| !relaxation.domain.narrow(branch.change())) {
                return None;
            }
            let bounded = relaxation.bound();
            if let Some((branch, before)) = origin.take() {
                let after = bounded.as_ref().map(|_| relaxation.simplex.estimate());
                self.pseudocosts
                    .record(branch, after.unwrap_or(relaxation.context.cutoff()) - before);
            }
            let (proof, is_solved) = bounded?;
            bound = bound.max(proof.bound());
            if bound >= relaxation.context.cutoff() {
                relaxation.discard(bound);
                return None;
            }
            relaxation.fix_by_reduced_costs(&proof, None);
            if is_solved && !std::mem::replace(&mut has_cut, true) && self.cut(relaxation) {
                continue;
            }
            if !relaxation.propagate() {
                return None;
            }
            if is_solved && has_moved_off(relaxation) {
                continue;
            }
            match if is_solved {
                self.pseudocosts.choose(relaxation)
            } else {
                any_split(relaxation)
            } {
                Choice::Split(branch) => return Some((branch, bound)),
                Choice::Only(branch) => forced = Some(branch),
                Choice::Exhausted => {
                    relaxation.discard(bound);
                    return None;
                }
            }
        }
    }

    fn cut(&mut self, relaxation: &mut Relaxation) -> bool {
        let before = relaxation.work();
        let is_any = self.cut_allowance > 0.0 && relaxation.add_cuts(NODE_CUTS, 0, false);
        self.cut_allowance -= (relaxation.work() - before) as f64;
        is_any
    }
}

/// Whether the bounds have narrowed so far that they exclude the simplex's solution.
fn has_moved_off(relaxation: &Relaxation) -> bool {
    let bounds = relaxation.domain.lower.iter().zip(&relaxation.domain.upper);
    let mut columns = relaxation.simplex.values().iter().zip(bounds);
    columns.any(|(&value, (&lower, &upper))| value < lower - 5e-7 || value > upper + 5e-7)
}
