//! The suppliers' side of the problem. With a price on each site's inflow, each supplier is left
//! with a continuous knapsack over the sites.

use fl_core::Problem;
use fl_core::quantity::widest_limit;

pub(crate) struct Supply {
    /// By supplier and site: the cost of a unit, which is infinite if the pair is not allowed.
    costs: Vec<Vec<f64>>,
    pub(crate) capacities: Vec<f64>,
    /// By site: the most that it can take.
    pub(crate) largest_loads: Vec<f64>,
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
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let (suppliers, sites) = (0..problem.suppliers().len(), 0..problem.site_count());
        let total_demand = problem.total_demand();
        let costs = |supplier| {
            sites
                .clone()
                .map(|i| problem.inbound_cost(supplier, i).unwrap_or(f64::INFINITY))
                .collect()
        };
        let largest_load = |i| problem.capacity(i).min(total_demand).max(problem.min_load(i));
        (!suppliers.is_empty()).then(|| Self {
            costs: suppliers.clone().map(costs).collect(),
            capacities: suppliers.map(|supplier| problem.supplier_capacity(supplier)).collect(),
            largest_loads: sites.clone().map(largest_load).collect(),
            total_demand,
        })
    }

    pub(crate) fn cost(&self, supplier: usize, site: usize) -> f64 {
        self.costs[supplier][site]
    }

    /// No shipments cost more than this.
    pub(super) fn dearest(&self) -> f64 {
        let costs = self.costs.iter().flatten().filter(|cost| cost.is_finite());
        costs.fold(0.0, |dearest: f64, &cost| dearest.max(cost)) * widest_limit(self.total_demand)
    }

    /// Returns the most that `supplier` gains by selling to these sites, each at its price for a
    /// unit, and lists what it delivers.
    pub(crate) fn best_deliveries(
        &self,
        supplier: usize,
        prices: &[(usize, f64)],
        deliveries: &mut Vec<Delivery>,
    ) -> f64 {
        let costs = &self.costs[supplier];
        let delivery = |&(site, price): &(usize, f64)| Delivery {
            site,
            amount: widest_limit(self.largest_loads[site]),
            margin: price - costs[site],
        };
        deliveries.clear();
        deliveries.extend(prices.iter().map(delivery).filter(|delivery| delivery.margin > 0.0));
        deliveries.sort_unstable_by(|a, b| b.margin.total_cmp(&a.margin));
        let mut left = widest_limit(widest_limit(self.capacities[supplier].min(self.total_demand)));
        deliveries.retain_mut(|delivery| {
            delivery.amount = delivery.amount.min(left);
            left -= delivery.amount;
            delivery.amount > 0.0
        });
        deliveries.iter().map(|delivery| delivery.margin * delivery.amount).sum()
    }
}
