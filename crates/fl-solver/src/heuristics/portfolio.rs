//! One thread's heuristics, as the tree sees them.

use fl_core::Objective;
use rand::RngExt;

use super::budget_walk::BudgetWalk;
use super::covering::Coverer;
use super::diving::{Diver, try_spread_out};
use super::exchange::descend_by_exchanges;
use super::guide::Guide;
use super::local_search::{descend, kick};
use super::planner::Planner;
use super::regions::RegionSearch;
use super::relaxed_assignment::try_assignment;
use super::repair::keep_rules;
use super::rounding::{try_opening, try_start};
use super::schedule::{Method, Schedule};
use crate::bound::{Bound, Proof, Relaxation, Smoother, Volume};
use crate::context::Context;
use crate::rules::{Decisions, Scope, State};

/// The share of the work that rounding at nodes may take.
const ROUNDING_SHARE: f64 = 0.1;

/// The work of one search for a cover, for each client.
const COVERING_WORK: u64 = 20_000;
/// The share of the regions that go to the walk, where it suits.
const WALK_SHARE: f64 = 0.85;

pub(crate) struct Heuristics<'a> {
    planner: Planner<'a>,
    schedule: Schedule,
    regions: RegionSearch,
    budget_walk: BudgetWalk,
    /// These two are made at their first use.
    diver: Option<Diver<'a>>,
    coverer: Option<Coverer>,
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
            schedule: Schedule::default(),
            regions: RegionSearch::default(),
            budget_walk: BudgetWalk::default(),
            diver: None,
            coverer: None,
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
        let verdict = self.planner.try_set(open, self.planner.context.incumbent.cost());
        self.planner.allocator.bound(&verdict)
    }

    pub(crate) fn try_starts(&mut self, scope: &Scope, decisions: &Decisions) {
        for start in self.planner.context.request.starts {
            if !try_start(&mut self.planner, scope, &decisions.states, start) {
                self.cover(&self.planner.model.facilities_of(start));
            }
        }
    }

    /// Rounds the smoother's openings. `proof` is of the relaxation's present node.
    pub(crate) fn round_smoothed(
        &mut self,
        relaxation: &Relaxation,
        smoother: &Smoother,
        decisions: &Decisions,
        proof: &Proof,
    ) {
        if self.planner.model.is_large {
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
        try_opening(
            &mut self.planner,
            relaxation.scope(),
            &decisions.states,
            &volume.opening,
            proof,
        );
        if self.planner.model.is_single {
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
        if (is_due && !self.planner.model.is_large) || !self.planner.context.incumbent.exists() {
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
        if self.reach_limit().is_some() && !self.planner.must_stop() {
            self.apply(Method::Covering, guide);
        }
    }

    /// What the root's thread does while the others start on the tree. A large root has dived
    /// already, unless it had a start, but has left the descent: that takes long on one thread.
    pub(crate) fn follow_root(&mut self, guide: &Guide) {
        if !self.planner.model.is_large {
            self.begin(guide);
        } else if self.schedule.runs(Method::Dive) > 0 && self.can_descend() {
            self.apply(Method::Descent, guide);
        }
    }

    pub(crate) fn are_due(&self, guide: &Guide) -> bool {
        let (context, work) = (self.planner.context, self.thread_work());
        // One node among thousands of open sites takes as long as hundreds of regions.
        self.schedule.is_due(context, guide, work)
            || (!context.request.is_nested
                && self.schedule.is_fruitful(guide, work)
                && self.is_finely_divided())
    }

    /// Spends on plans whatever share of the work they are owed.
    pub(crate) fn improve_if_due(&mut self, guide: &Guide) {
        let context = self.planner.context;
        if self.can_descend() && !context.model.is_large && !context.request.is_nested {
            self.apply(Method::Descent, guide);
        }
        while self.are_due(guide) && !self.planner.must_stop() {
            self.apply(self.next_method(guide), guide);
        }
    }

    fn next_method(&self, guide: &Guide) -> Method {
        let (has_plan, is_single) =
            (self.planner.context.incumbent.exists(), self.planner.model.is_single);
        let methods = [
            (Method::Region, has_plan),
            (Method::Exchange, self.is_finely_divided()),
            (Method::Descent, self.can_descend()),
            (Method::Annealing, has_plan && is_single),
            (Method::Kick, has_plan && self.can_move_sites()),
            (Method::Covering, self.reach_limit().is_some()),
            (Method::Dive, !self.is_finely_divided()),
        ];
        let usable =
            methods.into_iter().filter_map(|(method, is_usable)| is_usable.then_some(method));
        self.schedule.choose(usable, guide).unwrap_or(Method::Dive)
    }

    fn can_descend(&self) -> bool {
        let cost = self.planner.context.incumbent.cost();
        cost.is_finite() && self.descended_to != Some(cost) && self.can_move_sites()
    }

    fn can_move_sites(&self) -> bool {
        !self.planner.model.is_single && !self.is_finely_divided()
    }

    pub(crate) fn is_finely_divided(&self) -> bool {
        let model = self.planner.model;
        let best = model.is_large.then(|| self.planner.context.incumbent.best()).flatten();
        best.is_some_and(|best| model.is_finely_divided(best.plan.open().len()))
    }

    fn apply(&mut self, method: Method, guide: &Guide) {
        let incumbent = &self.planner.context.incumbent;
        let (start, cost) = (self.thread_work(), incumbent.cost());
        let records = self.budget_walk.records();
        self.run(method, guide);
        let is_success = incumbent.cost() < cost || self.budget_walk.records() > records;
        self.schedule.record(method, (start, self.thread_work()), is_success);
    }

    fn run(&mut self, method: Method, guide: &Guide) {
        let (runs, work) = (self.schedule.runs(method), self.thread_work());
        let (model, planner) = (self.planner.model, &mut self.planner);
        match method {
            Method::Descent => {
                if let Some(cost) = planner.load_best() {
                    descend(planner, guide, cost);
                }
                self.descended_to = Some(planner.context.incumbent.cost());
            }
            Method::Dive => {
                let diver = self.diver.get_or_insert_with(|| Diver::new(model));
                let cost = diver.dive(planner, guide, if runs == 0 { 0.0 } else { 1.0 });
                let is_descent_due = (runs > 0 || !model.is_large)
                    && !model.is_finely_divided(planner.allocator.open().len());
                if let Some(cost) = cost.filter(|_| is_descent_due) {
                    descend(planner, guide, cost);
                }
            }
            Method::Kick => {
                let strength = planner.rng.random_range(2..=5);
                kick(planner, guide, strength);
            }
            Method::Region if BudgetWalk::suits(model) && planner.rng.random_bool(WALK_SHARE) => {
                self.budget_walk.step(planner, guide, work);
            }
            Method::Region => self.regions.run(planner, guide, work),
            Method::Exchange => descend_by_exchanges(planner, &model.rules.initial_states),
            Method::Annealing => {
                if let Some(split_cost) = planner.load_best() {
                    planner.assign_whole_clients(split_cost, 4 + 2 * runs as usize);
                }
            }
            Method::Covering => {
                self.cover(
                    &(0..guide.opening.len())
                        .filter(|&i| guide.opening[i] > 0.5)
                        .collect::<Vec<_>>(),
                );
            }
        }
    }

    /// The count of sites within which reaching every client would be progress.
    fn reach_limit(&self) -> Option<usize> {
        let (model, cost) = (self.planner.model, self.planner.context.incumbent.cost());
        match model.problem.objective() {
            _ if !model.has_absent_pairs => None,
            _ if cost.is_infinite() => Some(model.rules.sites.max_open),
            Objective::FewestSites => {
                (cost as usize).checked_sub(1).filter(|&n| n >= model.rules.sites.min_open)
            }
            _ => None,
        }
    }

    /// Searches for sites that reach every client, if that would be progress. The first search
    /// starts from `open`.
    fn cover(&mut self, open: &[usize]) {
        let Some(count) = self.reach_limit() else { return };
        let (model, planner) = (self.planner.model, &mut self.planner);
        let (spent, stop) =
            (self.coverer.as_ref().map_or(0, |coverer| coverer.work), planner.context.request.stop);
        self.coverer =
            self.coverer.take().or_else(|| Coverer::new(model, &model.by_tier(open).0, stop));
        let Some(coverer) = &mut self.coverer else {
            planner.own_work += COVERING_WORK * model.site_count() as u64;
            return;
        };
        let found = coverer.search(
            count,
            COVERING_WORK * model.clients.len() as u64,
            &mut planner.rng,
            stop,
        );
        planner.own_work += coverer.work - spent;
        let (states, mut favour) = (&model.rules.initial_states, vec![0.0; model.facility_count()]);
        let Some(mut open) = found else { return };
        open.extend(model.rules.suppliers.members.clone().filter(|&k| states[k] != State::Closed));
        open.iter().for_each(|&facility| favour[facility] = 1.0);
        if let Some(open) = keep_rules(planner, &open, states, &favour) {
            planner.try_set(&open, planner.context.incumbent.cost());
        }
    }
}
