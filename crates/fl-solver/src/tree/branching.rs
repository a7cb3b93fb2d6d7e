//! Branching on facilities, and under single sourcing then on pairs.

use std::sync::Arc;

use fl_model::State;
use fl_search::lock;

use super::bounder::Bounder;
use super::node::Node;
use super::pairs::{any_undecided_pair, branch_on_pair, most_doubtful_pair};
use super::shared::Tree;
use crate::branching::{Brancher, Candidate, Origin, branch_on_best, shortlist};
use crate::pace::TRIAL_ASCENT;

/// As [`branch_on_best`].
pub(super) fn branch(
    tree: &Tree,
    bounder: &mut Bounder,
    node: &mut Node,
    proved: f64,
) -> Option<[Node; 2]> {
    let candidates = candidates(tree, bounder, node);
    let last_resort = || {
        candidates.is_empty().then(|| any_undecided_pair(&bounder.relaxation, &node.decisions))?
    };
    if tree.context.layout.is_single
        && !candidates.iter().any(Candidate::is_fractional)
        && let Some(pair) = most_doubtful_pair(bounder, &node.decisions).or_else(last_resort)
    {
        return Some(branch_on_pair(node, pair));
    }
    branch_on_best(&mut (tree, bounder), node, &candidates, proved)
}

fn candidates(tree: &Tree, bounder: &Bounder, node: &Node) -> Vec<Candidate> {
    let (layout, pseudo_costs) = (tree.context.layout, lock(&tree.pseudo_costs));
    // A supplier is expected to matter as its fixed cost does.
    let size = |facility: usize| {
        if layout.rules.is_site(facility) {
            return 1.0;
        }
        let all: f64 = layout.model.costs[..layout.site_count()].iter().sum();
        let site_cost = (all / layout.site_count() as f64).max(layout.clients.cost_unit);
        (layout.model.costs[facility] / site_cost).max(1.0)
    };
    let free =
        bounder.relaxation.scope().free().filter(|&i| node.decisions.states[i] == State::Free);
    shortlist(
        free.map(|it| pseudo_costs.candidate(it, bounder.volume.opening[it], || size(it)))
            .collect(),
    )
}

impl Brancher for (&Tree<'_>, &mut Bounder<'_>) {
    type Node = Node;

    fn may_try(&mut self) -> bool {
        !self.1.must_stop()
    }

    fn child(&self, parent: &Node, origin: Origin) -> Node {
        parent.child(parent.decisions.with_facility(origin.facility, origin.is_open), Some(origin))
    }

    fn try_out(&mut self, child: &mut Node) -> Option<f64> {
        let (tree, bounder) = self;
        if !bounder.restrict(&mut child.decisions) {
            tree.learn(child, f64::INFINITY);
            return None;
        }
        let bound = bounder.bound(child, TRIAL_ASCENT).bound();
        child.prices = Arc::new(bounder.volume.prices.clone());
        child.bound = child.bound.max(bound);
        Some(tree.learn(child, bound.value()))
    }

    fn closes(&self, child: &Node) -> bool {
        self.0.closes(child.bound)
    }
}
