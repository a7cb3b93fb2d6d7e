//! Branch and bound: first on sites, then under single sourcing on pairs.
//!
//! A worker takes the node of lowest bound and plunges from it. Every part of the search space that
//! is dropped leaves its bound with the [`Frontier`], so the final bound is true however the search
//! ends.

mod branching;
mod cooling;
mod frontier;
mod node;
mod pairs;
mod root;

use std::sync::atomic::Ordering;

pub(crate) use branching::PseudoCosts;
pub(crate) use frontier::{Frontier, Node};
pub(crate) use root::Root;

use crate::incumbent::lock;
use crate::worker::Worker;

const NODES_PER_REPORT: u64 = 64;

/// A plunge ends once its bound is this share of the way from the lowest bound to the cutoff.
const PLUNGE_DEPTH: f64 = 0.2;

impl Worker<'_> {
    /// Explores nodes until none is waiting or the search is over. Calls `recruit` whenever a
    /// node is left for another worker.
    pub(crate) fn explore_tree(&mut self, root: &Root, recruit: impl Fn()) {
        let search = self.search;
        loop {
            self.improve_plans_if_due(root);
            if self.must_stop() {
                return;
            }
            let Some(node) = lock(&search.frontier).take(search.incumbent.cutoff()) else { return };
            self.plunge(node, root, &recruit);
        }
    }

    fn plunge(&mut self, mut node: Node, root: &Root, recruit: impl Fn()) {
        let search = self.search;
        loop {
            let held = node.bound;
            let children = self.explore(node);
            if search.nodes.fetch_add(1, Ordering::Relaxed).is_multiple_of(NODES_PER_REPORT) {
                search.report();
            }
            let must_pause = self.must_stop() || self.are_plans_due(root);
            let mut frontier = lock(&search.frontier);
            let Some([first, second]) = children else { return frontier.release(held) };
            frontier.push(second);
            let (least, cutoff) = (frontier.open_bound(), search.incumbent.cutoff());
            let is_promising = first.bound - least <= PLUNGE_DEPTH * (cutoff - least);
            frontier.release(held);
            if must_pause || !is_promising {
                frontier.push(first);
                drop(frontier);
                return recruit();
            }
            frontier.hold(first.bound);
            drop(frontier);
            recruit();
            node = first;
        }
    }
}
