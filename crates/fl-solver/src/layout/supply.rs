//! The suppliers' side of the problem. With a price on each site's inflow, each supplier is left
//! with a continuous knapsack over the sites.

use std::sync::Arc;

use fl_core::quantity::widest_limit;
use fl_model::Model;

pub(crate) struct Supply {
    terms: Arc<fl_model::Supply>,
    /// By site: the most that it can take.
    largest_loads: Vec<f64>,
    total_demand: f64,
}

/// What one supplier sends to one site, and gains by each unit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Delivery {
    pub(crate) site: usize,
    pub(crate) amount: f64,
    margin: f64,
}

impl Supply {
    pub(super) fn new(model: &Model) -> Option<Self> {
        let (terms, total_demand) = (model.supply.clone()?, model.layer.total_demand());
        let loads =
            model.layer.bins().iter().map(|it| it.capacity.min(total_demand).max(it.min_load));
        Some(Self { terms, largest_loads: loads.collect(), total_demand })
    }

    pub(crate) fn capacity(&self, supplier: usize) -> f64 {
        self.terms.capacities[supplier].min(self.total_demand)
    }

    pub(crate) fn cost(&self, supplier: usize, site: usize) -> f64 {
        self.terms.costs[supplier][site]
    }

    /// No shipments cost more than this.
    pub(super) fn dearest(&self) -> f64 {
        let costs = self.terms.costs.iter().flatten().filter(|cost| cost.is_finite());
        costs.fold(0.0, |dearest: f64, &cost| dearest.max(cost)) * widest_limit(self.total_demand)
    }

    /// What a unit more of its capacity would gain `supplier` at these prices.
    pub(crate) fn capacity_worth(&self, supplier: usize, prices: &[(usize, f64)]) -> f64 {
        let mut deliveries = Vec::new();
        self.best_deliveries(supplier, prices, &mut deliveries);
        let is_full = deliveries.iter().map(|it| it.amount).sum::<f64>() >= self.capacity(supplier);
        deliveries.last().filter(|_| is_full).map_or(0.0, |last| last.margin)
    }

    /// Returns the most that `supplier` gains by selling to these sites, each at its price for a
    /// unit, and lists what it delivers.
    pub(crate) fn best_deliveries(
        &self,
        supplier: usize,
        prices: &[(usize, f64)],
        deliveries: &mut Vec<Delivery>,
    ) -> f64 {
        let costs = &self.terms.costs[supplier];
        let delivery = |&(site, price): &(usize, f64)| Delivery {
            site,
            amount: widest_limit(self.largest_loads[site]),
            margin: price - costs[site],
        };
        deliveries.clear();
        deliveries.extend(prices.iter().map(delivery).filter(|delivery| delivery.margin > 0.0));
        deliveries.sort_unstable_by(|a, b| b.margin.total_cmp(&a.margin));
        let mut left = widest_limit(widest_limit(self.capacity(supplier)));
        deliveries.retain_mut(|delivery| {
            delivery.amount = delivery.amount.min(left);
            left -= delivery.amount;
            delivery.amount > 0.0
        });
        deliveries.iter().map(|delivery| delivery.margin * delivery.amount).sum()
    }
}
