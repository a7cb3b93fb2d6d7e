//! What the checker finds.

use std::fmt;

/// One rule that a plan breaks.
#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    site: Option<usize>,
    client: Option<usize>,
    message: String,
}

impl Violation {
    pub(super) fn new(site: Option<usize>, client: Option<usize>, message: String) -> Self {
        Self { site, client, message }
    }

    /// The site at fault, if there is one.
    pub fn site(&self) -> Option<usize> {
        self.site
    }

    /// The client at fault, if there is one.
    pub fn client(&self) -> Option<usize> {
        self.client
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// What a plan costs and which rules it breaks.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Assessment {
    pub(super) objective: f64,
    pub(super) magnitude: f64,
    pub(super) fixed_cost: f64,
    pub(super) service_cost: f64,
    pub(super) penalty_cost: f64,
    pub(super) handling_cost: f64,
    pub(super) inbound_cost: f64,
    pub(super) service_share: Option<f64>,
    pub(super) supplier_loads: Vec<f64>,
    pub(super) shipment_costs: Vec<f64>,
    pub(super) worst_distance: Option<f64>,
    pub(super) loads: Vec<f64>,
    pub(super) assignment_costs: Vec<f64>,
    pub(super) unserved: Vec<(usize, f64)>,
    pub(super) violations: Vec<Violation>,
}

impl Assessment {
    /// The value of the problem's [`Objective`](crate::Objective).
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The fixed costs of the open sites, whatever the objective.
    pub fn fixed_cost(&self) -> f64 {
        self.fixed_cost
    }

    /// The cost of the assignments, whatever the objective. Prizes are negative costs.
    pub fn service_cost(&self) -> f64 {
        self.service_cost
    }

    /// The penalties for unserved demand, whatever the objective.
    pub fn penalty_cost(&self) -> f64 {
        self.penalty_cost
    }

    /// The sites' unit costs times their loads, whatever the objective.
    pub fn handling_cost(&self) -> f64 {
        self.handling_cost
    }

    /// The cost of the shipments and the open suppliers' fixed costs, whatever the objective.
    pub fn inbound_cost(&self) -> f64 {
        self.inbound_cost
    }

    /// The share of the weight that is served from within the service level's distance, if the
    /// problem has one.
    pub fn service_share(&self) -> Option<f64> {
        self.service_share
    }

    /// What each supplier of the problem ships.
    pub fn supplier_loads(&self) -> &[f64] {
        &self.supplier_loads
    }

    /// The cost of each of [`Plan::shipments`](crate::Plan::shipments), in their order: haulage
    /// and the supplier's unit cost.
    pub fn shipment_costs(&self) -> &[f64] {
        &self.shipment_costs
    }

    /// The longest distance in any assignment, but those of [empty
    /// clients](crate::Problem::is_empty_client).
    pub fn worst_distance(&self) -> Option<f64> {
        self.worst_distance
    }

    /// The demand that each site of the problem serves.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// The cost of each of [`Plan::assignments`](crate::Plan::assignments), in their order,
    /// without handling.
    pub fn assignment_costs(&self) -> &[f64] {
        &self.assignment_costs
    }

    /// Each client that is not fully served, with the share left over.
    pub fn unserved(&self) -> &[(usize, f64)] {
        &self.unserved
    }

    /// Every rule that the plan breaks.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Whether the plan breaks no rule.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// The size of the terms summed into the objective, which sets its rounding error.
    pub(crate) fn magnitude(&self) -> f64 {
        self.magnitude
    }
}
