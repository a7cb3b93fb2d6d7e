//! Branch and bound on the decisions, with reliability branching. The whole search has one tree, and
//! so has each neighbourhood.

use std::sync::{Arc, Mutex};

use fl_model::{Claim, State};
use fl_search::lock;

use super::bounder::{Bounder, Context};
use super::rounding::round;
use crate::branching::{Brancher, Origin, branch_on_best, shortlist};
use crate::frontier::{Frontier, Pending};
use crate::lanes::Lanes;
use crate::pace::{NODE_ASCENT, TRIAL_ASCENT};

/// A plunge ends once its bound is this share of the way from the lowest bound to the cutoff.
const PLUNGE_DEPTH: f64 = 0.2;

/// A node is rounded while flows have had less than this share of the work.
const FLOW_SHARE: f64 = 0.1;

/// A part of the search space.
#[derive(Clone)]
pub(super) struct Node {
    pub(super) bound: f64,
    pub(super) states: Vec<State>,
    /// Where its bounding starts.
    pub(super) prices: Arc<Vec<Lanes>>,
    pub(super) origin: Option<Origin>,
}

impl Pending for Node {
    type Bound = f64;
    const NO_BOUND: f64 = f64::NEG_INFINITY;

    fn bound(&self) -> f64 {
        self.bound
    }

    /// Twice its size, since the tables and the flows that are remembered need room too.
    fn bytes(&self) -> usize {
        2 * (size_of_val(&self.prices[..]) + size_of_val(&self.states[..]))
    }
}

pub(super) struct Tree<'a> {
    context: &'a Context<'a>,
    frontier: Mutex<Frontier<Node>>,
    /// What its plans are logged as, and its bound too if it is of the whole search.
    source: &'static str,
    is_whole: bool,
}

impl<'a> Tree<'a> {
    /// A tree of the whole search. What is not in `root` has the bound `elsewhere`.
    pub(super) fn whole(context: &'a Context<'a>, root: Node, elsewhere: f64) -> Self {
        let tree = Self { is_whole: true, ..Self::part(context, root, "the tree") };
        tree.update(|frontier| frontier.close(elsewhere));
        tree
    }

    pub(super) fn part(context: &'a Context<'a>, root: Node, source: &'static str) -> Self {
        let mut frontier = Frontier::new();
        frontier.push(root);
        frontier.release(Node::NO_BOUND);
        Self { context, frontier: Mutex::new(frontier), source, is_whole: false }
    }

    pub(super) fn is_done(&self) -> bool {
        lock(&self.frontier).open_bound() == f64::INFINITY
    }

    fn update<T>(&self, change: impl FnOnce(&mut Frontier<Node>) -> T) -> T {
        let mut frontier = lock(&self.frontier);
        let result = change(&mut frontier);
        let bound = frontier.open_bound().min(frontier.closed_bound());
        drop(frontier);
        if self.is_whole && bound > self.context.store.bound() {
            let bound = if bound >= self.context.ceiling { f64::INFINITY } else { bound };
            self.context.store.raise(Claim::OnBetter(bound), self.source);
        }
        result
    }

    fn closes(&self, bound: f64) -> bool {
        let is_closed = bound >= self.context.cutoff();
        if is_closed {
            lock(&self.frontier).close(bound);
        }
        is_closed
    }

    /// Takes the node of lowest bound and follows its children for a while. Returns how many
    /// it explored, unless none was waiting.
    pub(super) fn plunge(&self, bounder: &mut Bounder) -> Option<u64> {
        let context = self.context;
        let (mut node, mut explored) =
            (self.update(|frontier| frontier.take(context.cutoff()))?, 0);
        loop {
            explored += 1;
            let held = node.bound;
            let mut children = self.explore(bounder, node).into_iter();
            context.store.count_nodes(self.is_whole.into());
            let must_stop = bounder.must_stop();
            let next = self.update(|frontier| {
                let first = children.next();
                children.for_each(|child| frontier.push(child));
                let (least, cutoff) = (frontier.open_bound(), context.cutoff());
                frontier.release(held);
                let first = first?;
                let is_leaf = !first.states.contains(&State::Free) && first.origin.is_none();
                if !must_stop && !is_leaf && first.bound - least <= PLUNGE_DEPTH * (cutoff - least)
                {
                    frontier.hold(first.bound);
                    return Some(first);
                }
                frontier.push(first);
                None
            });
            let Some(next) = next else { return Some(explored) };
            node = next;
        }
    }

    /// Bounds `node`, tries a plan, fixes what the bound allows, and branches. Returns the nodes that
    /// replace it, the most promising first.
    fn explore(&self, bounder: &mut Bounder, mut node: Node) -> Vec<Node> {
        loop {
            if !bounder.restrict(&mut node.states) || self.closes(node.bound) {
                return Vec::new();
            }
            let proof = bounder.bound(&node.prices, NODE_ASCENT);
            self.learn(&mut node, proof.bound());
            if self.closes(node.bound) {
                return Vec::new();
            }
            node.prices = Arc::new(bounder.volume.prices.clone());
            if !node.states.contains(&State::Free) {
                let finding = bounder.try_out(&node.states, &proof, self.is_whole, self.source);
                node.bound = node.bound.max(finding.bound);
                if self.is_whole && finding.is_in_doubt && node.bound < self.context.cutoff() {
                    return vec![node];
                }
                // Should the flows' bound fall short, that stays in the final bound.
                let sites = 0..self.context.store.model.site_count();
                let open = Vec::from_iter(sites.filter(|&it| node.states[it] == State::Open));
                if !self.context.store.has_listed(&open, node.bound) {
                    lock(&self.frontier).close(node.bound);
                }
                return Vec::new();
            }
            if (bounder.trial_work() as f64) < FLOW_SHARE * bounder.work() as f64 {
                let opening = bounder.volume.opening.clone();
                round(bounder, &opening, &proof, self.source);
            }
            if self.closes(node.bound) {
                return Vec::new();
            }
            bounder
                .fix(&proof, &mut node.states)
                .into_iter()
                .for_each(|it| lock(&self.frontier).close(it));
            if bounder.must_stop() {
                return vec![node];
            } else if let Some(children) = self.branch(bounder, &mut node, proof.bound()) {
                return children.into();
            }
        }
    }

    /// Raises the bound of `node` to `bound`, and notes what its branch gained.
    fn learn(&self, node: &mut Node, bound: f64) {
        if let Some(origin) = node.origin.take() {
            lock(&self.context.pseudo_costs).record(origin, bound.min(self.context.cutoff()));
        }
        node.bound = node.bound.max(bound);
    }

    fn branch(&self, bounder: &mut Bounder, node: &mut Node, proved: f64) -> Option<[Node; 2]> {
        let pseudo_costs = lock(&self.context.pseudo_costs);
        let free = (0..node.states.len()).filter(|&it| node.states[it] == State::Free);
        let candidates =
            free.map(|it| pseudo_costs.candidate(it, bounder.volume.opening[it], || 1.0)).collect();
        drop(pseudo_costs);
        branch_on_best(&mut (self, bounder), node, &shortlist(candidates), proved)
    }
}

impl Brancher for (&Tree<'_>, &mut Bounder<'_>) {
    type Node = Node;

    fn may_try(&mut self) -> bool {
        self.0.is_whole && !self.1.must_stop()
    }

    fn child(&self, parent: &Node, origin: Origin) -> Node {
        let mut child = Node { origin: Some(origin), ..parent.clone() };
        child.states[origin.facility] = State::fixed(origin.is_open);
        child
    }

    fn try_out(&mut self, child: &mut Node) -> Option<f64> {
        let (tree, bounder) = self;
        if !bounder.restrict(&mut child.states) {
            tree.learn(child, f64::INFINITY);
            return None;
        }
        let bound = bounder.bound(&child.prices, TRIAL_ASCENT).bound();
        child.prices = Arc::new(bounder.volume.prices.clone());
        tree.learn(child, bound);
        Some(bound.min(tree.context.cutoff()))
    }

    fn closes(&self, child: &Node) -> bool {
        self.0.closes(child.bound)
    }
}
