//! The terms that a solver minimises, whatever the objective.

use super::definition::Problem;
use super::parts::{Client, CostBasis, Objective};

impl Problem {
    /// What opening `site` adds to the minimised cost.
    pub fn fixed_cost(&self, site: usize) -> f64 {
        match self.objective {
            Objective::Cost | Objective::Profit => self.sites[site].fixed_cost(),
            Objective::FewestSites => 1.0,
            _ => 0.0,
        }
    }

    /// What is paid when a site goes from one size to another, where `None` is closed.
    pub fn change_cost(&self, from: Option<usize>, to: Option<usize>) -> f64 {
        match (from.map(|it| self.sites[it]), to.map(|it| self.sites[it])) {
            (Some(from), Some(to)) => (to.opening_cost() - from.opening_cost()).max(0.0),
            (None, Some(to)) => to.opening_cost(),
            (Some(from), None) => from.closing_cost(),
            (None, None) => 0.0,
        }
    }

    /// Whether any site is open before the first period, and free to close.
    pub fn has_current_sites(&self) -> bool {
        self.sites
            .iter()
            .any(|it| it.is_open_before() && it.status() != super::SiteStatus::Required)
    }

    /// The size in which `site` is open before the first period, if it is.
    pub fn size_before(&self, site: usize) -> Option<usize> {
        let alone = [site];
        let sizes = self.size_set_of(site).unwrap_or(&alone);
        sizes.iter().copied().find(|&size| self.sites[size].is_open_before())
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
        self.penalty_of(self.clients[client])
    }

    /// The same, for a client as it is [in one slice](Self::client_in).
    pub fn penalty_of(&self, client: Client) -> Option<f64> {
        let given = client.penalty().map(|cell| cell * self.basis_multiple(client));
        match self.objective {
            _ if self.is_empty(client) => Some(0.0),
            Objective::Cost => given,
            Objective::Profit => given.or(Some(0.0)),
            Objective::Coverage => Some(client.weight()),
            Objective::FewestSites | Objective::Center | Objective::Backup => None,
            Objective::Dispersion | Objective::MarketShare => Some(0.0),
        }
    }

    /// The factor that turns a distance from `client` into a minimised cost. It is negative for
    /// prizes, and zero where the objective ignores distance. It applies after any
    /// [curve](crate::Distances::curve).
    #[inline]
    pub fn cost_per_distance(&self, client: usize) -> f64 {
        match self.is_attendance() {
            true => self.clients[client].weight(),
            false => self.rate * self.haulage_multiple(self.clients[client]),
        }
    }

    /// The factor that turns the cost of a lane that reaches `client` into a minimised cost for
    /// all of it.
    #[inline]
    pub fn haulage_multiple(&self, client: Client) -> f64 {
        match self.objective {
            Objective::Cost => self.basis_multiple(client),
            Objective::Profit => -self.basis_multiple(client),
            _ => 0.0,
        }
    }

    /// A minimised cost, or a bound on one, in the objective's own terms. `Center` has no such
    /// cost, and gets the value back unchanged.
    pub fn objective_from_cost(&self, cost: f64) -> f64 {
        match self.objective {
            Objective::Cost | Objective::FewestSites | Objective::Center => cost,
            Objective::Profit | Objective::Dispersion | Objective::MarketShare => 0.0 - cost,
            Objective::Coverage | Objective::Backup => self.total_weight() - cost,
        }
    }

    /// What a cost other than haulage to a client adds to the minimised cost.
    #[inline]
    pub fn if_costs_count(&self, cost: f64) -> f64 {
        if matches!(self.objective, Objective::Cost | Objective::Profit) { cost } else { 0.0 }
    }

    #[inline]
    fn basis_multiple(&self, client: Client) -> f64 {
        match self.cost_basis {
            CostBasis::Unit => client.weight(),
            CostBasis::Total => 1.0,
        }
    }
}
