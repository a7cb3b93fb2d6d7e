//! The Lagrangean relaxation of "each client is served once", equation (2).
//!
//! Given a price for each client, a site takes every client that pays more than it costs, and at
//! least the best q. Its *value* is what that leaves of its fixed cost, and any plan costs at least
//! the sum of the prices and of its sites' values. At the best prices, that bound for the p best
//! sites is the value of the LP.

use fl_core::Stop;

use crate::instance::{Instance, ascending};

/// What one site does at given prices.
#[derive(Debug, Clone, Default)]
pub(crate) struct Offer {
    /// The site's value. If it was not priced exactly, a floor under it.
    pub(crate) value: f64,
    /// The dual price of its minimum load: the loss on the last client that it must take.
    pub(crate) level: f64,
    /// Each client that it takes, after its cost less its price.
    taken: Vec<(f64, u32)>,
    /// How far above the last level to look for the next one.
    margin: f64,
}

impl Offer {
    pub(crate) fn clients(&self) -> impl ExactSizeIterator<Item = usize> {
        self.taken.iter().map(|&(_, client)| client as usize)
    }
}

/// The bound at one set of prices.
pub(crate) struct Bound {
    /// Less all that rounding could have added.
    pub(crate) value: f64,
    pub(crate) rounding: f64,
    /// The size of the terms that were summed.
    pub(crate) magnitude: f64,
    /// The p sites of least value, in ascending order of it.
    pub(crate) sites: Vec<usize>,
}

/// Prices sites, and is quickest when the prices change little between calls.
pub(crate) struct Pricer<'a> {
    instance: &'a Instance,
    pub(crate) offers: Vec<Offer>,
    scratch: Vec<(f64, u32)>,
}

impl<'a> Pricer<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let offers = vec![Offer::default(); instance.site_count()];
        Self { instance, offers, scratch: vec![(0.0, 0); instance.client_count()] }
    }

    /// Finds the p best sites. Only those whose floor puts them in contention are priced exactly.
    pub(crate) fn bound(&mut self, prices: &[f64]) -> Bound {
        let floors: Vec<f64> = (0..self.offers.len()).map(|i| self.floor(i, prices)).collect();
        let (p, mut sites) = (self.instance.p, Vec::<usize>::new());
        for site in ascending(&floors) {
            if sites.get(p - 1).is_some_and(|&last| self.offers[last].value <= floors[site]) {
                self.offers[site].value = floors[site];
                continue;
            }
            let value = self.price(site, prices).value;
            sites.insert(sites.partition_point(|&other| self.offers[other].value <= value), site);
            sites.truncate(p);
        }
        let values = || sites.iter().map(|&site| self.offers[site].value);
        let parts = |&site: &usize| {
            let (fixed, offer) = (self.instance.fixed_costs[site], &self.offers[site]);
            fixed.abs() + offer.value.abs() + 2.0 * offer.level * self.instance.q as f64
        };
        let magnitude = prices.iter().map(|price| price.abs()).chain(sites.iter().map(parts)).sum();
        let rounding = (prices.len() + p) as f64 * f64::EPSILON * magnitude;
        let value = prices.iter().copied().chain(values()).sum::<f64>() - rounding;
        Bound { value, rounding, magnitude, sites }
    }

    /// A floor under a site's value: its minimum load is relaxed too, at its last level.
    fn floor(&self, site: usize, prices: &[f64]) -> f64 {
        const LANES: usize = 8;
        let level = self.offers[site].level;
        let gain = |cost: f64, price: f64| {
            let loss = cost - price - level;
            if loss < 0.0 { loss } else { 0.0 }
        };
        // Separate sums let the compiler use vector instructions.
        let (costs, other_costs) = self.instance.costs(site).as_chunks::<LANES>();
        let (prices, other_prices) = prices.as_chunks::<LANES>();
        let mut sums = [0.0; LANES];
        for (costs, prices) in costs.iter().zip(prices) {
            (0..LANES).for_each(|lane| sums[lane] += gain(costs[lane], prices[lane]));
        }
        let others = other_costs.iter().zip(other_prices).map(|(&cost, &price)| gain(cost, price));
        let gains: f64 = sums.into_iter().chain(others).sum();
        self.instance.fixed_costs[site] + gains + level * self.instance.q as f64
    }

    /// Prices one site exactly.
    pub(crate) fn price(&mut self, site: usize, prices: &[f64]) -> &Offer {
        let (q, costs) = (self.instance.q, self.instance.costs(site));
        let offer = &mut self.offers[site];
        let mut count = gather(costs, prices, offer.level + offer.margin, &mut self.scratch);
        let missed = count < q;
        if missed {
            count = gather(costs, prices, f64::INFINITY, &mut self.scratch);
        }
        let (near, last_level) = (&mut self.scratch[..count], offer.level);
        offer.taken.clear();
        offer.taken.extend(near.iter().filter(|(loss, _)| *loss < 0.0));
        offer.level = 0.0;
        if offer.taken.len() < q {
            offer.level = near.select_nth_unstable_by(q - 1, |a, b| a.0.total_cmp(&b.0)).1.0;
            offer.taken.clear();
            offer.taken.extend(&near[..q]);
        }
        offer.margin = if missed { 2.0 * (offer.level - last_level) } else { 0.98 * offer.margin };
        let losses: f64 = offer.taken.iter().map(|(loss, _)| loss).sum();
        offer.value = self.instance.fixed_costs[site] + losses;
        offer
    }
}

/// Puts the clients whose cost less price is at most `limit` at the front of `into`, and counts them.
fn gather(costs: &[f64], prices: &[f64], limit: f64, into: &mut [(f64, u32)]) -> usize {
    let mut count = 0;
    for (client, (cost, price)) in costs.iter().zip(prices).enumerate() {
        // Always written, so that there is no branch to mispredict.
        into[count] = (cost - price, client as u32);
        count += usize::from(cost - price <= limit);
    }
    count
}

/// Every site's value at one set of prices, which puts a floor under the cost of any set of sites.
pub(crate) struct Floors {
    total_price: f64,
    pub(crate) values: Vec<f64>,
}

impl Floors {
    /// Once `stop` is due, the floors say nothing.
    pub(crate) fn new(instance: &Instance, prices: &[f64], stop: &Stop) -> Self {
        let mut pricer = Pricer::new(instance);
        let value =
            |site| if stop.is_due() { f64::NEG_INFINITY } else { pricer.price(site, prices).value };
        let values = (0..instance.site_count()).map(value);
        Self { total_price: prices.iter().sum(), values: values.collect() }
    }

    pub(crate) fn under(&self, sites: &[usize]) -> f64 {
        self.total_price + sites.iter().map(|&site| self.values[site]).sum::<f64>()
    }
}
