//! A solution of the paper's problem (P1), arranged by site.

use fl_core::quantity::total;
use fl_core::{Assignment, Plan, Problem};

/// The paper's `x[i,j] > 0`. A share, unlike an amount, can stand for a client of no demand.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flow {
    pub(crate) site: usize,
    pub(crate) client: usize,
    pub(crate) share: f64,
    pub(crate) demand: f64,
    /// For the whole client.
    pub(crate) cost: f64,
}

pub(crate) struct Solution {
    /// Each site's flows, by client.
    pub(crate) flows: Vec<Vec<Flow>>,
    /// The paper's `I₁`.
    pub(crate) used: Vec<usize>,
    /// The paper's `I₂`.
    pub(crate) unused: Vec<usize>,
    pub(crate) cost: f64,
    /// The sum of the cost's terms without their signs, which sets the size of rounding errors.
    pub(crate) magnitude: f64,
}

impl Solution {
    /// Opens the sites that `shipments` use, and no others.
    pub(crate) fn new(problem: &Problem, shipments: impl Iterator<Item = Assignment>) -> Self {
        let mut flows = vec![Vec::new(); problem.site_count()];
        for Assignment { site, client, share, .. } in shipments {
            let cost = problem.cost(site, client).expect("the kernel uses only allowed pairs");
            flows[site].push(Flow { site, client, share, demand: problem.demand(client), cost });
        }
        let (used, unused): (Vec<usize>, _) =
            (0..flows.len()).partition(|&site| !flows[site].is_empty());
        let service = flows.iter().flatten().map(|flow| flow.share * flow.cost);
        let terms = service.chain(used.iter().map(|&site| problem.fixed_cost(site)));
        let (cost, magnitude) = (total(terms.clone()), terms.map(f64::abs).sum());
        Self { flows, used, unused, cost, magnitude }
    }

    pub(crate) fn uses(&self, site: usize) -> bool {
        !self.flows[site].is_empty()
    }

    pub(crate) fn load(&self, site: usize) -> f64 {
        total(self.flows[site].iter().map(|flow| flow.share * flow.demand))
    }

    pub(crate) fn plan(&self) -> Plan {
        let assignment = |flow: &Flow| Assignment::new(flow.site, flow.client, flow.share);
        Plan::new(self.used.iter().copied(), self.flows.iter().flatten().map(assignment))
    }
}
