//! Turns sets of sites into plans, on the warm kernel.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use fl_core::transport::{ShortfallKind, Solved, Transport};
use rand_chacha::ChaCha8Rng;

use super::annealing::Annealer;
use super::covering::Coverer;
use super::options::Options;
use crate::bound::{Prices, bound_from_flows};
use crate::search::Search;

/// How a set of sites fared with split demand.
pub(super) enum Trial {
    Costs(f64),
    /// These clients outweigh the open sites in their reach.
    Unserved(Vec<usize>),
    /// These sites cannot all reach their minimum loads.
    Underused(Vec<usize>),
    Stopped,
}

pub(crate) struct Planner<'a> {
    search: &'a Search<'a>,
    pub(super) transport: Transport,
    /// Made at its first use.
    pub(super) coverer: Option<Coverer>,
    tried: HashSet<u64>,
    /// How much more than its split cost the best single-source plan cost.
    pub(super) surcharge: f64,
    pub(crate) effort: u64,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(search: &'a Search<'a>) -> Self {
        let transport = search.transport.clone();
        Self { search, transport, coverer: None, tried: HashSet::new(), surcharge: 0.0, effort: 0 }
    }

    /// Whether this is the first time that it is asked about these sites.
    pub(super) fn is_new(&mut self, open: &[usize]) -> bool {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        self.tried.insert(open.iter().fold(0, |key, site| key ^ hasher.hash_one(site)))
    }

    /// Where the kernel is slow, starts its next solve from the relaxation's load prices.
    pub(super) fn suggest(&mut self, prices: &Prices) {
        let model = self.search.model;
        if model.is_large() && model.has_loads() {
            let unit = model.columns.load_price_unit();
            let loads: Vec<f64> =
                prices.loads.iter().map(|&price| f64::from(price) * unit).collect();
            self.transport.suggest_site_prices(&loads);
        }
    }

    pub(super) fn open_sites(&self) -> Vec<usize> {
        (0..self.search.model.site_count()).filter(|&site| self.transport.is_open(site)).collect()
    }

    /// Solves the flows for `open`, and offers their plan if it could be the best.
    pub(super) fn try_sites(&mut self, open: &[usize], rng: &mut ChaCha8Rng) -> Trial {
        let trial = self.solve_flows(open);
        if let Trial::Costs(cost) = trial {
            self.offer(open, cost, rng);
        }
        trial
    }

    pub(super) fn solve_flows(&mut self, open: &[usize]) -> Trial {
        let model = self.search.model;
        let mut is_open = vec![false; model.site_count()];
        open.iter().for_each(|&site| is_open[site] = true);
        for (site, is_open) in is_open.into_iter().enumerate() {
            self.transport.set_open(site, is_open);
        }
        let pivots = self.transport.pivots();
        let trial = match self.transport.solve(self.search.brief.stop) {
            Solved::Optimal(flows) => {
                let fixed: f64 = open.iter().map(|&site| model.sites[site].fixed_cost).sum();
                Trial::Costs(fixed + flows.cost())
            }
            Solved::Infeasible(shortfall) if shortfall.kind() == ShortfallKind::Capacity => {
                Trial::Unserved(shortfall.clients().to_vec())
            }
            Solved::Infeasible(shortfall) => Trial::Underused(shortfall.sites().to_vec()),
            _ => Trial::Stopped,
        };
        let pivot_effort = 150 + 2 * open.len() as u64;
        self.effort +=
            40 * model.columns.len() as u64 + pivot_effort * (self.transport.pivots() - pivots);
        trial
    }

    /// The kernel must hold the optimal flows for `open`, which cost `split_cost`.
    pub(super) fn offer(&mut self, open: &[usize], split_cost: f64, rng: &mut ChaCha8Rng) {
        let search = self.search;
        if search.model.is_single {
            if search.incumbent.is_beaten_by(split_cost + self.surcharge / 2.0) {
                self.assign_whole_clients(open, split_cost, 1, rng);
            }
        } else if search.incumbent.is_beaten_by(split_cost) {
            if let Some(flows) = self.transport.solve(search.brief.stop).flows() {
                search.incumbent.offer(flows.plan());
            }
            search.report();
        }
    }

    /// Anneals the kernel's flows into whole assignments, for `length` times the shortest run.
    pub(super) fn assign_whole_clients(
        &mut self,
        open: &[usize],
        split_cost: f64,
        length: usize,
        rng: &mut ChaCha8Rng,
    ) {
        let search = self.search;
        let Some(flows) = self.transport.solve(search.brief.stop).flows() else { return };
        let budget = search.incumbent.cost() - split_cost;
        let Some(options) = Options::new(search.model, open, &flows, budget, search.brief.stop)
        else {
            return;
        };
        let mut annealer = Annealer::new(search.model, open, options);
        let plan = annealer.run(length, rng, search.brief.stop);
        self.effort += annealer.effort();
        let before = search.incumbent.cost();
        if let Some(cost) = plan.and_then(|plan| search.incumbent.offer(plan))
            && cost < before
        {
            self.surcharge = cost - split_cost;
            search.report();
        }
    }

    /// Offers a plan that opens exactly `open`, and returns a true bound on all such plans.
    pub(crate) fn settle(&mut self, open: &[usize], rng: &mut ChaCha8Rng) -> f64 {
        match self.try_sites(open, rng) {
            Trial::Unserved(_) | Trial::Underused(_) => f64::INFINITY,
            Trial::Stopped => f64::NEG_INFINITY,
            Trial::Costs(_) => {
                let flows = self.transport.solve(self.search.brief.stop).flows();
                let bound = |flows| bound_from_flows(self.search.model, open, &flows);
                flows.map_or(f64::NEG_INFINITY, bound)
            }
        }
    }
}
