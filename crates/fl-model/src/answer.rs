//! Between the plans of a problem and those of its model, in which an empty client has no pairs.

use fl_core::{Assignment, Bin, Plan, Problem};

use crate::model::Model;

/// A plan of `problem`, as one of its model.
pub fn without_empty_clients(problem: &Problem, plan: &Plan) -> Plan {
    let is_empty = |client| client < problem.client_count() && problem.is_empty_client(client);
    plan.with_assignments(plan.assignments().iter().copied().filter(|it| !is_empty(it.client)))
}

impl Model {
    /// A plan of this model, as the answer to the `problem` that it was compiled from: with no idle
    /// site, with each required supplier, and with each empty client at its nearest site in reach.
    pub fn answer(&self, problem: &Problem, plan: Plan) -> Plan {
        let mut plan = self.without_idle_sites(plan);
        let empty =
            Vec::from_iter((0..problem.client_count()).filter(|&j| problem.is_empty_client(j)));
        if !empty.is_empty() && !plan.open().is_empty() {
            let near = problem.layer().select(plan.open(), &empty).map_bins(|_, _| Bin::UNLIMITED);
            let nearest =
                (0..empty.len()).filter_map(|at| Some((at, near.cheapest_sites(at, 1).pop()?.0)));
            let added = nearest.map(|(at, site)| Assignment::whole(plan.open()[site], empty[at]));
            plan = plan.with_assignments(plan.assignments().iter().copied().chain(added));
        }
        let (_, required) = self.by_tier(&Vec::from_iter(self.required()));
        let shipments = plan.shipments().to_vec();
        plan.with_shipments(required, shipments)
    }
}
