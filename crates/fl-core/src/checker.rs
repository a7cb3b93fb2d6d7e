//! The independent checker. It works from the problem's own figures, and shares no logic with
//! any solver: not even [`Problem::cost`].

use std::fmt;

use crate::text::{counted, number};
use crate::{Assignment, CostBasis, Objective, Plan, Problem, SiteStatus, Sourcing};

/// The relative error allowed in a load or a share, which are sums of rounded numbers.
const TOLERANCE: f64 = 1e-9;

/// One rule that a plan breaks.
#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    site: Option<usize>,
    client: Option<usize>,
    message: String,
}

impl Violation {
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
    objective: f64,
    magnitude: f64,
    fixed_cost: f64,
    service_cost: f64,
    penalty_cost: f64,
    served_weight: f64,
    worst_distance: Option<f64>,
    loads: Vec<f64>,
    assignment_costs: Vec<f64>,
    unserved: Vec<(usize, f64)>,
    violations: Vec<Violation>,
}

impl Assessment {
    /// The value of the problem's [`Objective`].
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

    /// The longest distance in any assignment.
    pub fn worst_distance(&self) -> Option<f64> {
        self.worst_distance
    }

    /// The demand that each site of the problem serves.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// The cost of each of [`Plan::assignments`], in their order.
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

/// Prices `plan` from the problem's own figures and lists every rule that it breaks.
pub fn check(problem: &Problem, plan: &Plan) -> Assessment {
    let found = Assessment { loads: vec![0.0; problem.site_count()], ..Assessment::default() };
    let mut audit = Audit { problem, plan, found };
    let served = audit.assignments();
    audit.clients(&served);
    audit.sites();
    audit.count();
    audit.total();
    audit.found
}

struct Audit<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    found: Assessment,
}

impl Audit<'_> {
    fn breach(&mut self, site: Option<usize>, client: Option<usize>, message: String) {
        self.found.violations.push(Violation { site, client, message });
    }

    /// What turns a client's distance or penalty cell into a figure for the whole client.
    fn multiple(&self, client: usize) -> f64 {
        match self.problem.cost_basis() {
            CostBasis::Unit => self.problem.clients()[client].weight(),
            CostBasis::Total => 1.0,
        }
    }

    /// Returns the share of each client that is served.
    fn assignments(&mut self) -> Vec<f64> {
        let problem = self.problem;
        let mut served = vec![0.0; problem.client_count()];
        for &assignment in self.plan.assignments() {
            let Assignment { site, client, share } = assignment;
            let mut cost = 0.0;
            if site >= problem.site_count() || client >= problem.client_count() {
                let message = format!("the problem has no pair at positions {site}, {client}");
                self.breach(None, None, message);
            } else {
                if let Some(fault) = self.fault_in(assignment) {
                    let (site_id, client_id) = (problem.site_id(site), problem.client_id(client));
                    let message = format!("site {site_id} serves client {client_id}, but {fault}");
                    self.breach(Some(site), Some(client), message);
                }
                if share.is_finite() {
                    served[client] += share;
                    self.found.loads[site] += share * problem.clients()[client].demand();
                    cost = self.price(assignment);
                }
            }
            self.found.assignment_costs.push(cost);
        }
        served
    }

    fn price(&mut self, Assignment { site, client, share }: Assignment) -> f64 {
        let Some(distance) = self.problem.distances().get(site, client) else { return 0.0 };
        let worst = self.found.worst_distance.map_or(distance, |worst| worst.max(distance));
        self.found.worst_distance = Some(worst);
        let amount = self.problem.rate() * distance * self.multiple(client) * share;
        let cost = if self.problem.objective() == Objective::Profit { -amount } else { amount };
        self.found.service_cost += cost;
        self.found.magnitude += cost.abs();
        cost
    }

    fn fault_in(&self, Assignment { site, client, share }: Assignment) -> Option<String> {
        let limit = self.problem.clients()[client].max_distance();
        match (self.problem.distances().get(site, client), limit) {
            _ if !(share > 0.0 && share <= 1.0 + TOLERANCE) => {
                Some(format!("its share {share} is not between 0 and 1"))
            }
            _ if !self.plan.is_open(site) => Some("is not open".into()),
            (None, _) => Some("that pair is not allowed".into()),
            (Some(distance), Some(limit)) if distance > limit => {
                Some(format!("is {} away and the limit is {}", number(distance), number(limit)))
            }
            _ if self.problem.sourcing() == Sourcing::Single && share < 1.0 - TOLERANCE => {
                Some(format!("only a share of {} under single sourcing", number(share)))
            }
            _ => None,
        }
    }

    fn clients(&mut self, served: &[f64]) {
        let problem = self.problem;
        for (client, (terms, &share)) in problem.clients().iter().zip(served).enumerate() {
            let is_whole = (share - 1.0).abs() <= TOLERANCE;
            self.found.served_weight += terms.weight() * if is_whole { 1.0 } else { share };
            if is_whole {
                continue;
            }
            let may_go_short = match problem.objective() {
                Objective::Cost => terms.penalty().is_some(),
                Objective::Profit | Objective::Coverage => true,
                Objective::FewestSites | Objective::Center => false,
            };
            if share < 1.0 {
                let penalty = terms.penalty().unwrap_or(0.0) * self.multiple(client);
                self.found.penalty_cost += penalty * (1.0 - share);
                self.found.magnitude += (penalty * (1.0 - share)).abs();
                self.found.unserved.push((client, 1.0 - share));
            }
            if share > 1.0 || !may_go_short {
                let (id, percent) = (problem.client_id(client), number(100.0 * share));
                let message = format!("client {id} gets {percent}% of its demand, not 100%");
                self.breach(None, Some(client), message);
            }
        }
    }

    fn sites(&mut self) {
        for (site, terms) in self.problem.sites().iter().enumerate() {
            let (is_open, load) = (self.plan.is_open(site), self.found.loads[site]);
            let mut faults = Vec::new();
            match (terms.status(), is_open) {
                (SiteStatus::Required, false) => faults.push("is required but closed".to_owned()),
                (SiteStatus::Forbidden, true) => faults.push("is forbidden but open".to_owned()),
                _ => {}
            }
            if let Some(capacity) = terms.capacity().filter(|c| load > c * (1.0 + TOLERANCE)) {
                let (load, capacity) = (number(load), number(capacity));
                faults.push(format!("has load {load}, above its capacity {capacity}"));
            }
            if is_open {
                self.found.fixed_cost += terms.fixed_cost();
                self.found.magnitude += terms.fixed_cost().abs();
                if load < terms.min_load() * (1.0 - TOLERANCE) {
                    let (load, least) = (number(load), number(terms.min_load()));
                    faults.push(format!("has load {load}, below its minimum {least}"));
                }
            }
            for fault in faults {
                let message = format!("site {} {fault}", self.problem.site_id(site));
                self.breach(Some(site), None, message);
            }
        }
    }

    fn count(&mut self) {
        let (problem, open) = (self.problem, self.plan.open());
        if let Some(site) = open.last().filter(|&&site| site >= problem.site_count()) {
            self.breach(None, None, format!("the problem has no site at position {site}"));
        }
        let opens = format!("the plan opens {}", counted(open.len(), "site"));
        if open.len() < problem.min_open() {
            self.breach(None, None, format!("{opens}; the least is {}", problem.min_open()));
        }
        if let Some(most) = problem.max_open().filter(|&most| open.len() > most) {
            self.breach(None, None, format!("{opens}; the most is {most}"));
        }
    }

    fn total(&mut self) {
        let found = &mut self.found;
        let cost = found.fixed_cost + found.service_cost + found.penalty_cost;
        let alone = |value: f64| (value, value.abs());
        (found.objective, found.magnitude) = match self.problem.objective() {
            Objective::Cost => (cost, found.magnitude),
            Objective::Profit => (0.0 - cost, found.magnitude),
            Objective::Coverage => {
                (found.served_weight, self.problem.clients().iter().map(|c| c.weight()).sum())
            }
            Objective::FewestSites => alone(self.plan.open().len() as f64),
            Objective::Center => alone(found.worst_distance.unwrap_or(0.0)),
        };
    }
}
