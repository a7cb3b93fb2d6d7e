//! One thread's way through the tree.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::bounder::{Bounder, NODE_ASCENT};
use super::branching::branch;
use super::node::Node;
use super::pairs::{any_undecided_pair, decided_plan};
use super::root;
use super::shared::Tree;
use crate::allocation::{has_split_flows, with_shipments};
use crate::heuristics::{Guide, Heuristics};

const NODES_PER_REPORT: u64 = 64;

/// A plunge ends once its bound is this share of the way from the lowest bound to the cutoff.
const PLUNGE_DEPTH: f64 = 0.2;

/// With at most this many pairs, a solve of the kernel costs less than a node's bound.
const FEW_PAIRS: usize = 2000;

pub(crate) struct Worker<'a> {
    tree: &'a Tree<'a>,
    bounder: Bounder<'a>,
    heuristics: Heuristics<'a>,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(tree: &'a Tree<'a>, thread: usize) -> Self {
        Self {
            tree,
            bounder: Bounder::new(tree.context),
            heuristics: Heuristics::new(tree.context, thread),
        }
    }

    /// A worker for a tree whose root is solved.
    pub(crate) fn join(tree: &'a Tree<'a>, thread: usize, guide: &Guide) -> Self {
        let mut worker = Self::new(tree, thread);
        worker.bounder.volume.set_step_scale(&guide.step_scale);
        worker
    }

    /// Leaves the root node with the frontier, or returns `None` if there is plainly no plan.
    pub(crate) fn solve_root(&mut self) -> Option<Guide> {
        root::solve(self.tree, &mut self.bounder, &mut self.heuristics)
    }

    pub(crate) fn follow_root(&mut self, guide: &Guide) {
        self.heuristics.follow_root(guide);
    }

    pub(crate) fn must_stop(&mut self) -> bool {
        self.bounder.must_stop() | self.heuristics.must_stop(self.bounder.relaxation.work())
    }

    /// Explores nodes until none is waiting or the search is over. Calls `recruit` whenever a node
    /// is left for another worker.
    pub(crate) fn explore_tree(&mut self, guide: &Guide, recruit: impl Fn()) {
        let incumbent = &self.tree.context.incumbent;
        loop {
            self.heuristics.improve_if_due(guide);
            if self.must_stop() {
                return;
            }
            let Some(node) = self.tree.update(|frontier| frontier.take(incumbent.cutoff())) else {
                return;
            };
            self.plunge(node, guide, &recruit);
        }
    }

    fn plunge(&mut self, mut node: Node, guide: &Guide, recruit: impl Fn()) {
        let (tree, context) = (self.tree, self.tree.context);
        loop {
            let held = node.bound;
            let children = self.explore(node);
            if context.nodes.fetch_add(1, Ordering::Relaxed).is_multiple_of(NODES_PER_REPORT) {
                context.report();
            }
            let must_pause = self.must_stop() || self.heuristics.are_due(guide);
            let Some([first, second]) = children else {
                return tree.update(|frontier| frontier.release(held));
            };
            let next = tree.update(|frontier| {
                frontier.push(second);
                let (least, cutoff) = (frontier.open_bound(), context.incumbent.cutoff());
                frontier.release(held);
                if !must_pause && first.bound.value() - least <= PLUNGE_DEPTH * (cutoff - least) {
                    frontier.hold(first.bound);
                    return Some(first);
                }
                frontier.push(first);
                None
            });
            recruit();
            let Some(next) = next else { return };
            node = next;
        }
    }

    /// Bounds `node`, tries a plan, fixes what the bound allows, and branches. Returns the two nodes
    /// that replace it, the more promising first, or `None` if it is closed.
    fn explore(&mut self, mut node: Node) -> Option<[Node; 2]> {
        let tree = self.tree;
        loop {
            if !self.bounder.relaxation.restrict(&mut node.decisions)
                || tree.closes(node.bound)
                || self.settles(&node)
            {
                return None;
            }
            let proof = self.bounder.bound(&node.prices, NODE_ASCENT);
            tree.learn(&mut node, proof.bound().value());
            node.bound = node.bound.max(proof.bound());
            if tree.closes(node.bound) {
                return None;
            }
            let Bounder { relaxation, volume, .. } = &self.bounder;
            self.heuristics.round_if_due(relaxation, volume, &node.decisions, &proof);
            if tree.closes(node.bound) {
                return None;
            }
            tree.fix(&mut node.decisions, &proof);
            node.prices = Arc::new(volume.prices.clone());
            if let Some(children) =
                branch(tree, &mut self.bounder, &mut node, proof.bound().value())
            {
                return Some(children);
            }
        }
    }

    /// Whether flows close the node. With every facility fixed and split demand they always do:
    /// should their bound fall short, that stays in the final bound.
    fn settles(&mut self, node: &Node) -> bool {
        let (context, model) = (self.tree.context, self.tree.context.model);
        let (scope, has_pairs) =
            (self.bounder.relaxation.scope(), !node.decisions.pairs.is_empty());
        let is_small = model.site_count() * model.clients.len() <= FEW_PAIRS;
        if has_pairs
            && model.has_min_loads
            && is_small
            && !has_split_flows(model, &node.decisions, context.request.stop)
        {
            return true;
        }
        if !scope.is_decided() {
            return false;
        }
        let open: Vec<usize> = scope.open().collect();
        if !has_pairs {
            let Some(bound) = self.heuristics.settle(&open).map(|it| it.max(node.bound)) else {
                return true;
            };
            if !model.is_single || bound.value() >= context.incumbent.cutoff() {
                self.tree.update(|frontier| frontier.close(bound));
                return true;
            }
        }
        let is_all_assigned =
            any_undecided_pair(&self.bounder.relaxation, &node.decisions).is_none();
        if is_all_assigned {
            self.offer_last_plan(node, &open);
        }
        is_all_assigned
    }

    /// With every facility and pair decided, one plan is left, and the checker settles it.
    fn offer_last_plan(&self, node: &Node, open: &[usize]) {
        let (context, model) = (self.tree.context, self.tree.context.model);
        let (sites, suppliers) = model.by_tier(open);
        match with_shipments(
            model.problem,
            &suppliers,
            decided_plan(model, &sites, &node.decisions),
        ) {
            Ok(plan) => _ = plan.map(|plan| context.incumbent.offer(plan)),
            Err(_) => self.tree.update(|frontier| frontier.close(node.bound)),
        }
    }
}
