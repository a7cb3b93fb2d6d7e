//! Reliability branching on facilities: pseudo-costs, started off by short trials of both children.

use std::sync::Arc;

use fl_model::State;
use fl_search::lock;

use super::bounder::{Bounder, NODE_ASCENT};
use super::node::Node;
use super::pairs::{any_undecided_pair, branch_on_pair, most_doubtful_pair};
use super::shared::Tree;
use crate::bound::Ascent;
use crate::pseudo_costs::{Origin, score};

/// A facility this close to open or closed on average counts as decided.
const DECIDED: f64 = 0.02;

const TRIAL_ASCENT: Ascent = Ascent { iterations: 20, ..NODE_ASCENT };

/// Trials end after this many candidates in a row fail to beat the best.
const LOOKAHEAD: usize = 2;

#[derive(Clone, Copy)]
struct Candidate {
    facility: usize,
    opening: f64,
    score: f64,
    is_reliable: bool,
}

/// Splits `node`, whose relaxation has just proved `proved`, with the more promising child first.
/// Returns `None` if it was narrowed instead, and must be bounded again.
pub(super) fn branch(
    tree: &Tree,
    bounder: &mut Bounder,
    node: &mut Node,
    proved: f64,
) -> Option<[Node; 2]> {
    let mut candidates = candidates(tree, bounder, node);
    let is_fractional = |it: &Candidate| it.opening.min(1.0 - it.opening) > DECIDED;
    if candidates.iter().any(is_fractional) {
        candidates.retain(is_fractional);
    } else {
        candidates.truncate(1);
        let last_resort = || {
            candidates
                .is_empty()
                .then(|| any_undecided_pair(&bounder.relaxation, &node.decisions))?
        };
        if tree.context.layout.is_single
            && let Some(pair) = most_doubtful_pair(bounder, &node.decisions).or_else(last_resort)
        {
            return Some(branch_on_pair(node, pair));
        }
    }
    branch_on_best(tree, bounder, node, &candidates, proved)
}

fn branch_on_best(
    tree: &Tree,
    bounder: &mut Bounder,
    node: &mut Node,
    candidates: &[Candidate],
    proved: f64,
) -> Option<[Node; 2]> {
    let (mut best, mut since_best): (Option<(Candidate, [Node; 2])>, _) = (None, 0);
    for mut candidate in candidates.iter().copied() {
        let is_tried = !candidate.is_reliable && candidates.len() > 1 && !bounder.must_stop();
        if !is_tried && best.as_ref().is_some_and(|(best, _)| best.score >= candidate.score) {
            break;
        }
        let mut children = [false, true].map(|is_open| child(node, candidate, is_open, proved));
        if is_tried {
            let rises = children.each_mut().map(|child| try_out(tree, bounder, child, proved));
            let is_closed =
                |side: &usize| rises[*side].is_none() || tree.closes(children[*side].bound);
            if let Some(closed) = (0..2).find(is_closed) {
                *node = children[1 - closed].clone();
                return None;
            }
            candidate.score = score(rises.map(Option::unwrap_or_default));
        }
        since_best += 1;
        if best.as_ref().is_none_or(|(best, _)| candidate.score > best.score) {
            (best, since_best) = (Some((candidate, children)), 0);
        }
        if since_best >= LOOKAHEAD {
            break;
        }
    }
    let (candidate, mut children) = best?;
    if candidate.opening >= 0.5 {
        children.reverse();
    }
    Some(children)
}

/// The free facilities, the most promising first.
fn candidates(tree: &Tree, bounder: &Bounder, node: &Node) -> Vec<Candidate> {
    let (layout, pseudo_costs) = (tree.context.layout, lock(&tree.pseudo_costs));
    let site_cost = || {
        let all: f64 = layout.model.costs[..layout.site_count()].iter().sum();
        (all / layout.site_count() as f64).max(layout.clients.cost_unit)
    };
    let candidate = |facility: usize| {
        let opening = f64::from(bounder.volume.opening[facility]).clamp(0.0, 1.0);
        let is_reliable = pseudo_costs.is_reliable(facility);
        // Until a supplier has been tried, it is expected to matter as its fixed cost does.
        let size = if is_reliable || layout.rules.is_site(facility) {
            1.0
        } else {
            (layout.model.costs[facility] / site_cost()).max(1.0)
        };
        let score = score(pseudo_costs.expected_rises(facility, opening).map(|rise| size * rise));
        Candidate { facility, opening, score, is_reliable }
    };
    let free =
        bounder.relaxation.scope().free().filter(|&i| node.decisions.states[i] == State::Free);
    let mut candidates: Vec<Candidate> = free.map(candidate).collect();
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
    candidates
}

/// Bounds a child briefly. Returns how far its bound rose, or `None` if it holds no plan.
fn try_out(tree: &Tree, bounder: &mut Bounder, child: &mut Node, parent_bound: f64) -> Option<f64> {
    if !bounder.restrict(&mut child.decisions) {
        tree.learn(child, f64::INFINITY);
        return None;
    }
    let bound = bounder.bound(child, TRIAL_ASCENT).bound();
    child.prices = Arc::new(bounder.volume.prices.clone());
    child.bound = child.bound.max(bound);
    Some((tree.learn(child, bound.value()) - parent_bound).max(0.0))
}

fn child(parent: &Node, candidate: Candidate, is_open: bool, parent_bound: f64) -> Node {
    let Candidate { facility, opening, .. } = candidate;
    let change = if is_open { 1.0 - opening } else { opening };
    let origin = Origin { facility, is_open, change, parent_bound };
    parent.child(parent.decisions.with_facility(facility, is_open), Some(origin))
}
