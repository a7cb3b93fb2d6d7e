//! What each client gets in one slice, from sites and straight from suppliers.

use std::ops::Range;

use rayon::prelude::*;

use super::assessment::{Assessment, Violation, Weights};
use super::flows::supplier_unit_cost;
use crate::plan::Plan;
use crate::problem::{Client, CostBasis, Lane, Leg, Objective, Problem, Routes, Slice, Sourcing};
use crate::quantity::{Sum, fits, reaches, total};
use crate::text::{counted, number};

/// Clients are checked in blocks of this many, each a millisecond or so of work for one thread.
const BLOCK: usize = 1 << 16;

/// Starts `found` with the loads, the weights, the measures and the costs of service.
pub(super) fn check(problem: &Problem, slice: Slice, plan: &Plan, found: &mut Assessment) {
    let mut is_open = vec![false; problem.site_count()];
    plan.open().iter().take_while(|&&i| i < problem.site_count()).for_each(|&i| is_open[i] = true);
    let routes = [Leg::Outbound, Leg::Direct].map(|leg| problem.routes(leg, slice.product));
    let audit = Audit { problem, slice, plan, routes, is_open };
    let count = problem.client_count();
    let block = |index: usize| audit.block(index * BLOCK..count.min((index + 1) * BLOCK));
    let tallies: Vec<Tally> = match count.div_ceil(BLOCK) {
        1 => vec![block(0)],
        blocks => (0..blocks).into_par_iter().map(block).collect(),
    };

    let sum = |part: &dyn Fn(&Tally) -> Sum| total(tallies.iter().map(|t| part(t).value()));
    let loads = |leg: usize, count: usize| {
        let mut loads = vec![Sum::default(); count];
        tallies.iter().flat_map(|it| &it.loads[leg]).for_each(|&(at, amount)| loads[at] += amount);
        loads.into_iter().map(Sum::value).collect()
    };
    found.loads = loads(0, problem.site_count());
    found.supplier_loads = loads(1, problem.suppliers().len());
    found.measures = (0..problem.measures().len()).map(|at| sum(&|it| it.measures[at])).collect();
    found.service_cost = sum(&|tally| tally.service_cost);
    found.penalty_cost = sum(&|tally| tally.penalty_cost);
    found.weights = Weights {
        all: sum(&|tally| tally.weight),
        served: sum(&|tally| tally.served_weight),
        attending: sum(&|tally| tally.attending_weight),
    };
    found.worst_distance = tallies.iter().filter_map(|tally| tally.worst_distance).reduce(f64::max);
    for tally in &tallies {
        found.magnitude += tally.magnitude;
        found.credits += tally.credits;
        found.assignment_costs.extend(&tally.costs[0]);
        found.direct_costs.extend(&tally.costs[1]);
        found.unserved.extend(&tally.unserved);
        found.violations.extend_from_slice(&tally.faulty_deliveries);
    }
    found.violations.extend(tallies.iter().flat_map(|tally| tally.faulty_clients.iter().cloned()));
}

/// An assignment, or a direct delivery.
#[derive(Clone, Copy)]
struct Delivery {
    is_direct: bool,
    from: usize,
    client: usize,
    share: f64,
}

/// What one block of clients adds up to. A pair of lists is for the sites and for the suppliers.
#[derive(Default)]
struct Tally {
    /// Positions and amounts. A sum for every site in every block would grow as sites × clients.
    loads: [Vec<(usize, f64)>; 2],
    costs: [Vec<f64>; 2],
    measures: Vec<Sum>,
    attending_weight: Sum,
    weight: Sum,
    served_weight: Sum,
    service_cost: Sum,
    penalty_cost: Sum,
    magnitude: f64,
    credits: f64,
    worst_distance: Option<f64>,
    unserved: Vec<(usize, f64)>,
    faulty_deliveries: Vec<Violation>,
    faulty_clients: Vec<Violation>,
}

struct Audit<'a> {
    problem: &'a Problem,
    slice: Slice,
    plan: &'a Plan,
    routes: [Routes<'a>; 2],
    is_open: Vec<bool>,
}

impl Audit<'_> {
    fn block(&self, clients: Range<usize>) -> Tally {
        let problem = self.problem;
        let measures = vec![Sum::default(); problem.measures().len()];
        let mut tally = Tally { measures, ..Tally::default() };
        let mut served = vec![0.0; clients.len()];
        for delivery in self.deliveries_to(&clients) {
            let Delivery { is_direct, from, client, share } = delivery;
            let (leg, mut cost) = (usize::from(is_direct), 0.0);
            let starts = [problem.site_count(), problem.suppliers().len()][leg];
            if from >= starts || client >= problem.client_count() {
                let message = format!("the problem has no pair at positions {from}, {client}");
                tally.faulty_deliveries.push(Violation::new(None, None, message));
            } else {
                let lane = self.routes[leg].get(from, client);
                tally.faulty_deliveries.extend(self.violation_in(delivery, lane));
                if share.is_finite() {
                    served[client - clients.start] += share;
                    tally.loads[leg].push((from, share * self.terms(client).demand()));
                    cost = lane.map_or(0.0, |lane| self.price(delivery, lane, &mut tally));
                }
            }
            tally.costs[leg].push(cost);
        }
        clients.zip(served).for_each(|(client, share)| self.client(client, share, &mut tally));
        tally
    }

    fn deliveries_to(&self, clients: &Range<usize>) -> impl Iterator<Item = Delivery> + use<'_> {
        let assigned = self.among(self.plan.assignments(), |it| it.client, clients).iter();
        let direct = self.among(self.plan.direct(), |it| it.client, clients).iter();
        let new = |is_direct, from, client, share| Delivery { is_direct, from, client, share };
        let direct = direct.map(move |it| new(true, it.supplier, it.client, it.share));
        assigned.map(move |it| new(false, it.site, it.client, it.share)).chain(direct)
    }

    /// The last block also takes the flows to clients that do not exist.
    fn among<'a, T>(
        &self,
        all: &'a [T],
        client: fn(&T) -> usize,
        clients: &Range<usize>,
    ) -> &'a [T] {
        let first_of = |first: usize| all.partition_point(|flow| client(flow) < first);
        let is_last = clients.end == self.problem.client_count();
        &all[first_of(clients.start)..if is_last { all.len() } else { first_of(clients.end) }]
    }

    fn terms(&self, client: usize) -> Client {
        self.problem.client_in(self.slice, client)
    }

    /// What turns a lane's cost or a penalty cell into a figure for the whole client.
    fn multiple(&self, terms: Client) -> f64 {
        match self.problem.cost_basis() {
            CostBasis::Unit => terms.weight(),
            CostBasis::Total => 1.0,
        }
    }

    fn price(&self, delivery: Delivery, lane: Lane, tally: &mut Tally) -> f64 {
        let (problem, Delivery { is_direct, from, client, share }) = (self.problem, delivery);
        let (terms, distance) = (self.terms(client), lane.distance);
        if !problem.is_empty(terms) {
            tally.worst_distance = Some(tally.worst_distance.map_or(distance, |d| d.max(distance)));
        }
        if let Some(decay) = problem.decay().filter(|_| problem.objective() == Objective::Coverage)
        {
            tally.attending_weight += share * terms.weight() * decay.at(distance);
        }
        let (routes, amount) = (&self.routes[usize::from(is_direct)], share * terms.demand());
        for (measure, sum) in tally.measures.iter_mut().enumerate() {
            let term = amount * routes.measure(measure, from, client);
            *sum += term;
            tally.credits -= term.min(0.0);
        }
        let haulage = lane.cost * self.multiple(terms) * share;
        let goods = if is_direct {
            amount * supplier_unit_cost(problem, from, self.slice.product)
        } else {
            0.0
        };
        let cost =
            goods + if problem.objective() == Objective::Profit { -haulage } else { haulage };
        tally.service_cost += cost;
        tally.magnitude += haulage.abs() + goods.abs();
        cost
    }

    fn has_product(&self, is_supplier: bool, at: usize) -> bool {
        match is_supplier {
            true => self.problem.supplier_handling(at, self.slice.product).is_some(),
            false => self.problem.site_handling(at, self.slice.product).is_some(),
        }
    }

    fn violation_in(&self, delivery: Delivery, lane: Option<Lane>) -> Option<Violation> {
        let (problem, Delivery { is_direct, from, client, share }) = (self.problem, delivery);
        let fault = match (lane.map(|lane| lane.distance), self.terms(client).max_distance()) {
            _ if !(share > 0.0 && fits(share, 1.0)) => {
                format!("its share {share} is not between 0 and 1")
            }
            _ if !is_direct && !self.is_open[from] => "is not open".into(),
            (None, _)
                if !is_direct
                    && let Some(distance) = problem.distances().get(from, client)
                    && let Some(limit) =
                        problem.sites()[from].max_distance().filter(|&it| distance > it) =>
            {
                format!(
                    "is {} away and its own limit is {}",
                    problem.distance_in_words(distance),
                    problem.distance_in_words(limit)
                )
            }
            (None, _) => "that pair is not allowed".into(),
            _ if !self.has_product(is_direct, from) => "does not have this product".into(),
            (Some(distance), Some(limit)) if distance > limit => {
                format!(
                    "is {} away and the limit is {}",
                    problem.distance_in_words(distance),
                    problem.distance_in_words(limit)
                )
            }
            _ if problem.sourcing() == Sourcing::Single && !reaches(share, 1.0) => {
                format!("only a share of {} under single sourcing", number(share))
            }
            _ => return None,
        };
        let source = match is_direct {
            true => format!("supplier {}", problem.supplier_id(from)),
            false => format!("site {}", problem.site_label(from)),
        };
        let message = format!("{source} serves client {}, but {fault}", problem.client_id(client));
        Some(Violation::new((!is_direct).then_some(from), Some(client), message))
    }

    /// Accounts for a client of which `share` is served.
    fn client(&self, client: usize, share: f64, tally: &mut Tally) {
        let (problem, terms) = (self.problem, self.terms(client));
        let is_whole = fits(share, 1.0) && reaches(share, 1.0);
        tally.weight += terms.weight();
        tally.served_weight += terms.weight() * if is_whole { 1.0 } else { share };
        if problem.is_empty(terms) && fits(share, 1.0) {
            return;
        }
        if share > 0.0 && problem.sites_in_reach() > 1 {
            tally.faulty_clients.extend(self.lack_of_backup(client));
        }
        if is_whole {
            return;
        }
        let may_go_short = match problem.objective() {
            Objective::Cost => terms.penalty().is_some(),
            Objective::Profit | Objective::Coverage => true,
            Objective::Dispersion | Objective::MarketShare => true,
            Objective::FewestSites | Objective::Center | Objective::Backup => false,
        };
        if share < 1.0 {
            let penalty = terms.penalty().unwrap_or(0.0) * self.multiple(terms) * (1.0 - share);
            tally.penalty_cost += penalty;
            tally.magnitude += penalty.abs();
            tally.unserved.push((client, 1.0 - share));
        }
        if share > 1.0 || !may_go_short {
            let (id, percent) = (problem.client_id(client), number(100.0 * share));
            let message = format!("client {id} gets {percent}% of its demand, not 100%");
            tally.faulty_clients.push(Violation::new(None, Some(client), message));
        }
    }

    fn lack_of_backup(&self, client: usize) -> Option<Violation> {
        let (problem, needed) = (self.problem, self.problem.sites_in_reach());
        let limit = problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
        let is_in_reach = |&&site: &&usize| {
            site < problem.site_count()
                && self.has_product(false, site)
                && self.routes[0].get(site, client).is_some_and(|lane| lane.distance <= limit)
        };
        let count = self.plan.open().iter().filter(is_in_reach).take(needed).count();
        (count < needed).then(|| {
            let (id, sites) = (problem.client_id(client), counted(count, "open site"));
            let message = format!("client {id} is served with {sites} in reach, not {needed}");
            Violation::new(None, Some(client), message)
        })
    }
}
