//! Turns sets of facilities into plans, and offers them to the incumbent.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fl_core::Plan;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::annealing::Annealer;
use super::options::Options;
use crate::allocation::{Allocator, Verdict, with_shipments};
use crate::context::{Context, WorkMeter};
use crate::model::Model;
use crate::request::Goal;

pub(super) struct Planner<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) model: &'a Model<'a>,
    pub(super) allocator: Allocator<'a>,
    pub(super) rng: ChaCha8Rng,
    /// All but the allocator's.
    pub(super) own_work: u64,
    meter: WorkMeter,
    tried: HashSet<u64>,
    /// How much more than its split cost the best single-source plan cost.
    markup: f64,
}

impl<'a> Planner<'a> {
    pub(super) fn new(context: &'a Context<'a>, thread: usize) -> Self {
        let (model, request) = (context.model, context.request);
        let mut rng = ChaCha8Rng::seed_from_u64(request.seed);
        rng.set_stream(thread as u64);
        let gap = if let Goal::Gap(gap) = request.goal { gap } else { 0.0 };
        let precision = (0.01 * gap).max(1e-12);
        let allocator = Allocator::new(model, context.transport.clone(), precision, request.stop);
        let (meter, tried) = Default::default();
        Self { context, model, allocator, rng, own_work: 0, meter, tried, markup: 0.0 }
    }

    pub(super) fn work(&self) -> u64 {
        self.own_work + self.allocator.work()
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.meter.must_stop(self.context, self.own_work + self.allocator.work())
    }

    /// Whether this is the first time that it is asked about these facilities.
    pub(super) fn is_new(&mut self, open: &[usize]) -> bool {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        self.tried.insert(open.iter().fold(0, |key, facility| key ^ hasher.hash_one(facility)))
    }

    /// Solves the flows for `open` unless they cost `limit` or more, and offers their plan.
    pub(super) fn try_set(&mut self, open: &[usize], limit: f64) -> Verdict {
        let verdict = self.allocator.solve(open, limit);
        if let Verdict::Costs(cost) = verdict {
            self.offer_flows(cost);
        }
        verdict
    }

    /// Offers the allocator's flows, which cost `split_cost`, if their plan could be the best.
    pub(super) fn offer_flows(&mut self, split_cost: f64) {
        let incumbent = &self.context.incumbent;
        if self.model.is_single {
            if incumbent.is_beaten_by(split_cost + self.markup / 2.0) {
                self.assign_whole_clients(split_cost, 1);
            }
        } else if incumbent.is_beaten_by(split_cost) {
            self.allocator.plan().and_then(|plan| incumbent.offer(plan));
            self.context.report();
        }
    }

    /// Offers `plan`, with shipments from the suppliers among `open`. Returns its cost if it passes.
    pub(super) fn offer_assignments(&self, plan: Plan, open: &[usize]) -> Option<f64> {
        let (_, suppliers) = self.model.by_tier(open);
        self.context.incumbent.offer(with_shipments(self.model.problem, &suppliers, plan).ok()??)
    }

    /// Anneals the allocator's flows into whole assignments, for `length` times the shortest run.
    pub(super) fn assign_whole_clients(&mut self, split_cost: f64, length: usize) {
        let (stop, before) = (self.context.request.stop, self.context.incumbent.cost());
        let Some((duals, flows)) = self.allocator.duals().zip(self.allocator.assignments()) else {
            return;
        };
        let Some(options) = Options::new(self.model, &duals, &flows, before - split_cost, stop)
        else {
            return;
        };
        let sites: Vec<usize> = duals.sites.iter().map(|&(site, _)| site).collect();
        let mut annealer = Annealer::new(self.model, &sites, options);
        let plan = annealer.run(length, &mut self.rng, stop);
        self.own_work += annealer.work();
        if let Some(cost) =
            plan.and_then(|plan| self.offer_assignments(plan, self.allocator.open()))
            && cost < before
        {
            self.markup = cost - split_cost;
            self.context.report();
        }
    }

    /// Puts the best plan's facilities in the allocator, and returns their split cost.
    pub(super) fn load_best(&mut self) -> Option<f64> {
        let open = self.model.facilities_of(&self.context.incumbent.best()?.plan);
        let cost = self.allocator.solve(&open, f64::INFINITY).cost()?;
        // A plan pieced together from regions may have better flows.
        if !self.model.is_single {
            self.offer_flows(cost);
        }
        Some(cost)
    }
}
