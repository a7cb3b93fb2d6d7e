//! Finds what a given plan leaves unsaid: its sizes, its assignments or its shipments.

use fl_core::{
    Client, Distances, Outcome, Plan, Problem, Shipment, Site, SiteStatus, Status, Stop, Supplier,
};

use crate::error::Error;
use crate::job::Job;
use crate::method::Method;

impl Job {
    /// The best assignments for exactly the listed sites, with the best size for each of
    /// `without_size`. Whether those sites keep the rules on the set of sites is left for the checker to say.
    pub(crate) fn assign(
        &self,
        plan: &Plan,
        without_size: &[usize],
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let problem = &self.problem;
        let mut is_offered: Vec<bool> =
            (0..problem.site_count()).map(|site| plan.is_open(site)).collect();
        let sets = without_size.iter().filter_map(|&site| problem.size_set_of(site));
        for &size in sets.flatten() {
            is_offered[size] |= problem.sites()[size].status() != SiteStatus::Forbidden;
        }
        let status = |site: usize| {
            if is_offered[site] { SiteStatus::Required } else { SiteStatus::Forbidden }
        };
        let draft = problem.to_builder().map_sites(|site, terms| terms.with_status(status(site)));
        let draft = draft.min_open(0).max_open(None).groups([]);
        if problem.budget().is_some() && !without_size.is_empty() {
            let affordable = self.run(Method::Auto, &draft.clone().build()?, None, stop.clone())?;
            if affordable.status() != Status::Infeasible {
                return Ok(affordable);
            }
        }
        self.run(Method::Auto, &draft.budget(None).build()?, None, stop)
    }

    /// `plan` with the cheapest shipments that bring its sites their loads, and how the search
    /// for them ended. That is a location problem of its own, in which the suppliers serve the sites.
    pub(crate) fn supply(&self, plan: &Plan, stop: Stop) -> Result<(Plan, Status), Error> {
        let (problem, found) = (&self.problem, fl_core::check(&self.problem, plan));
        let suppliers: Vec<usize> = (0..problem.suppliers().len()).collect();
        let required = suppliers
            .iter()
            .copied()
            .filter(|&at| problem.suppliers()[at].status() == SiteStatus::Required);
        let loaded: Vec<usize> =
            (0..problem.site_count()).filter(|&site| found.loads()[site] > 0.0).collect();
        let Some(inbound) = problem.inbound().filter(|_| !loaded.is_empty()) else {
            return Ok((plan.clone().with_shipments(required, []), Status::Optimal));
        };
        let loads: Vec<f64> = loaded.iter().map(|&site| found.loads()[site]).collect();
        let upper = upper_tier(problem, &loads, inbound.select(&suppliers, &loaded))?;
        let outcome = self.run(Method::Auto, &upper, None, stop)?;
        let shares = outcome.plan().map_or(&[][..], Plan::assignments).iter();
        let shipments =
            shares.map(|it| Shipment::new(it.site, loaded[it.client], it.share * loads[it.client]));
        Ok((plan.clone().with_shipments(required, shipments), outcome.status()))
    }
}

fn upper_tier(
    problem: &Problem,
    loads: &[f64],
    inbound: Distances,
) -> Result<Problem, fl_core::Error> {
    let as_site = |supplier: &Supplier| {
        Site::new(supplier.fixed_cost())
            .with_capacity(supplier.capacity())
            .with_unit_cost(supplier.unit_cost())
            .with_status(supplier.status())
    };
    let sites = problem.suppliers().iter().map(as_site).collect();
    let clients = loads.iter().copied().map(Client::new).collect();
    Problem::builder(sites, clients, inbound).rate(problem.inbound_rate()).build()
}
