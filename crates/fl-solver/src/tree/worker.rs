//! One thread's way through the tree.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::audit::audit;
use super::bounder::Bounder;
use super::branching::branch;
use super::node::Node;
use super::pairs::{any_undecided_pair, decided_plan};
use super::root;
use super::shared::Tree;
use crate::allocation::{has_split_flows, with_shipments};
use crate::bound::Bound;
use crate::heuristics::{Guide, Heuristics};
use crate::pace::NODE_ASCENT;

const NODES_PER_REPORT: u64 = 64;

/// A plunge ends once its bound is this share of the way from the lowest bound to the cutoff.
const PLUNGE_DEPTH: f64 = 0.2;

/// With at most this many pairs, a solve of the kernel costs less than a node's bound.
const FLOW_TEST_PAIRS: usize = 2000;

pub(super) struct Worker<'a> {
    tree: &'a Tree<'a>,
    bounder: Bounder<'a>,
    heuristics: Heuristics<'a>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(tree: &'a Tree<'a>, thread: usize) -> Self {
        Self {
            tree,
            bounder: Bounder::new(tree.context),
            heuristics: Heuristics::new(tree.context, thread),
        }
    }

    /// A worker for a tree whose root is solved.
    pub(super) fn join(tree: &'a Tree<'a>, thread: usize, guide: &Guide) -> Self {
        let mut worker = Self::new(tree, thread);
        worker.bounder.volume.set_step_scale(&guide.step_scale);
        worker
    }

    /// Leaves the root node with the frontier, or returns `None` if it needs no prices: there is
    /// plainly no plan, or the flows settle it.
    pub(super) async fn solve_root(&mut self) -> Option<Guide> {
        let decisions = self.tree.context.layout.rules.initial_decisions();
        let mut node = Node { bound: Bound::NONE, decisions, prices: Arc::default(), origin: None };
        if !self.bounder.restrict(&mut node.decisions) || self.settles(&node) {
            self.tree.update(|frontier| frontier.release(Bound::NONE));
            return None;
        }
        Some(root::solve(self.tree, &mut self.bounder, &mut self.heuristics, node.decisions).await)
    }

    pub(super) fn follow_root(&mut self, guide: &Guide) {
        self.heuristics.follow_root(guide);
    }

    pub(super) fn try_sites(
        &mut self,
        sites: Vec<usize>,
        draw: impl Fn(&mut ChaCha8Rng) -> Vec<usize>,
        guide: &Guide,
    ) {
        self.heuristics.try_sites(sites, draw, guide);
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.bounder.must_stop() | self.heuristics.must_stop(self.bounder.relaxation.work())
    }

    /// Explores nodes until none is waiting, or the turn or the search is over. Calls `recruit` whenever a node
    /// is left for another worker.
    pub(super) fn explore_tree(&mut self, guide: &Guide, recruit: impl Fn()) {
        let context = self.tree.context;
        loop {
            self.heuristics.improve_if_due(guide);
            if self.must_stop() || self.tree.is_turn_over() {
                return;
            }
            let Some(node) = self.tree.update(|frontier| frontier.take(context.cutoff())) else {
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
            if context.store.count_nodes(1).is_multiple_of(NODES_PER_REPORT) {
                context.report();
            }
            let must_pause =
                self.must_stop() || self.heuristics.are_due(guide) || tree.is_turn_over();
            let Some([first, second]) = children else {
                return tree.update(|frontier| frontier.release(held));
            };
            let next = tree.update(|frontier| {
                frontier.push(second);
                let (least, cutoff) = (frontier.open_bound(), context.cutoff());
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
        tree.apply_fixings(&mut node.decisions).then_some(())?;
        loop {
            if !self.bounder.restrict(&mut node.decisions)
                || tree.closes(node.bound)
                || self.settles(&node)
            {
                return None;
            }
            let proof = self.bounder.bound(&node, NODE_ASCENT);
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
        let (context, layout) = (self.tree.context, self.tree.context.layout);
        let (scope, has_pairs) =
            (self.bounder.relaxation.scope(), !node.decisions.pairs.is_empty());
        let is_small = layout.site_count() * layout.clients.len() <= FLOW_TEST_PAIRS;
        if has_pairs
            && layout.has_min_loads
            && is_small
            && !has_split_flows(layout, &node.decisions, context.stop())
        {
            audit(context, "the test for split flows", f64::INFINITY, &node.decisions);
            return true;
        }
        if !scope.is_decided() {
            return false;
        }
        let open: Vec<usize> = scope.open().collect();
        if !has_pairs {
            let bound = self.heuristics.settle(&open).map(|it| it.max(node.bound));
            audit(
                context,
                "a leaf's bound",
                bound.map_or(f64::INFINITY, Bound::value),
                &node.decisions,
            );
            let is_listed =
                |it: &Bound| context.store.has_listed(&layout.model.by_tier(&open).0, it.value());
            let Some(bound) = bound.filter(|it| !is_listed(it)) else { return true };
            if !layout.is_single || bound.value() >= context.cutoff() {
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
        let (context, layout) = (self.tree.context, self.tree.context.layout);
        let (sites, suppliers) = layout.model.by_tier(open);
        match with_shipments(
            layout.model,
            &suppliers,
            decided_plan(layout, &sites, &node.decisions),
        ) {
            Ok(plan) => _ = plan.map(|plan| context.store.offer(plan, "a leaf")),
            Err(_) => self.tree.update(|frontier| frontier.close(node.bound)),
        }
    }
}
