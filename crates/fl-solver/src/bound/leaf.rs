//! The bound on one set of open facilities, from the duals of its flows.

use fl_core::quantity::{Sum, total};

use super::proof::Bound;
use crate::model::Model;

/// Prices for one set of open facilities, in the problem's units. Any figures of the right signs
/// give a true [bound](Self::bound).
#[derive(Debug, Clone, Default)]
pub(crate) struct Duals {
    /// Each open site, and all that a unit of load pays there: for its limits and for its inflow.
    pub(crate) sites: Vec<(usize, f64)>,
    /// Each open supplier, and the worth of a unit of its capacity.
    pub(crate) suppliers: Vec<(usize, f64)>,
    /// The worth of a unit of weight served from nearby, and how much must be.
    pub(crate) service_price: f64,
    pub(crate) service_target: f64,
    /// The clients that go unserved for want of sites in reach, in ascending order.
    pub(crate) waived: Vec<usize>,
}

impl Duals {
    /// What a unit costs to bring to `site`; infinite if no open supplier may.
    pub(crate) fn inflow_price(&self, model: &Model, site: usize) -> f64 {
        model.supply.as_ref().map_or(0.0, |supply| {
            let offers =
                self.suppliers.iter().map(|&(k, worth)| supply.cost(k, site) + worth.max(0.0));
            offers.fold(f64::INFINITY, f64::min)
        })
    }

    /// The worth of the limit on `site`'s load, where a unit of load pays `price` in all.
    pub(crate) fn limit_worth(&self, model: &Model, site: usize, price: f64) -> f64 {
        let problem = model.problem;
        match price - self.inflow_price(model, site) {
            f64::NEG_INFINITY => 0.0,
            price if price > 0.0 => price * problem.capacity(site).min(problem.total_demand()),
            price => price * problem.min_load(site),
        }
    }

    /// The kernel is exact on rounded costs. Weak duality on the problem's own figures makes the
    /// bound true whatever that rounding did.
    pub(crate) fn bound(&self, model: &Model) -> Bound {
        let (problem, mut bound) = (model.problem, Sum::default());
        let penalty = |client| problem.penalty(client).unwrap_or(f64::INFINITY);
        let mut least: Vec<f64> = (0..problem.client_count()).map(penalty).collect();
        let service = model.clients.service.as_ref().filter(|_| self.service_price > 0.0);
        for &(site, price) in &self.sites {
            bound += problem.fixed_cost(site) - self.limit_worth(model, site, price);
            problem.for_each_client(site, |client, cost| {
                let near =
                    service.map_or(0.0, |service| service.near_weight(problem, site, client));
                let paid = cost + price * problem.demand(client) - self.service_price * near;
                least[client] = least[client].min(paid);
            });
        }
        self.waived.iter().for_each(|&client| least[client] = penalty(client));
        for &(supplier, worth) in &self.suppliers {
            let capacity = problem.supplier_capacity(supplier).min(problem.total_demand());
            bound += problem.supplier_fixed_cost(supplier) - worth.max(0.0) * capacity;
        }
        bound += service.map_or(0.0, |_| self.service_price * self.service_target);
        bound += total(least);
        Bound(bound.value())
    }
}
