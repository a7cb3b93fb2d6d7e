//! What a search is given, and what it reports to.

use crate::transport::network::Network;

/// How many sites a search looks for, for each client.
pub(super) const FEW: usize = 4;

/// Prices and limits lean by this part of their size, which is more than `f32` can lose.
const LEAN: f64 = 1e-6;

/// What a search is looking for.
pub(in crate::transport) trait Seeker {
    /// Only a pair whose unit cost plus its site's price is below this is of interest.
    fn limit(&self, client: u32) -> f64;

    /// Offers a pair, and learns whether it was taken. A client's cheapest few come first; if
    /// none of them is taken, all the others below the limit follow.
    fn offer(&mut self, site: u32, client: u32) -> bool;
}

/// The limit that misses no pair cheaper than a seat of this cost at a site of this price.
#[inline]
pub(in crate::transport) fn limit_for(cost: f64, price: f64) -> f64 {
    cost + price + LEAN * (cost.abs() + price.abs())
}

/// The sites to search, with their prices.
#[derive(Debug)]
pub(in crate::transport) struct Market<'a> {
    pub(super) sites: &'a [u32],
    /// By site; infinite for a site that is not on offer.
    pub(super) prices: Vec<f64>,
}

impl<'a> Market<'a> {
    pub(in crate::transport) fn new(sites: &'a [u32], prices: &[f64]) -> Self {
        let mut market = Self { sites, prices: vec![f64::INFINITY; prices.len()] };
        for site in sites.iter().map(|&site| site as usize) {
            market.prices[site] = prices[site] - LEAN * prices[site].abs();
        }
        market
    }

    /// The market for a search that measures haulage alone: each price takes in the unit cost.
    pub(super) fn with_unit_costs(&self, network: &Network) -> Self {
        let mut prices = self.prices.clone();
        for site in self.sites.iter().map(|&site| site as usize) {
            let handling = network.layer.unit_cost(site) / network.price_scale;
            prices[site] += handling - LEAN * handling.abs();
        }
        Self { sites: self.sites, prices }
    }
}
