//! Turns sets of facilities into plans, and offers them to the incumbent.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fl_core::Plan;
use fl_search::Meter;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::annealing::Annealer;
use super::options::Options;
use crate::allocation::{Allocator, Verdict, with_shipments};
use crate::context::Context;
use crate::layout::Layout;

pub(super) struct Planner<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) layout: &'a Layout<'a>,
    pub(super) allocator: Allocator<'a>,
    pub(super) rng: ChaCha8Rng,
    /// All but the allocator's.
    pub(super) own_work: u64,
    meter: Meter,
    tried: HashSet<u64>,
    /// How much more than its split cost the best single-source plan cost.
    markup: f64,
    /// The heuristic that is running, for the log.
    pub(super) source: &'static str,
}

impl<'a> Planner<'a> {
    pub(super) fn new(context: &'a Context<'a>, thread: usize) -> Self {
        let layout = context.layout;
        let mut rng = ChaCha8Rng::seed_from_u64(context.job.options.seed);
        rng.set_stream(thread as u64);
        let gap = Some(context.store.goal.gap).filter(|gap| gap.is_finite()).unwrap_or(0.0);
        let precision = (0.01 * gap).max(1e-12);
        let allocator =
            Allocator::new(layout, context.transport.clone(), precision, context.stop());
        let (meter, tried) = Default::default();
        Self { context, layout, allocator, rng, own_work: 0, meter, tried, markup: 0.0, source: "" }
    }

    pub(super) fn work(&self) -> u64 {
        self.own_work + self.allocator.work()
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.context.must_stop(&mut self.meter, self.own_work + self.allocator.work())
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
        let store = self.context.store;
        if self.layout.is_single {
            if store.is_beaten_by(split_cost + self.markup / 2.0) {
                self.assign_whole_clients(split_cost, 1);
            }
        } else if store.is_beaten_by(split_cost) {
            self.allocator.plan().and_then(|plan| store.offer(plan, self.source));
        }
    }

    /// Offers `plan`, with shipments from the suppliers among `open`. Returns its cost if it passes.
    pub(super) fn offer_assignments(&self, plan: Plan, open: &[usize]) -> Option<f64> {
        let (_, suppliers) = self.layout.model.by_tier(open);
        let shipped = with_shipments(self.layout.model, &suppliers, plan).ok()??;
        self.context.store.offer(shipped, self.source)
    }

    /// Anneals the allocator's flows into whole assignments, for `length` times the shortest run.
    pub(super) fn assign_whole_clients(&mut self, split_cost: f64, length: usize) {
        let (stop, before) = (self.context.stop(), self.context.store.cost());
        let Some((duals, flows)) = self.allocator.duals().zip(self.allocator.assignments()) else {
            return;
        };
        let Some(options) = Options::new(self.layout, &duals, &flows, before - split_cost, stop)
        else {
            return;
        };
        let sites: Vec<usize> = duals.sites.iter().map(|&(site, _)| site).collect();
        let mut annealer = Annealer::new(self.layout, &sites, options);
        let plan = annealer.run(length, &mut self.rng, stop);
        self.own_work += annealer.work();
        if let Some(cost) =
            plan.and_then(|plan| self.offer_assignments(plan, self.allocator.open()))
            && cost < before
        {
            self.markup = cost - split_cost;
        }
    }

    /// Puts the best plan's facilities in the allocator, and returns their split cost.
    pub(super) fn load_best(&mut self) -> Option<f64> {
        let open = self.layout.model.facilities_of(&self.context.store.best()?.plan);
        let cost = self.allocator.solve(&open, f64::INFINITY).cost()?;
        // A plan pieced together from regions may have better flows.
        if !self.layout.is_single {
            self.offer_flows(cost);
        }
        Some(cost)
    }
}
