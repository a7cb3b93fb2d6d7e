//! The bound on one set of open facilities, from the duals of its flows.

use fl_core::quantity::total;

use super::prices::SUM_ROUNDING;
use super::proof::Bound;
use crate::layout::Layout;

/// Prices for one set of open facilities, in the model's units. Any figures of the right signs
/// give a true [bound](Self::bound).
#[derive(Debug, Clone, Default)]
pub(crate) struct Duals {
    /// Each open site, and all that a unit of load pays there: for its limits and for its inflow.
    pub(crate) sites: Vec<(usize, f64)>,
    /// Each open supplier, and the worth of a unit of its capacity.
    pub(crate) suppliers: Vec<(usize, f64)>,
    /// The worth of a unit of weight served from nearby, and how much must be.
    pub(crate) flow_price: f64,
    pub(crate) flow_target: f64,
    /// The clients that go unserved for want of sites in reach, in ascending order.
    pub(crate) waived: Vec<usize>,
}

impl Duals {
    /// What a unit costs to bring to `site`; infinite if no open supplier may.
    pub(crate) fn inflow_price(&self, layout: &Layout, site: usize) -> f64 {
        layout.supply.as_ref().map_or(0.0, |supply| {
            let offers =
                self.suppliers.iter().map(|&(k, worth)| supply.cost(k, site) + worth.max(0.0));
            offers.fold(f64::INFINITY, f64::min)
        })
    }

    /// The worth of the limit on `site`'s load, where a unit of load pays `price` in all.
    pub(crate) fn limit_worth(&self, layout: &Layout, site: usize, price: f64) -> f64 {
        let layer = layout.layer;
        match price - self.inflow_price(layout, site) {
            f64::NEG_INFINITY => 0.0,
            price if price > 0.0 => price * layer.capacity(site).min(layer.total_demand()),
            price => price * layer.min_load(site),
        }
    }

    /// The kernel is exact on rounded costs. Weak duality on the model's own figures makes the
    /// bound true whatever that rounding did.
    pub(crate) fn bound(&self, layout: &Layout) -> Bound {
        let (model, layer, mut terms) = (layout.model, layout.layer, Vec::new());
        let mut least: Vec<f64> = layer.demands().iter().map(|demand| demand.penalty).collect();
        let row = model.flow_row.as_ref().filter(|_| self.flow_price > 0.0);
        for &(site, price) in &self.sites {
            terms.extend([model.costs[site], -self.limit_worth(layout, site, price)]);
            layer.for_each_client(site, |client, cost| {
                let near = row.map_or(0.0, |row| row.coefficient(layer, site, client));
                let paid = cost + price * layer.demand(client) - self.flow_price * near;
                least[client] = least[client].min(paid);
            });
        }
        self.waived.iter().for_each(|&client| least[client] = layer.demands()[client].penalty);
        for &(supplier, worth) in &self.suppliers {
            let capacity = layout.supply.as_ref().map_or(0.0, |supply| supply.capacity(supplier));
            terms.extend([model.costs[model.site_count() + supplier], -worth.max(0.0) * capacity]);
        }
        terms.extend(row.map(|_| self.flow_price * self.flow_target));
        terms.extend(least);
        let size: f64 = terms.iter().map(|term| term.abs()).filter(|size| size.is_finite()).sum();
        Bound(total(terms) - SUM_ROUNDING * size)
    }
}
