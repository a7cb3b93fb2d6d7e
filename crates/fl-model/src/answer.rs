//! Between the plans of a problem and those of its model. In the model an empty client has no
//! pairs, and the clients may have shadows after them, or be left out altogether.

use fl_core::{Assignment, Bin, Layer, Plan, Problem};

use crate::model::Model;
use crate::set_cost::SetCost;

impl Model {
    /// A plan of the `problem` that this model was compiled from, as one of its own.
    pub fn restated(&self, problem: &Problem, plan: &Plan) -> Plan {
        let (count, known) = (problem.client_count(), |site: &&usize| **site < self.site_count());
        let is_kept = |client| client >= count || !problem.is_empty_client(client);
        let kept =
            plan.assignments().iter().filter(|it| self.set_cost.is_none() && is_kept(it.client));
        let shadows = (count..self.layer.client_count()).filter_map(|shadow| {
            let open = plan.open().iter().filter(known);
            let in_reach = Vec::from_iter(
                open.filter_map(|&site| Some((self.layer.allowed_distance(site, shadow)?, site))),
            );
            let nearest = in_reach.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
            (in_reach.len() > 1).then(|| Assignment::whole(nearest.1, shadow))
        });
        plan.with_assignments(kept.copied().chain(shadows))
    }

    /// A plan of this model, as the answer to the `problem` that it was compiled from: with no idle
    /// site, with each required supplier, and with each empty client at its nearest site in reach.
    pub fn answer(&self, problem: &Problem, plan: Plan) -> Plan {
        let plan = match &self.set_cost {
            Some(SetCost::Dispersion(_)) => plan,
            Some(SetCost::Capture(market)) => {
                let draws = |&site: &usize| {
                    (0..market.weights.len())
                        .any(|client| market.draw(site, client) > f64::NEG_INFINITY)
                };
                let busy = plan
                    .open()
                    .iter()
                    .copied()
                    .filter(draws)
                    .map(|site| Assignment::whole(site, 0));
                self.without_idle_sites(plan.with_assignments(busy))
            }
            None if problem.is_nearest_only() && !self.is_nearest => {
                self.without_idle_sites(sent_to_nearest(&self.layer, &plan))
            }
            None => self.without_idle_sites(plan),
        };
        self.answer_as_is(problem, plan)
    }

    /// As [`answer`](Self::answer), with every site left open.
    pub fn answer_as_is(&self, problem: &Problem, mut plan: Plan) -> Plan {
        let count = problem.client_count();
        if let Some(SetCost::Capture(market)) = &self.set_cost {
            return plan.with_assignments(market.assignments(plan.open()));
        } else if problem.is_nearest_only() && !self.is_nearest {
            plan = sent_to_nearest(&self.layer, &plan);
        }
        let is_left_out =
            |&client: &usize| self.set_cost.is_some() || problem.is_empty_client(client);
        let left_out = Vec::from_iter((0..count).filter(is_left_out));
        if !left_out.is_empty() || self.layer.client_count() > count {
            let added = nearest_sites(problem.layer(), plan.open(), &left_out);
            let own = plan.assignments().iter().copied().filter(|it| it.client < count);
            plan = plan.with_assignments(own.chain(added));
        }
        let (_, required) = self.by_tier(&Vec::from_iter(self.required()));
        let shipments = plan.shipments().to_vec();
        plan.with_shipments(required, shipments)
    }
}

/// `plan`, with whatever it serves of each client moved to the nearest open site in reach.
pub fn sent_to_nearest(layer: &Layer, plan: &Plan) -> Plan {
    let mut clients = Vec::from_iter(plan.assignments().iter().map(|it| it.client));
    clients.dedup();
    let share =
        |client| plan.assignments_of(client).iter().map(|it| it.share).sum::<f64>().min(1.0);
    let nearest = nearest_sites(layer, plan.open(), &clients).into_iter();
    plan.with_assignments(nearest.map(|it| Assignment::new(it.site, it.client, share(it.client))))
}

/// Each of `clients` that has any of `sites` in reach, wholly at the nearest.
fn nearest_sites(layer: &Layer, sites: &[usize], clients: &[usize]) -> Vec<Assignment> {
    if sites.is_empty() || clients.is_empty() {
        return Vec::new();
    }
    let near = layer.select(sites, clients).map_bins(|_, _| Bin::UNLIMITED);
    let nearest =
        (0..clients.len()).filter_map(|at| Some((at, near.cheapest_sites(at, 1).pop()?.0)));
    nearest.map(|(at, site)| Assignment::whole(sites[site], clients[at])).collect()
}
