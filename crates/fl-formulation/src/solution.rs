//! From the values of the columns back to a plan.

use fl_core::quantity::{Sum, total};
use fl_core::{Assignment, Plan, Shipment, SiteStatus, Sourcing};

use crate::layout::{Layout, Variable};

/// A share this small is a solver's rounding.
const NOISE: f64 = 1e-11;

pub(crate) fn plan(layout: &Layout, values: &[f64]) -> Plan {
    let (problem, solution) = (layout.problem, Solution { layout, values });
    let clients = 0..problem.client_count();
    let assignments: Vec<Assignment> = match layout.is_compact {
        true => clients.filter_map(|client| solution.nearest_site(client)).collect(),
        false => clients.flat_map(|client| solution.shares(client)).collect(),
    };
    let shipments = solution.shipments(&assignments);
    let is_required = |&k: &usize| problem.suppliers()[k].status() == SiteStatus::Required;
    let open = (0..problem.site_count()).filter(|&site| solution.is_open(site));
    let required = (0..problem.suppliers().len()).filter(is_required);
    Plan::new(open, assignments).with_shipments(required, shipments)
}

struct Solution<'a> {
    layout: &'a Layout<'a>,
    values: &'a [f64],
}

impl Solution<'_> {
    fn value(&self, variable: Variable) -> f64 {
        self.layout.find(variable).map_or(0.0, |column| self.values[column].max(0.0))
    }

    fn is_open(&self, site: usize) -> bool {
        self.values[site] > 0.5
    }

    fn open_pairs(&self, client: usize) -> impl Iterator<Item = usize> {
        let pairs = &self.layout.pairs;
        pairs.of_client(client).filter(|&pair| self.is_open(pairs.site(pair)))
    }

    fn has_backup(&self, client: usize) -> bool {
        let (problem, mut count) = (self.layout.problem, 0);
        problem.sites_in_reach() == 1 || {
            problem.for_each_site(client, |site, _| count += usize::from(self.is_open(site)));
            count >= problem.sites_in_reach()
        }
    }

    fn nearest_site(&self, client: usize) -> Option<Assignment> {
        let distance = |&pair: &usize| self.layout.distance(pair);
        let pair = self.open_pairs(client).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        self.has_backup(client).then(|| Assignment::whole(self.layout.pairs.site(pair), client))
    }

    /// A client's shares, stretched to add up to exactly what is not unserved.
    fn shares(&self, client: usize) -> Vec<Assignment> {
        let problem = self.layout.problem;
        let cleaned = |pair: usize| match (problem.sourcing(), self.value(Variable::Share(pair))) {
            (Sourcing::Single, share) => share.round(),
            (_, share) if share < NOISE => 0.0,
            (_, share) => share,
        };
        let assign = |pair| Assignment::new(self.layout.pairs.site(pair), client, cleaned(pair));
        let mut shares: Vec<_> = self.open_pairs(client).map(assign).collect();
        shares.retain(|assignment| assignment.share > 0.0);
        let served = total(shares.iter().map(|assignment| assignment.share));
        if served > 1.0 || self.value(Variable::Unserved(client)) < NOISE {
            shares.iter_mut().for_each(|assignment| assignment.share /= served);
        }
        if self.has_backup(client) { shares } else { Vec::new() }
    }

    /// Each site's shipments, stretched to add up to exactly its load.
    fn shipments(&self, assignments: &[Assignment]) -> Vec<Shipment> {
        let problem = self.layout.problem;
        let mut loads = vec![Sum::default(); problem.site_count()];
        assignments.iter().for_each(|it| loads[it.site] += it.share * problem.demand(it.client));
        let is_open = |&supplier: &usize| self.value(Variable::Supplier(supplier)) > 0.5;
        let open: Vec<usize> = (0..problem.suppliers().len()).filter(is_open).collect();
        let mut shipments = Vec::new();
        for (site, load) in loads.into_iter().map(Sum::value).enumerate() {
            let amount = |&supplier: &usize| self.value(Variable::Ship(supplier, site));
            let shipping = || open.iter().filter(|supplier| amount(supplier) > NOISE * load);
            let stretch = load / total(shipping().map(amount));
            shipments.extend(shipping().map(|k| Shipment::new(*k, site, stretch * amount(k))));
        }
        shipments
    }
}
