//! Single sourcing at given sites: every choice for every client.

use std::collections::HashMap;

use super::flow::{Amount, Network};
use super::statement::{Choice, Sources, Statement};

/// The least cost but for the sites' fixed costs; infinite if there is no plan.
pub(super) fn least_cost(statement: &Statement, open: &[usize]) -> f64 {
    let clients = 0..statement.problem.client_count();
    let mut search = Search {
        statement,
        open,
        choices: &clients.map(|client| statement.choices(client, open)).collect::<Vec<_>>(),
        limits: open.iter().map(|&site| statement.limits(site)).collect(),
        needed_near: statement.needed_near() * (1.0 - 1e-13),
        loads: vec![0; open.len()],
        cheapest: HashMap::new(),
    };
    search.assign(0, 0.0, 0.0);
    let with_inbound = |(loads, cost): (&Vec<Amount>, &f64)| cost + search.inbound_cost(loads);
    search.cheapest.iter().map(with_inbound).fold(f64::INFINITY, f64::min)
}

struct Search<'a> {
    statement: &'a Statement<'a>,
    open: &'a [usize],
    /// By client.
    choices: &'a [Vec<Choice>],
    limits: Vec<(Amount, Amount)>,
    needed_near: f64,
    loads: Vec<Amount>,
    /// The least cost of the assignments that give each set of loads. Without suppliers the loads
    /// do not matter, and are left out.
    cheapest: HashMap<Vec<Amount>, f64>,
}

impl Search<'_> {
    fn assign(&mut self, client: usize, cost: f64, near: f64) {
        let Some(choices) = self.choices.get(client) else { return self.record(cost, near) };
        let demand = self.statement.demand(client);
        for choice in choices {
            if let Some(site) = choice.site {
                self.loads[site] += demand;
            }
            if choice.site.is_none_or(|site| self.loads[site] <= self.limits[site].1) {
                self.assign(client + 1, cost + choice.cost, near + choice.near);
            }
            if let Some(site) = choice.site {
                self.loads[site] -= demand;
            }
        }
    }

    fn record(&mut self, cost: f64, near: f64) {
        let fits =
            |(load, (least, most)): (&Amount, &(Amount, Amount))| least <= load && load <= most;
        if near >= self.needed_near && self.loads.iter().zip(&self.limits).all(fits) {
            let has_suppliers = self.statement.problem.inbound().is_some();
            let loads = if has_suppliers { self.loads.clone() } else { Vec::new() };
            self.cheapest.entry(loads).and_modify(|least| *least = least.min(cost)).or_insert(cost);
        }
    }

    fn inbound_cost(&self, loads: &[Amount]) -> f64 {
        let with = |sources: Sources| {
            let mut network = Network::new();
            let arrivals = self.statement.supply(&mut network, &sources, self.open);
            arrivals
                .iter()
                .zip(loads)
                .for_each(|(&at, &load)| network.require(at, Network::SINK, load));
            sources.fixed_cost + network.least_cost(0.0)
        };
        self.statement.sources().map(with).fold(f64::INFINITY, f64::min)
    }
}
