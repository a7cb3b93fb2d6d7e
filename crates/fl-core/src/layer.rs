//! The transportation problem within a [`Problem`](crate::Problem): bins, demands, and what each
//! allowed pair costs, wherever the distances live.
//!
//! ```text
//! cost[i,j] = rate[j]·curve(distance[i,j]) + unit_cost[i]·amount[j]      if distance[i,j] ≤ reach[j]
//! ```

use std::borrow::Cow;
use std::sync::Arc;

use crate::distances::Distances;
use crate::problem::{Texts, id_at};
use crate::quantity::total;

/// What an open site may carry, and what it charges.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bin {
    /// The least load.
    pub min_load: f64,
    /// The most load, which may be infinite.
    pub capacity: f64,
    /// The cost of each unit of load.
    pub unit_cost: f64,
}

impl Bin {
    /// It takes any load for nothing.
    pub const UNLIMITED: Self = Self { min_load: 0.0, capacity: f64::INFINITY, unit_cost: 0.0 };
}

/// What a client needs, in the terms that a solver minimises.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Demand {
    /// The load that it puts on the sites that serve it.
    pub amount: f64,
    /// What each unit of distance costs for all of it. It is negative for prizes.
    pub rate: f64,
    /// What leaving all of it unserved costs; infinite if it must be served.
    pub penalty: f64,
    /// The farthest that a serving site may be.
    pub reach: f64,
}

impl Demand {
    /// Whether every plan serves it.
    #[inline]
    pub fn is_mandatory(&self) -> bool {
        self.penalty == f64::INFINITY
    }
}

/// A bin for each site, a demand for each client, and the distances between them. A clone shares
/// all three. Its figures are trusted: they come from a validated problem.
#[derive(Debug, Clone)]
pub struct Layer {
    bins: Arc<[Bin]>,
    demands: Arc<[Demand]>,
    distances: Distances,
    /// Of the sites and of the clients, for messages.
    ids: [Option<Arc<Texts>>; 2],
    total_demand: f64,
    /// `None` if the unit costs are all zero.
    least_unit_cost: Option<f64>,
}

impl Layer {
    /// `distances` has a site for each bin and a client for each demand.
    pub fn new(bins: Arc<[Bin]>, demands: Arc<[Demand]>, distances: Distances) -> Self {
        let total_demand = total(demands.iter().map(|demand| demand.amount));
        let least_unit_cost = least_unit_cost(&bins);
        Self { bins, demands, distances, ids: [None, None], total_demand, least_unit_cost }
    }

    pub(crate) fn with_ids(self, ids: [Option<Arc<Texts>>; 2]) -> Self {
        Self { ids, ..self }
    }

    /// This layer with each bin replaced by what `change` makes of its position and itself.
    #[must_use]
    pub fn map_bins(&self, mut change: impl FnMut(usize, Bin) -> Bin) -> Self {
        let bins: Arc<[Bin]> = (0..self.site_count()).map(|i| change(i, self.bins[i])).collect();
        Self { least_unit_cost: least_unit_cost(&bins), bins, ..self.clone() }
    }

    /// The same for each demand.
    #[must_use]
    pub fn map_demands(&self, mut change: impl FnMut(usize, Demand) -> Demand) -> Self {
        let demands = (0..self.client_count()).map(|j| change(j, self.demands[j])).collect();
        Self::new(self.bins.clone(), demands, self.distances.clone()).with_ids(self.ids.clone())
    }

    /// These sites and clients alone, numbered by their places in the lists.
    #[must_use]
    pub fn select(&self, sites: &[usize], clients: &[usize]) -> Self {
        let demands = match clients.iter().copied().eq(0..self.client_count()) {
            true => Arc::clone(&self.demands),
            false => clients.iter().map(|&client| self.demands[client]).collect(),
        };
        let bins = sites.iter().map(|&site| self.bins[site]).collect();
        let ids = Arc::new(sites.iter().map(|&site| self.site_id(site)).collect());
        Self::new(bins, demands, self.distances.select(sites, clients)).with_ids([Some(ids), None])
    }

    /// Every client, before these sites alone.
    #[must_use]
    pub fn among(&self, sites: &[usize]) -> Self {
        self.select(sites, &Vec::from_iter(0..self.client_count()))
    }

    /// The number of bins.
    pub fn site_count(&self) -> usize {
        self.bins.len()
    }

    /// The number of demands.
    pub fn client_count(&self) -> usize {
        self.demands.len()
    }

    /// By site.
    pub fn bins(&self) -> &[Bin] {
        &self.bins
    }

    /// By client.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// The distances, whether or not they are in reach.
    pub fn distances(&self) -> &Distances {
        &self.distances
    }

    /// A client's [`Demand::amount`].
    #[inline]
    pub fn demand(&self, client: usize) -> f64 {
        self.demands[client].amount
    }

    /// A client's [`Demand::rate`].
    #[inline]
    pub fn rate(&self, client: usize) -> f64 {
        self.demands[client].rate
    }

    /// A client's [`Demand::reach`].
    #[inline]
    pub fn reach(&self, client: usize) -> f64 {
        self.demands[client].reach
    }

    /// A client's [`Demand::penalty`]; `None` if it must be served.
    #[inline]
    pub fn penalty(&self, client: usize) -> Option<f64> {
        Some(self.demands[client].penalty).filter(|&penalty| penalty < f64::INFINITY)
    }

    /// A site's [`Bin::capacity`].
    #[inline]
    pub fn capacity(&self, site: usize) -> f64 {
        self.bins[site].capacity
    }

    /// A site's [`Bin::min_load`].
    #[inline]
    pub fn min_load(&self, site: usize) -> f64 {
        self.bins[site].min_load
    }

    /// A site's [`Bin::unit_cost`].
    #[inline]
    pub fn unit_cost(&self, site: usize) -> f64 {
        self.bins[site].unit_cost
    }

    /// The sum of the amounts.
    pub fn total_demand(&self) -> f64 {
        self.total_demand
    }

    /// Whether some capacity is below the total demand.
    pub fn has_capacities(&self) -> bool {
        self.bins.iter().any(|bin| bin.capacity < self.total_demand)
    }

    /// Whether some bin has a minimum load.
    pub fn has_min_loads(&self) -> bool {
        self.bins.iter().any(|bin| bin.min_load > 0.0)
    }

    /// Whether some bin has a unit cost.
    pub fn has_unit_costs(&self) -> bool {
        self.least_unit_cost.is_some()
    }

    /// Whether some client that has any reach at all may not be served from some site.
    pub fn has_absent_pairs(&self) -> bool {
        let is_limited = |client| {
            self.reach(client).is_finite()
                && (0..self.site_count()).any(|site| self.allowed_distance(site, client).is_none())
        };
        !self.distances.is_complete() || (0..self.client_count()).any(is_limited)
    }

    pub(crate) fn site_id(&self, site: usize) -> Cow<'_, str> {
        id_at(self.ids[0].as_deref(), site)
    }

    pub(crate) fn client_id(&self, client: usize) -> Cow<'_, str> {
        id_at(self.ids[1].as_deref(), client)
    }

    /// The distance of a pair; `None` if it is absent or beyond the client's limit.
    #[inline]
    pub fn allowed_distance(&self, site: usize, client: usize) -> Option<f64> {
        self.distances.get(site, client).filter(|&distance| distance <= self.reach(client))
    }

    /// What serving all of `client` from `site` adds to the minimised cost, the site's unit cost
    /// included; `None` if the pair is not allowed.
    #[inline]
    pub fn cost(&self, site: usize, client: usize) -> Option<f64> {
        Some(self.cost_at(site, client, self.allowed_distance(site, client)?))
    }

    /// The [`cost`](Self::cost) of a pair that is known to be `distance` apart.
    #[inline]
    pub fn cost_at(&self, site: usize, client: usize, distance: f64) -> f64 {
        self.with_handling(self.distances.curve().at(distance) * self.rate(client), site, client)
    }

    /// Visits each site allowed for `client`, with its cost, in no set order.
    #[inline]
    pub fn for_each_site(&self, client: usize, visit: impl FnMut(usize, f64)) {
        self.for_each_site_below(client, f64::INFINITY, visit);
    }

    /// Visits each site allowed for `client` that costs less than `limit`. With coordinates this
    /// is a query of the spatial index.
    #[inline]
    pub fn for_each_site_below(
        &self,
        client: usize,
        limit: f64,
        mut visit: impl FnMut(usize, f64),
    ) {
        let factor = self.rate(client);
        let mut radius = self.reach(client);
        let least_handling = self.least_unit_cost.map_or(0.0, |c| c * self.demand(client));
        if factor > 0.0 {
            // Widened so that rounding loses no site.
            let margin = (limit.abs() + least_handling.abs()) * 1e-12;
            let affordable = (limit - least_handling + margin) / factor;
            radius = radius.min(self.distances.curve().farthest(affordable));
        } else if factor == 0.0 && limit <= least_handling {
            return;
        }
        self.distances.for_each_site_within(client, radius, |site, distance| {
            let cost = self.cost_at(site, client, distance);
            if cost < limit {
                visit(site, cost);
            }
        });
    }

    /// Visits each client allowed for `site`, with its cost, in ascending order of client.
    #[inline]
    pub fn for_each_client(&self, site: usize, mut visit: impl FnMut(usize, f64)) {
        self.distances.for_each_client(site, |client, distance| {
            if distance <= self.reach(client) {
                visit(client, self.cost_at(site, client, distance));
            }
        });
    }

    /// The `count` cheapest sites allowed for `client`, with their costs, cheapest first. Where
    /// distance costs nothing, these are the nearest.
    pub fn cheapest_sites(&self, client: usize, count: usize) -> Vec<(usize, f64)> {
        let mut found = self.cheapest_to_reach(client, count);
        if self.least_unit_cost.is_none() || found.is_empty() {
            return found;
        }
        // Any `count` sites bound the cost of the cheapest `count`.
        let costs = found.iter().map(|&(site, haulage)| self.with_handling(haulage, site, client));
        let dearest = costs.fold(f64::NEG_INFINITY, f64::max);
        found.clear();
        self.for_each_site_below(client, dearest.next_up(), |site, cost| found.push((site, cost)));
        keep_least(&mut found, count, 1.0);
        found
    }

    /// As [`cheapest_sites`](Self::cheapest_sites), without the sites' unit costs.
    fn cheapest_to_reach(&self, client: usize, count: usize) -> Vec<(usize, f64)> {
        let (factor, curve) = (self.rate(client), self.distances.curve());
        let sign = if factor < 0.0 { -1.0 } else { 1.0 };
        let mut found = Vec::new();
        match self.distances.geometry() {
            Some(geometry) if sign > 0.0 => {
                let radius = self.reach(client).min(self.distances.widest_limit());
                let limit = |site| self.distances.limit(site);
                geometry.collect_nearest_allowed(client, count, radius, limit, &mut found);
            }
            _ => {
                self.distances.for_each_site_within(client, self.reach(client), |site, distance| {
                    found.push((site, distance));
                })
            }
        }
        keep_least(&mut found, count, sign);
        found.iter_mut().for_each(|(_, value)| *value = curve.at(*value) * factor);
        found
    }

    #[inline]
    fn with_handling(&self, haulage: f64, site: usize, client: usize) -> f64 {
        match self.least_unit_cost {
            Some(_) => haulage + self.unit_cost(site) * self.demand(client),
            None => haulage,
        }
    }
}

fn least_unit_cost(bins: &[Bin]) -> Option<f64> {
    let costs = || bins.iter().map(|bin| bin.unit_cost);
    costs().any(|cost| cost != 0.0).then(|| costs().fold(f64::INFINITY, f64::min))
}

/// Keeps the `count` sites whose values times `sign` are least, in that order.
fn keep_least(found: &mut Vec<(usize, f64)>, count: usize, sign: f64) {
    let order = |a: &(usize, f64), b: &(usize, f64)| {
        (sign * a.1).total_cmp(&(sign * b.1)).then(a.0.cmp(&b.0))
    };
    if count < found.len() {
        found.select_nth_unstable_by(count, order);
        found.truncate(count);
    }
    found.sort_unstable_by(order);
}
