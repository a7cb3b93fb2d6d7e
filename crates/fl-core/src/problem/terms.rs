//! The terms that a solver minimises, whatever the objective.

use super::definition::Problem;
use super::parts::{CostBasis, Objective};

impl Problem {
    /// What opening `site` adds to the minimised cost.
    pub fn fixed_cost(&self, site: usize) -> f64 {
        match self.objective {
            Objective::Cost | Objective::Profit => self.sites[site].fixed_cost(),
            Objective::FewestSites => 1.0,
            Objective::Coverage | Objective::Center => 0.0,
        }
    }

    /// What each unit of load at `site` adds to the minimised cost. [`cost`](Self::cost) includes
    /// it.
    #[inline]
    pub fn unit_cost(&self, site: usize) -> f64 {
        self.if_costs_count(self.sites[site].unit_cost())
    }

    /// What opening `supplier` adds to the minimised cost.
    pub fn supplier_fixed_cost(&self, supplier: usize) -> f64 {
        self.if_costs_count(self.suppliers()[supplier].fixed_cost())
    }

    /// What each unit shipped from `supplier` to `site` adds to the minimised cost, the supplier's
    /// unit cost included; `None` if the pair is not allowed. Statuses play no part.
    #[inline]
    pub fn inbound_cost(&self, supplier: usize, site: usize) -> Option<f64> {
        let haulage = self.inbound_rate() * self.inbound()?.get(supplier, site)?;
        Some(self.if_costs_count(haulage + self.suppliers()[supplier].unit_cost()))
    }

    /// What leaving all of `client` unserved adds to the minimised cost; `None` if it must be
    /// served.
    pub fn penalty(&self, client: usize) -> Option<f64> {
        let given = self.clients[client].penalty().map(|cell| cell * self.basis_multiple(client));
        match self.objective {
            _ if self.is_empty_client(client) => Some(0.0),
            Objective::Cost => given,
            Objective::Profit => given.or(Some(0.0)),
            Objective::Coverage => Some(self.clients[client].weight()),
            Objective::FewestSites | Objective::Center => None,
        }
    }

    /// The factor that turns a distance from `client` into a minimised cost. It is negative for
    /// prizes, and zero where the objective ignores distance.
    #[inline]
    pub fn cost_per_distance(&self, client: usize) -> f64 {
        match self.objective {
            Objective::Cost => self.rate * self.basis_multiple(client),
            Objective::Profit => -self.rate * self.basis_multiple(client),
            Objective::Coverage | Objective::FewestSites | Objective::Center => 0.0,
        }
    }

    /// A minimised cost, or a bound on one, in the objective's own terms. `Center` has no such
    /// cost, and gets the value back unchanged.
    pub fn objective_from_cost(&self, cost: f64) -> f64 {
        match self.objective {
            Objective::Cost | Objective::FewestSites | Objective::Center => cost,
            Objective::Profit => 0.0 - cost,
            Objective::Coverage => self.total_weight() - cost,
        }
    }

    #[inline]
    fn if_costs_count(&self, cost: f64) -> f64 {
        if matches!(self.objective, Objective::Cost | Objective::Profit) { cost } else { 0.0 }
    }

    #[inline]
    fn basis_multiple(&self, client: usize) -> f64 {
        match self.cost_basis {
            CostBasis::Unit => self.clients[client].weight(),
            CostBasis::Total => 1.0,
        }
    }
}
