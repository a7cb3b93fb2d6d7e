//! A set of open sites with its cheapest flow.

use fl_core::Plan;
use fl_core::transport::Flows;

use crate::instance::Instance;

/// What one site sends to one client.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub(crate) client: usize,
    pub(crate) amount: f64,
    pub(crate) unit_cost: f64,
}

/// A member of the paper's `S`.
pub(crate) struct OpenSite {
    pub(crate) site: usize,
    pub(crate) fixed_cost: f64,
    pub(crate) load: f64,
    /// The flow's dual price for a unit of its capacity.
    pub(crate) price: f64,
    pub(crate) flows: Vec<Flow>,
}

pub(crate) struct Solution {
    pub(crate) plan: Plan,
    /// In ascending order of site. An index into this is called a *member*.
    pub(crate) open: Vec<OpenSite>,
    pub(crate) closed: Vec<usize>,
    /// The flow's dual price for a unit of each client.
    pub(crate) unit_prices: Vec<f64>,
    pub(crate) service_cost: f64,
    pub(crate) cost: f64,
}

impl Solution {
    pub(crate) fn new(instance: &Instance, flows: &Flows) -> Self {
        let (problem, plan) = (instance.problem, flows.plan());
        let open_site = |&site: &usize| OpenSite {
            site,
            fixed_cost: problem.fixed_cost(site),
            load: flows.load(site),
            price: flows.site_price(site),
            flows: Vec::new(),
        };
        let mut open: Vec<OpenSite> = plan.open().iter().map(open_site).collect();
        for shipment in plan.assignments() {
            let (site, client) = (shipment.site, shipment.client);
            let member = plan.open().partition_point(|&other| other < site);
            let amount = shipment.share * problem.demand(client);
            let unit_cost = instance.unit_costs(site)[client];
            open[member].flows.push(Flow { client, amount, unit_cost });
        }
        let unit_price = |client| match problem.demand(client) {
            0.0 => 0.0,
            demand => flows.client_price(client) / demand,
        };
        let service_cost = flows.cost();
        Self {
            closed: (0..problem.site_count()).filter(|&site| !plan.is_open(site)).collect(),
            unit_prices: (0..problem.client_count()).map(unit_price).collect(),
            cost: service_cost + open.iter().map(|open| open.fixed_cost).sum::<f64>(),
            service_cost,
            open,
            plan,
        }
    }
}
