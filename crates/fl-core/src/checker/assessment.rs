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

    /// The same fault, in the part of a problem that `place` names.
    pub(super) fn within(self, place: &str) -> Self {
        if place.is_empty() {
            self
        } else {
            Self { message: format!("{place}: {}", self.message), ..self }
        }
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

/// What a plan does in one period.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PeriodAssessment {
    /// The open sites, in ascending order.
    pub open: Vec<usize>,
    /// Those that were closed in every size in the period before.
    pub opened: Vec<usize>,
    /// Those that were open in the period before, and are closed in every size.
    pub closed: Vec<usize>,
    /// The open suppliers, in ascending order.
    pub open_suppliers: Vec<usize>,
    /// The fixed costs of the open sites.
    pub fixed_cost: f64,
    /// What the openings and the changes of size cost.
    pub opening_cost: f64,
    /// What the closings cost.
    pub closing_cost: f64,
    /// The fixed costs of the open suppliers.
    pub supplier_cost: f64,
    /// The period's own objective, expected over the futures, before its weight.
    pub objective: f64,
}

/// What a plan costs and which rules it breaks.
///
/// For a [sliced](crate::Problem::is_sliced) problem, each cost is summed over the periods by weight
/// and over the futures by probability. Each load is the greatest of any period and future. What is
/// listed by flow or by client is in the [`slices`](Self::slices).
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
    pub(super) floor_shares: Vec<f64>,
    pub(super) supplier_loads: Vec<f64>,
    pub(super) shipment_costs: Vec<f64>,
    pub(super) worst_distance: Option<f64>,
    pub(super) loads: Vec<f64>,
    pub(super) assignment_costs: Vec<f64>,
    pub(super) unserved: Vec<(usize, f64)>,
    pub(super) violations: Vec<Violation>,
    pub(super) opening_cost: f64,
    pub(super) closing_cost: f64,
    pub(super) transfer_cost: f64,
    pub(super) transfer_costs: Vec<f64>,
    pub(super) direct_costs: Vec<f64>,
    pub(super) measures: Vec<f64>,
    /// The size of the negative terms in the measures, which may cancel the others.
    pub(super) credits: f64,
    pub(super) weights: Weights,
    pub(super) periods: Vec<PeriodAssessment>,
    pub(super) future_objectives: Vec<f64>,
    pub(super) slices: Vec<Assessment>,
}

/// Sums of the clients' weights.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Weights {
    pub(super) all: f64,
    pub(super) served: f64,
    /// What is served, times the decay of its trips.
    pub(super) attending: f64,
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

    /// The cost of the assignments and the direct deliveries, whatever the objective. Prizes are negative costs.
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

    /// What a budget is tested against: the fixed, opening and closing costs of the dearest period.
    pub fn most_spent(&self) -> f64 {
        let spent = self.periods.iter().map(|it| it.fixed_cost + it.opening_cost + it.closing_cost);
        spent.reduce(f64::max).unwrap_or(0.0)
    }

    /// The weight of all the clients, served or not.
    pub fn weight(&self) -> f64 {
        self.weights.all
    }

    /// The share of the weight that is served from nearby, for each of the problem's [floors](crate::Problem::floors).
    pub fn floor_shares(&self) -> &[f64] {
        &self.floor_shares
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

    /// All that leaves each site of the problem.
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

    /// What the openings and the changes of size cost, whatever the objective.
    pub fn opening_cost(&self) -> f64 {
        self.opening_cost
    }

    /// What the closings cost, whatever the objective.
    pub fn closing_cost(&self) -> f64 {
        self.closing_cost
    }

    /// The cost of the transfers, whatever the objective.
    pub fn transfer_cost(&self) -> f64 {
        self.transfer_cost
    }

    /// The cost of each of [`Plan::transfers`](crate::Plan::transfers), in their order, without
    /// handling.
    pub fn transfer_costs(&self) -> &[f64] {
        &self.transfer_costs
    }

    /// The cost of each of [`Plan::direct`](crate::Plan::direct), in their order: haulage and the
    /// supplier's unit cost.
    pub fn direct_costs(&self) -> &[f64] {
        &self.direct_costs
    }

    /// The total of each of the problem's [measures](crate::Problem::measures): the greatest of any
    /// period and future.
    pub fn measures(&self) -> &[f64] {
        &self.measures
    }

    /// Each period. A problem that names none has one.
    pub fn periods(&self) -> &[PeriodAssessment] {
        &self.periods
    }

    /// The objective over all the periods, if each future were certain.
    pub fn future_objectives(&self) -> &[f64] {
        &self.future_objectives
    }

    /// The flows of each slice, with no weight or probability, and with loads in units of its
    /// product. They have no objective, fixed costs or violations, but that a problem which is not
    /// [sliced](crate::Problem::is_sliced) is its own one slice.
    pub fn slices(&self) -> &[Self] {
        if self.slices.is_empty() { std::slice::from_ref(self) } else { &self.slices }
    }

    /// Every rule that the plan breaks.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Whether the plan breaks no rule.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    pub(super) fn breach(&mut self, site: Option<usize>, message: String) {
        self.violations.push(Violation::new(site, None, message));
    }

    /// The cost of all the flows.
    pub(super) fn flow_cost(&self) -> f64 {
        self.service_cost
            + self.penalty_cost
            + self.handling_cost
            + self.inbound_cost
            + self.transfer_cost
    }

    /// The size of the terms summed into the objective, which sets its rounding error.
    pub(crate) fn magnitude(&self) -> f64 {
        self.magnitude
    }
}
