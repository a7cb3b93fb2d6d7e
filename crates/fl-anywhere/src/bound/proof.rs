//! What one set of prices proves.

use fl_core::quantity::total;

use super::knapsack::Knapsack;
use super::zone::Zone;
use crate::model::{Model, Terms};

/// Sums of prices and of earnings nearly cancel, so a bound gives up this share of the prices.
const ROUNDING: f64 = 1e-12;

/// A bound for any numbers of sites in the zones that it was made for.
#[derive(Debug, Clone)]
pub(crate) struct Proof {
    /// The prices and the required sites' fixed costs, less what those sites earn.
    base: f64,
    /// For each zone, the least that one more site adds.
    site_costs: Vec<f64>,
}

impl Proof {
    /// No price may exceed its client's fallback, and no point of a zone may earn more than the
    /// zone's ceiling.
    pub(super) fn new(model: &Model, prices: &[f64], ceilings: &[f64]) -> Self {
        let mut knapsack = Knapsack::default();
        let earnings = model.limited.iter().map(|(point, terms): &(_, Terms)| {
            let at = model.metric.embed(*point);
            let terms = &terms.with_supply_at(model.supply.cost(model.metric, at));
            let offers = model.clients.iter().zip(prices).filter_map(|(client, price)| {
                let distance = model.metric.between(at, client.at);
                (distance <= client.reach)
                    .then(|| (price - terms.cost(client, distance), client.demand))
            });
            knapsack.solve(terms, offers).value
        });
        let paid = total(prices.iter().map(|price| price - ROUNDING * price.abs()));
        Self {
            base: paid + model.required_cost - total(earnings),
            site_costs: ceilings.iter().map(|ceiling| model.terms.fixed_cost - ceiling).collect(),
        }
    }

    /// No plan with these counts costs less.
    pub(crate) fn bound(&self, zones: &[Zone]) -> f64 {
        let zones = zones.iter().zip(&self.site_costs);
        self.base + total(zones.map(|(zone, &each)| zone.count.least_total(each)))
    }
}
