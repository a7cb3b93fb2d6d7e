//! What the workers of one tree share.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use fl_core::Plan;
use fl_model::State;
use fl_search::lock;

use super::audit::holds_known;
use super::node::Node;
use crate::bound::{Bound, Fixings, Proof};
use crate::branching::PseudoCosts;
use crate::context::Context;
use crate::frontier::Frontier;
use crate::rules::Decisions;

pub(super) struct Tree<'a> {
    pub(super) context: &'a Context<'a>,
    frontier: Mutex<Frontier<Node>>,
    pub(super) pseudo_costs: Mutex<PseudoCosts>,
    /// What every node keeps to, beyond its own decisions.
    fixings: Mutex<Vec<(usize, State)>>,
    /// The work on the clock at which the workers make way for the provinces.
    turn_end: AtomicU64,
}

impl<'a> Tree<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let pseudo_costs = Mutex::new(PseudoCosts::new(context.layout.facility_count()));
        Self {
            context,
            frontier: Mutex::new(Frontier::new()),
            pseudo_costs,
            fixings: Mutex::default(),
            turn_end: u64::MAX.into(),
        }
    }

    pub(super) fn begin_turn(&self, work: u64) {
        self.turn_end.store(self.context.job.clock.work().saturating_add(work), Ordering::Relaxed);
    }

    pub(super) fn owes_turn(&self) -> bool {
        self.context.job.clock.work() >= self.turn_end.load(Ordering::Relaxed)
    }

    /// Whether the workers should leave, for the provinces or for another method.
    pub(super) fn is_turn_over(&self) -> bool {
        self.owes_turn() || self.context.job.clock.is_turn_over()
    }

    /// The lowest bound of its own nodes.
    pub(super) fn own_bound(&self) -> f64 {
        lock(&self.frontier).least_bound()
    }

    /// `bound` must hold for every plan that is not yet ruled out.
    pub(super) fn raise_floor(&self, bound: Bound) {
        let closed = self.update(|frontier| {
            frontier.raise_floor(bound);
            frontier.closed_bound()
        });
        self.context.store.audit("the provinces' bound", bound.value().min(closed), |_| true);
    }

    /// Every node keeps to them from now on.
    pub(super) fn fix_everywhere(&self, Fixings { sites, dropped }: Fixings) {
        let is_lost = |plan: &Plan| {
            sites.iter().any(|&(site, state)| state != State::fixed(plan.is_open(site)))
        };
        let closed = self.update(|frontier| {
            frontier.close(dropped);
            frontier.closed_bound()
        });
        self.context.store.audit("fixing by provinces", closed, is_lost);
        lock(&self.fixings).extend(sites);
    }

    /// Returns `false` if `decisions` contradict them.
    pub(super) fn apply_fixings(&self, decisions: &mut Decisions) -> bool {
        let keeps = |&(site, state): &(usize, State)| {
            [State::Free, state].contains(&std::mem::replace(&mut decisions.states[site], state))
        };
        lock(&self.fixings).iter().all(keeps)
    }

    /// Changes the frontier, and publishes the bounds that it then has.
    pub(super) fn update<T>(&self, change: impl FnOnce(&mut Frontier<Node>) -> T) -> T {
        let mut frontier = lock(&self.frontier);
        let result = change(&mut frontier);
        let open = frontier.open_bound();
        self.context.publish_bounds(open, open.min(frontier.closed_bound()));
        result
    }

    /// Drops a part of the search space if its bound allows that.
    pub(super) fn closes(&self, bound: Bound) -> bool {
        let is_closed = bound.value() >= self.context.cutoff();
        if is_closed {
            self.update(|frontier| frontier.close(bound));
        }
        is_closed
    }

    /// Reduced-cost fixing.
    pub(super) fn fix(&self, decisions: &mut Decisions, proof: &Proof) {
        let was_held = holds_known(self.context, decisions);
        if let Some(dropped) = proof.fix(decisions, self.context.cutoff()) {
            let is_lost = |_: &_| was_held && !holds_known(self.context, decisions);
            self.context.store.audit("fixing by reduced cost", dropped.value(), is_lost);
            self.update(|frontier| frontier.close(dropped));
        }
    }

    /// Learns from the branch that made `node`, now that it has this bound. Returns the bound's
    /// value, as far as it matters.
    pub(super) fn learn(&self, node: &mut Node, bound: f64) -> f64 {
        let reached = bound.min(self.context.cutoff());
        if let Some(origin) = node.origin.take() {
            lock(&self.pseudo_costs).record(origin, reached);
        }
        reached
    }
}
