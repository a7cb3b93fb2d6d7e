//! One thread's heuristics, as the tree sees them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::diving::{Diver, try_spread_out};
use super::drawing::try_drawn;
use super::exchange::descend_by_exchanges;
use super::guide::Guide;
use super::local_search::{descend, kick};
use super::planner::Planner;
use super::priced_walk::PricedWalk;
use super::regions::RegionSearch;
use super::relaxed_assignment::try_assignment;
use super::rounding::{try_opening, try_start};
use super::schedule::{Method, Schedule};
use crate::bound::{Bound, Proof, Relaxation, Smoother, Volume};
use crate::context::Context;
use crate::rules::Decisions;

/// The share of the work that rounding at nodes may take.
const ROUNDING_SHARE: f64 = 0.1;

/// The share of the regions that go to the walk, where it suits.
const WALK_SHARE: f64 = 0.85;

pub(crate) struct Heuristics<'a> {
    planner: Planner<'a>,
    schedule: Schedule,
    regions: RegionSearch,
    priced_walk: PricedWalk,
    /// Made at its first use.
    diver: Option<Diver<'a>>,
    hints_tried: usize,
    /// The cost of the last plan that a descent ended at.
    descended_to: Option<f64>,
    rounding_work: u64,
    /// What the same thread has spent on bounds.
    bounding_work: u64,
}

impl<'a> Heuristics<'a> {
    pub(crate) fn new(context: &'a Context<'a>, thread: usize) -> Self {
        Self {
            planner: Planner::new(context, thread),
            schedule: Schedule::new(),
            regions: RegionSearch::default(),
            priced_walk: PricedWalk::default(),
            diver: None,
            // The first thread has tried those that were there before the others joined.
            hints_tried: if thread == 0 { 0 } else { context.store.hints(0).len() },
            descended_to: None,
            rounding_work: 0,
            bounding_work: 0,
        }
    }

    /// Takes what the thread has spent on bounds so far, and says whether the search is over.
    pub(crate) fn must_stop(&mut self, bounding_work: u64) -> bool {
        self.bounding_work = bounding_work;
        self.planner.must_stop()
    }

    pub(crate) fn work(&self) -> u64 {
        self.planner.work()
    }

    fn thread_work(&self) -> u64 {
        self.bounding_work + self.planner.work()
    }

    /// Offers a plan with exactly these facilities, and returns a bound on all such plans, or
    /// `None` if there is proved to be none.
    pub(crate) fn settle(&mut self, open: &[usize]) -> Option<Bound> {
        self.planner.source = "a leaf";
        let verdict = self.planner.try_set(open, self.planner.context.store.cost());
        self.planner.allocator.bound(&verdict)
    }

    pub(crate) fn has_hints(&self) -> bool {
        !self.planner.context.store.hints(self.hints_tried).is_empty()
    }

    /// Tries the sites of the store's new hints. Returns whether any gave a plan.
    pub(crate) fn try_hints(&mut self) -> bool {
        let hints = self.planner.context.store.hints(self.hints_tried);
        (self.hints_tried, self.planner.source) =
            (self.hints_tried + hints.len(), "a start's sites");
        hints.iter().filter(|hint| try_start(&mut self.planner, hint).is_some()).count() > 0
    }

    /// Tries the `sites` that the provinces open, and other sets that `draw` gives.
    pub(crate) fn try_sites(
        &mut self,
        sites: Vec<usize>,
        draw: impl Fn(&mut ChaCha8Rng) -> Vec<usize>,
        guide: &Guide,
    ) {
        self.planner.source = "the provinces";
        try_drawn(&mut self.planner, sites, draw, guide);
    }

    /// Rounds the smoother's openings. `proof` is of the relaxation's present node.
    pub(crate) fn round_smoothed(
        &mut self,
        relaxation: &Relaxation,
        smoother: &Smoother,
        decisions: &Decisions,
        proof: &Proof,
    ) {
        self.planner.source = "rounding";
        if self.planner.layout.is_large {
            try_spread_out(&mut self.planner, relaxation, smoother, &decisions.states, proof);
        } else {
            try_opening(
                &mut self.planner,
                relaxation.scope(),
                &decisions.states,
                &smoother.opening,
                proof,
            );
        }
    }

    /// Rounds what the volume algorithm has favoured at the relaxation's present node.
    pub(crate) fn round(
        &mut self,
        relaxation: &Relaxation,
        volume: &Volume,
        decisions: &Decisions,
        proof: &Proof,
    ) {
        self.planner.source = "rounding";
        try_opening(
            &mut self.planner,
            relaxation.scope(),
            &decisions.states,
            &volume.opening,
            proof,
        );
        if self.planner.layout.is_single {
            try_assignment(&self.planner, &relaxation.chosen(), volume, decisions);
        }
    }

    /// As [`round`](Self::round), unless rounding has had its share of the work.
    pub(crate) fn round_if_due(
        &mut self,
        relaxation: &Relaxation,
        volume: &Volume,
        decisions: &Decisions,
        proof: &Proof,
    ) {
        let before = self.thread_work();
        let is_due = (self.rounding_work as f64) < ROUNDING_SHARE * before as f64;
        if (is_due && !self.planner.layout.is_large) || !self.planner.context.store.has_plan() {
            self.round(relaxation, volume, decisions, proof);
            self.rounding_work += self.thread_work() - before;
        }
    }

    /// The first search for plans.
    pub(crate) fn begin(&mut self, guide: &Guide) {
        self.apply(Method::Dive, guide);
        if self.is_finely_divided() {
            self.apply(Method::Exchange, guide);
        }
    }

    /// What the root's thread does while the others start on the tree. A large root has dived
    /// already, unless it had a start, but has left the descent: that takes long on one thread.
    pub(crate) fn follow_root(&mut self, guide: &Guide) {
        if !self.planner.layout.is_large {
            self.begin(guide);
        } else if self.schedule.runs(Method::Dive) > 0 && self.can_descend() {
            self.apply(Method::Descent, guide);
        }
    }

    pub(crate) fn are_due(&self, guide: &Guide) -> bool {
        let (context, work) = (self.planner.context, self.thread_work());
        // One node among thousands of open sites takes as long as hundreds of regions.
        self.schedule.is_due(context, guide, work)
            || (!context.job.is_nested
                && self.schedule.is_fruitful(guide, work)
                && self.is_finely_divided())
    }

    /// Spends on plans whatever share of the work they are owed.
    pub(crate) fn improve_if_due(&mut self, guide: &Guide) {
        let context = self.planner.context;
        self.try_hints();
        if self.can_descend() && !context.layout.is_large && !context.job.is_nested {
            self.apply(Method::Descent, guide);
        }
        while self.are_due(guide) && !self.planner.must_stop() && !context.job.clock.is_turn_over()
        {
            self.apply(self.next_method(guide), guide);
        }
    }

    fn next_method(&self, guide: &Guide) -> Method {
        let (has_plan, is_single) =
            (self.planner.context.store.has_plan(), self.planner.layout.is_single);
        let methods = [
            (Method::Region, has_plan),
            (Method::Exchange, self.is_finely_divided()),
            (Method::Descent, self.can_descend()),
            (Method::Annealing, has_plan && is_single),
            (Method::Kick, has_plan && self.can_move_sites()),
            (Method::Dive, !self.is_finely_divided()),
        ];
        let usable =
            methods.into_iter().filter_map(|(method, is_usable)| is_usable.then_some(method));
        self.schedule.choose(usable, guide).unwrap_or(Method::Dive)
    }

    fn can_descend(&self) -> bool {
        let cost = self.planner.context.store.cost();
        cost.is_finite() && self.descended_to != Some(cost) && self.can_move_sites()
    }

    fn can_move_sites(&self) -> bool {
        !self.planner.layout.is_single && !self.is_finely_divided()
    }

    pub(crate) fn is_finely_divided(&self) -> bool {
        let layout = self.planner.layout;
        let best = layout.is_large.then(|| self.planner.context.store.best()).flatten();
        best.is_some_and(|best| layout.is_finely_divided(best.plan.open().len()))
    }

    fn apply(&mut self, method: Method, guide: &Guide) {
        let store = self.planner.context.store;
        let (start, cost) = (self.thread_work(), store.cost());
        let records = self.priced_walk.records();
        self.planner.source = method.name();
        self.run(method, guide);
        let is_success = store.cost() < cost || self.priced_walk.records() > records;
        self.schedule.record(method, (start, self.thread_work()), is_success);
    }

    fn run(&mut self, method: Method, guide: &Guide) {
        let (runs, work) = (self.schedule.runs(method), self.thread_work());
        let (layout, planner) = (self.planner.layout, &mut self.planner);
        match method {
            Method::Descent => {
                if let Some(cost) = planner.load_best() {
                    descend(planner, guide, cost);
                }
                self.descended_to = Some(planner.context.store.cost());
            }
            Method::Dive => {
                let diver = self.diver.get_or_insert_with(|| Diver::new(layout));
                let cost = diver.dive(planner, guide, if runs == 0 { 0.0 } else { 1.0 });
                let is_descent_due = (runs > 0 || !layout.is_large)
                    && !layout.is_finely_divided(planner.allocator.open().len());
                if let Some(cost) = cost.filter(|_| is_descent_due) {
                    descend(planner, guide, cost);
                }
            }
            Method::Kick => {
                let strength = planner.rng.random_range(2..=5);
                kick(planner, guide, strength);
            }
            Method::Region if PricedWalk::suits(layout) && planner.rng.random_bool(WALK_SHARE) => {
                self.priced_walk.step(planner, guide, work);
            }
            Method::Region => self.regions.run(planner, guide, work),
            Method::Exchange => descend_by_exchanges(planner, &layout.rules.initial_states),
            Method::Annealing => {
                if let Some(split_cost) = planner.load_best() {
                    planner.assign_whole_clients(split_cost, 4 + 2 * runs as usize);
                }
            }
        }
    }
}
