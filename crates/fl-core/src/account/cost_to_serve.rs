//! Each client's part of a plan's cost.
//!
//! A cost follows the goods: all that a site pays, and all that reaches it from upstream, is shared
//! among the units that leave it. What no goods carry, such as the cost of an idle site or of a
//! closing, is shared among the period's clients by their loads.

use std::collections::{BTreeMap, BTreeSet};

use super::{Account, SliceAccount};
use crate::problem::{CostBasis, Leg};
use crate::quantity::total;

/// A client's costs, summed over the periods by weight and over the futures by probability. Over
/// all clients, each part comes to the plan's.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct CostToServe {
    /// The load that it gets, summed in the same way.
    pub amount: f64,
    /// Its part of the sites' fixed, opening and closing costs.
    pub fixed: f64,
    /// The lanes that reach it. A prize is a negative cost.
    pub service: f64,
    /// For what it does not get.
    pub penalty: f64,
    /// Its part of the sites' unit costs.
    pub handling: f64,
    /// Its part of the shipments, and of the suppliers' fixed costs.
    pub inbound: f64,
    /// Its part of the transfers.
    pub transfer: f64,
}

impl CostToServe {
    /// Each part, under its name in an answer's costs.
    pub fn parts(&self) -> [(&'static str, f64); 6] {
        [
            ("fixed", self.fixed),
            ("service", self.service),
            ("penalty", self.penalty),
            ("handling", self.handling),
            ("inbound", self.inbound),
            ("transfer", self.transfer),
        ]
    }

    /// The sum of the parts.
    pub fn total(&self) -> f64 {
        total(self.parts().map(|part| part.1))
    }

    /// The total for a unit of load, if it gets any.
    pub fn per_unit(&self) -> Option<f64> {
        (self.amount > 0.0).then(|| self.total() / self.amount)
    }

    fn add(&mut self, factor: f64, other: Self) {
        self.amount += factor * other.amount;
        self.fixed += factor * other.fixed;
        self.service += factor * other.service;
        self.penalty += factor * other.penalty;
        self.handling += factor * other.handling;
        self.inbound += factor * other.inbound;
        self.transfer += factor * other.transfer;
    }
}

/// What the sites and the suppliers of a period pay for being open, for each unit of load.
struct Rates {
    sites: Vec<f64>,
    suppliers: Vec<f64>,
}

impl Account<'_> {
    /// By client.
    pub fn cost_to_serve(self) -> Vec<CostToServe> {
        let problem = self.problem;
        let mut all = vec![CostToServe::default(); problem.client_count()];
        for (period, chosen) in self.assessment.periods().iter().enumerate() {
            let mut overhead = CostToServe::default();
            let supplier_costs = problem.suppliers().iter().enumerate().map(|(at, terms)| {
                if chosen.open_suppliers.contains(&at) { terms.fixed_cost() } else { 0.0 }
            });
            let site_costs = self.site_costs(period).into_iter();
            let rates = Rates {
                sites: spread(site_costs, self.loads(period), &mut overhead.fixed),
                suppliers: spread(
                    supplier_costs,
                    self.supplier_loads(period),
                    &mut overhead.inbound,
                ),
            };
            let mut clients = vec![CostToServe::default(); all.len()];
            self.slices_in(period)
                .for_each(|part| part.charge(&rates, &mut clients, &mut overhead));
            let (served, count) = (total(clients.iter().map(|it| it.amount)), all.len() as f64);
            for (sum, mut own) in all.iter_mut().zip(clients) {
                own.add(if served > 0.0 { own.amount / served } else { 1.0 / count }, overhead);
                sum.add(problem.period_weight(period), own);
            }
        }
        all
    }

    /// What each site pays in `period` for being open, opening, changing its size or closing.
    fn site_costs(self, period: usize) -> Vec<f64> {
        let (problem, periods) = (self.problem, self.assessment.periods());
        let mut costs = vec![0.0; problem.site_count()];
        for &site in &periods[period].open {
            let change = problem.change_cost(self.size_before(period, site), Some(site));
            costs[site] = problem.sites()[site].fixed_cost() + change;
        }
        for &site in &periods[period].closed {
            costs[site] = problem.change_cost(Some(site), None);
        }
        costs
    }
}

/// Each cost for a unit of its load. Those with no load go to `idle`.
fn spread(costs: impl Iterator<Item = f64>, loads: Vec<f64>, idle: &mut f64) -> Vec<f64> {
    let rate = |(cost, load): (f64, f64)| {
        *idle += if load > 0.0 { 0.0 } else { cost };
        if load > 0.0 { cost / load } else { 0.0 }
    };
    costs.zip(loads).map(rate).collect()
}

impl SliceAccount<'_> {
    /// Adds the slice's costs, by its future's probability.
    fn charge(self, rates: &Rates, clients: &mut [CostToServe], overhead: &mut CostToServe) {
        let Self { problem, slice, assessment, .. } = self;
        let (probability, size) =
            (problem.probability(slice.future), problem.product_load(slice.product));
        let (loads, nothing) = (assessment.loads(), CostToServe::default());
        let mut sites = vec![nothing; loads.len()];
        for &site in self.plan.open() {
            let own = problem.site_handling(site, slice.product).map_or(0.0, |it| it.unit_cost);
            sites[site].fixed = rates.sites[site] * size * loads[site];
            sites[site].handling = (problem.sites()[site].unit_cost() * size + own) * loads[site];
        }
        for flow in self.flows(Leg::Inbound) {
            sites[flow.to].inbound += flow.cost + rates.suppliers[flow.from] * size * flow.amount;
        }
        self.flows(Leg::Transfer).for_each(|flow| sites[flow.to].transfer += flow.cost);
        overhead.add(probability, self.pass_on(&mut sites));

        for leg in [Leg::Outbound, Leg::Direct] {
            for flow in self.flows(leg) {
                let amount = size * flow.amount;
                let mut cost = CostToServe { amount, service: flow.cost, ..nothing };
                if leg == Leg::Direct {
                    cost.inbound = rates.suppliers[flow.from] * amount;
                } else if flow.amount > 0.0 {
                    cost.add(flow.amount / loads[flow.from], sites[flow.from]);
                }
                clients[flow.to].add(probability, cost);
            }
        }
        for &(client, share) in assessment.unserved() {
            let terms = problem.client_in(slice, client);
            let units = if problem.cost_basis() == CostBasis::Unit { terms.weight() } else { 1.0 };
            clients[client].penalty += probability * share * units * terms.penalty().unwrap_or(0.0);
        }
    }

    /// Turns each site's own costs c into all that passes through it: x = c + Pᵀx, where P holds
    /// the share of each site's load that goes to each other. Transfers may run in circles, so this
    /// eliminates one sender after another, with no subtraction (Grassmann, Taksar and Heyman).
    /// Returns the costs in circles that no goods leave.
    fn pass_on(self, costs: &mut [CostToServe]) -> CostToServe {
        let loads = self.assessment.loads();
        let mut onward: BTreeMap<usize, BTreeMap<usize, f64>> = BTreeMap::new();
        let mut senders: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for flow in self.flows(Leg::Transfer) {
            let share = flow.amount / loads[flow.from];
            *onward.entry(flow.from).or_default().entry(flow.to).or_default() += share;
            senders.entry(flow.to).or_default().insert(flow.from);
        }
        let mut exits = vec![0.0; loads.len()];
        for flow in self.flows(Leg::Outbound).filter(|flow| onward.contains_key(&flow.from)) {
            exits[flow.from] += flow.amount / loads[flow.from];
        }

        let (mut eliminated, mut dead_ends) = (Vec::new(), Vec::new());
        while let Some((site, mut shares)) = onward.pop_first() {
            shares.remove(&site);
            if shares.is_empty() && exits[site] == 0.0 {
                dead_ends.push(site);
                exits[site] = 1.0;
            }
            let (leaving, own) = (exits[site] + total(shares.values().copied()), costs[site]);
            shares.iter().for_each(|(&to, share)| costs[to].add(share / leaving, own));
            let mut inflows = Vec::new();
            for from in senders.remove(&site).unwrap_or_default() {
                let Some(row) = onward.get_mut(&from) else { continue };
                let sent = row.remove(&site).unwrap_or(0.0);
                exits[from] += sent * exits[site] / leaving;
                for (&to, share) in &shares {
                    *row.entry(to).or_default() += sent * share / leaving;
                    senders.entry(to).or_default().insert(from);
                }
                inflows.push((from, sent));
            }
            eliminated.push((site, leaving, inflows));
        }

        for (site, leaving, inflows) in eliminated.into_iter().rev() {
            let mut through = CostToServe::default();
            for (from, sent) in inflows.into_iter().chain([(site, 1.0)]) {
                through.add(sent / leaving, costs[from]);
            }
            costs[site] = through;
        }
        let mut stranded = CostToServe::default();
        dead_ends.into_iter().for_each(|site| stranded.add(1.0, costs[site]));
        stranded
    }
}
