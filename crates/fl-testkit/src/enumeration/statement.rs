//! The problem as a least cost, stated afresh from the given figures.

use fl_core::{CostBasis, Objective, Problem, SiteStatus};

use super::fairness;
use super::flow::{Amount, Network, UNLIMITED};
use super::sets::{open_today, spending, subsets};

/// A quantum is this many units, so that a limit can be eased by less than one.
const UNITS: f64 = (1u64 << 40) as f64;

pub(super) struct Statement<'a> {
    pub(super) problem: &'a Problem,
    pub(super) quantum: f64,
    pub(super) slack: f64,
    /// No client is served from farther.
    pub(super) radius: f64,
}

/// One thing that can become of a client, or of a share of it.
pub(super) struct Choice {
    /// A place in the list of open sites; `None` to go unserved.
    pub(super) site: Option<usize>,
    pub(super) cost: f64,
    /// The weight that it adds to the service level.
    pub(super) near: f64,
}

/// A set of open suppliers.
pub(super) struct Sources {
    pub(super) open: Vec<usize>,
    pub(super) fixed_cost: f64,
}

impl Statement<'_> {
    fn if_costs_count(&self, cost: f64) -> f64 {
        let counts = matches!(self.problem.objective(), Objective::Cost | Objective::Profit);
        if counts { cost } else { 0.0 }
    }

    /// What an allowed set of sites costs, with the changes that lead to it.
    pub(super) fn cost_of(&self, sites: &[usize]) -> f64 {
        let spent = spending(self.problem, &open_today(self.problem), sites);
        match self.problem.objective() {
            Objective::FewestSites => sites.len() as f64,
            _ => self.if_costs_count(spent.expect("the set is allowed")),
        }
    }

    fn amount(&self, figure: f64, ease: f64) -> Amount {
        let exact = (figure / self.quantum).round() * UNITS;
        exact as Amount + (exact * ease) as Amount
    }

    pub(super) fn demand(&self, client: usize) -> Amount {
        self.amount(self.problem.clients()[client].demand(), 0.0)
    }

    fn capacity(&self, capacity: Option<f64>) -> Amount {
        capacity.map_or(UNLIMITED, |capacity| self.amount(capacity, self.slack))
    }

    /// The least and the most that an open site carries.
    pub(super) fn limits(&self, site: usize) -> (Amount, Amount) {
        let site = self.problem.sites()[site];
        (self.amount(site.min_load(), -self.slack), self.capacity(site.capacity()))
    }

    /// The weight that must be served from nearby.
    pub(super) fn needed_near(&self) -> f64 {
        let weight: f64 = self.problem.clients().iter().map(|client| client.weight()).sum();
        self.problem.service_level().map_or(0.0, |level| level.share() * weight)
            * (1.0 - self.slack)
    }

    /// Where nobody lives, no rule applies.
    pub(super) fn is_empty(&self, client: usize) -> bool {
        let terms = self.problem.clients()[client];
        self.problem.cost_basis() == CostBasis::Unit && terms.demand() + terms.weight() == 0.0
    }

    pub(super) fn choices(&self, client: usize, open: &[usize]) -> Vec<Choice> {
        let (problem, terms) = (self.problem, self.problem.clients()[client]);
        if self.is_empty(client) {
            return vec![Choice { site: None, cost: 0.0, near: 0.0 }];
        }
        let multiple = if problem.cost_basis() == CostBasis::Unit { terms.weight() } else { 1.0 };
        let distance = |site: usize| fairness::trip(problem, site, client);
        let in_reach = open.iter().filter(|&&site| distance(site).is_some()).count();
        let sign = if problem.objective() == Objective::Profit { -1.0 } else { 1.0 };
        let serve = |(place, &site): (usize, &usize)| {
            let distance = distance(site).filter(|&distance| distance <= self.radius)?;
            fairness::is_near_enough(problem, open, client, distance).then_some(())?;
            let handling = problem.sites()[site].unit_cost() * terms.demand();
            let haulage = problem.rate() * distance.powf(problem.distance_power()) * multiple;
            let cost = match problem.objective() {
                Objective::Coverage => {
                    terms.weight() * (1.0 - fairness::attendance(problem, distance))
                }
                _ => self.if_costs_count(sign * haulage + handling),
            };
            let is_near = problem.service_level().is_some_and(|level| distance <= level.distance());
            let near = if is_near { terms.weight() } else { 0.0 };
            (in_reach >= problem.sites_in_reach()).then_some(Choice {
                site: Some(place),
                cost,
                near,
            })
        };
        let penalty = match problem.objective() {
            Objective::Cost => terms.penalty().map(|penalty| penalty * multiple),
            Objective::Profit => Some(terms.penalty().unwrap_or(0.0) * multiple),
            Objective::Coverage => Some(terms.weight()),
            Objective::Dispersion | Objective::MarketShare => Some(0.0),
            _ => None,
        };
        let unserved = penalty.map(|cost| Choice { site: None, cost, near: 0.0 });
        open.iter().enumerate().filter_map(serve).chain(unserved).collect()
    }

    /// Every set of suppliers worth trying: one that costs nothing to open is never left closed.
    pub(super) fn sources(&self) -> impl Iterator<Item = Sources> {
        let suppliers = self.problem.suppliers();
        let cost = |supplier: usize| self.if_costs_count(suppliers[supplier].fixed_cost());
        let is_sensible = move |open: &Vec<bool>| {
            (0..open.len()).all(|supplier| match suppliers[supplier].status() {
                SiteStatus::Forbidden => !open[supplier],
                SiteStatus::Candidate if cost(supplier) > 0.0 => true,
                _ => open[supplier],
            })
        };
        subsets(suppliers.len()).filter(is_sensible).map(move |open| {
            let open: Vec<usize> = (0..open.len()).filter(|&supplier| open[supplier]).collect();
            Sources { fixed_cost: open.iter().map(|&supplier| cost(supplier)).sum(), open }
        })
    }

    /// Adds a node for each of `sites`, at which goods arrive from the network's source.
    pub(super) fn supply(
        &self,
        network: &mut Network,
        sources: &Sources,
        sites: &[usize],
    ) -> Vec<usize> {
        let problem = self.problem;
        let arrivals: Vec<usize> = sites.iter().map(|_| network.add_node()).collect();
        let Some(inbound) = problem.inbound() else {
            arrivals
                .iter()
                .for_each(|&to| network.add_arc(Network::SOURCE, to, UNLIMITED, 0.0, 0.0));
            return arrivals;
        };
        for &supplier in &sources.open {
            let (terms, node) = (problem.suppliers()[supplier], network.add_node());
            network.add_arc(Network::SOURCE, node, self.capacity(terms.capacity()), 0.0, 0.0);
            for (&site, &arrival) in sites.iter().zip(&arrivals) {
                let Some(distance) = inbound.get(supplier, site) else { continue };
                let cost =
                    self.if_costs_count(problem.inbound_rate() * distance + terms.unit_cost());
                network.add_arc(node, arrival, UNLIMITED, cost * self.quantum / UNITS, 0.0);
            }
        }
        arrivals
    }
}
