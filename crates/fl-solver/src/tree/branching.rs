//! Reliability branching on sites: pseudo-costs, started off by short trials of both children.

use std::sync::Arc;

use super::Node;
use super::node::NODE_EFFORT;
use crate::bound::Effort;
use crate::incumbent::lock;
use crate::scope::State;
use crate::worker::Worker;

/// A site this close to open or closed on average counts as decided.
const DECIDED: f32 = 0.02;

const TRIAL_EFFORT: Effort = Effort { iterations: 20, ..NODE_EFFORT };

/// Trials end after this many candidates in a row fail to beat the best.
const LOOKAHEAD: usize = 2;

/// The branch that made a node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    site: usize,
    is_open: bool,
    /// How far the branch moved the site's average opening.
    change: f64,
    parent_bound: f64,
}

/// The mean rise of the bound per unit of change, for closing and for opening each site.
pub(crate) struct PseudoCosts {
    by_site: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, sample: f64) {
        self.count += 1;
        self.value += (sample - self.value) / f64::from(self.count);
    }
}

impl PseudoCosts {
    pub(crate) fn new(site_count: usize) -> Self {
        Self { by_site: vec![Default::default(); site_count], overall: Default::default() }
    }

    pub(super) fn record(&mut self, origin: Origin, bound: f64) {
        let rate = (bound - origin.parent_bound).max(0.0) / origin.change.max(0.1);
        if rate.is_finite() {
            self.by_site[origin.site][usize::from(origin.is_open)].add(rate);
            self.overall[usize::from(origin.is_open)].add(rate);
        }
    }

    fn expected_rises(&self, site: usize, opening: f64) -> [f64; 2] {
        let rate = |side: usize| match (self.by_site[site][side], self.overall[side]) {
            (Mean { count: 0, .. }, Mean { count: 0, .. }) => 1.0,
            (Mean { count: 0, .. }, mean) | (mean, _) => mean.value,
        };
        [rate(0) * opening, rate(1) * (1.0 - opening)]
    }

    fn is_reliable(&self, site: usize) -> bool {
        self.by_site[site].iter().all(|mean| mean.count > 0)
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    site: usize,
    opening: f64,
    score: f64,
    is_reliable: bool,
}

/// The product rule: both children should rise.
fn score([closed, open]: [f64; 2]) -> f64 {
    let floor = 1e-3 * (closed + open);
    closed.max(floor) * open.max(floor)
}

impl Worker<'_> {
    /// Splits `node`, whose relaxation has just proved `proved`. Returns `None` if it was narrowed
    /// instead, and must be bounded again.
    pub(super) fn branch(&mut self, node: &mut Node, proved: f64) -> Option<[Node; 2]> {
        let mut candidates = self.candidates(node);
        let is_fractional = |opening: f64| opening.min(1.0 - opening) > f64::from(DECIDED);
        if candidates.iter().any(|candidate| is_fractional(candidate.opening)) {
            candidates.retain(|candidate| is_fractional(candidate.opening));
        } else if self.model.is_single {
            if let Some(children) = self.branch_on_pair(node, candidates.is_empty()) {
                return Some(children);
            }
            candidates.truncate(1);
        } else {
            candidates.truncate(1);
        }
        let mut best: Option<(Candidate, [Node; 2])> = None;
        let mut since_best = 0;
        for mut candidate in candidates.iter().copied() {
            let is_tried = !candidate.is_reliable && candidates.len() > 1 && !self.must_stop();
            if !is_tried && best.as_ref().is_some_and(|(best, _)| best.score >= candidate.score) {
                break;
            }
            let mut children = [false, true].map(|is_open| child(node, candidate, is_open, proved));
            if is_tried {
                let rises = children.each_mut().map(|child| self.try_out(child, proved));
                candidate.score = score(rises);
                if let Some(closed) = children.iter().position(|child| self.closes(child.bound)) {
                    *node = children[1 - closed].clone();
                    return None;
                }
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

    /// The free sites, the most promising first.
    fn candidates(&self, node: &Node) -> Vec<Candidate> {
        let pseudo_costs = lock(&self.search.pseudo_costs);
        let free = self.relaxation.scope.free.iter().copied();
        let mut candidates: Vec<Candidate> = free
            .filter(|&site| node.decisions.states[site] == State::Free)
            .map(|site| {
                let opening = f64::from(self.volume.opening[site]).clamp(0.0, 1.0);
                let score = score(pseudo_costs.expected_rises(site, opening));
                Candidate { site, opening, score, is_reliable: pseudo_costs.is_reliable(site) }
            })
            .collect();
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        candidates
    }

    /// Bounds a child briefly, and returns how far its bound rose.
    fn try_out(&mut self, child: &mut Node, parent_bound: f64) -> f64 {
        let proved = self.bound(&mut child.decisions, &child.prices, TRIAL_EFFORT);
        let reached = proved.min(self.search.incumbent.cutoff());
        if let Some(origin) = child.origin.take() {
            lock(&self.search.pseudo_costs).record(origin, reached);
        }
        if proved.is_finite() {
            child.prices = Arc::new(self.volume.prices.clone());
        }
        child.bound = child.bound.max(proved);
        (reached - parent_bound).max(0.0)
    }
}

fn child(parent: &Node, candidate: Candidate, is_open: bool, parent_bound: f64) -> Node {
    let Candidate { site, opening, .. } = candidate;
    let change = if is_open { 1.0 - opening } else { opening };
    Node {
        bound: parent.bound,
        decisions: parent.decisions.with_site(site, is_open),
        prices: Arc::clone(&parent.prices),
        origin: Some(Origin { site, is_open, change, parent_bound }),
    }
}
