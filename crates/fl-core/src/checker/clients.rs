//! The assignments, and what each client gets.

use std::ops::Range;

use rayon::prelude::*;

use super::assessment::{Assessment, Violation};
use crate::plan::{Assignment, Plan};
use crate::problem::{CostBasis, Objective, Problem, ServiceLevel, Sourcing};
use crate::quantity::{Sum, fits, reaches, total};
use crate::text::{counted, number};

/// Clients are checked in blocks of this many, each a millisecond or so of work for one thread.
const BLOCK: usize = 1 << 16;

/// Adds the loads and the costs of service to `found`, and returns the weight that is served.
pub(super) fn check(problem: &Problem, plan: &Plan, found: &mut Assessment) -> f64 {
    let mut is_open = vec![false; problem.site_count()];
    plan.open().iter().take_while(|&&i| i < problem.site_count()).for_each(|&i| is_open[i] = true);
    let audit = Audit { problem, plan, is_open };
    let count = problem.client_count();
    let block = |index: usize| audit.block(index * BLOCK..count.min((index + 1) * BLOCK));
    let tallies: Vec<Tally> = match count.div_ceil(BLOCK) {
        1 => vec![block(0)],
        blocks => (0..blocks).into_par_iter().map(block).collect(),
    };
    let sum = |part: &dyn Fn(&Tally) -> Sum| total(tallies.iter().map(|t| part(t).value()));
    let mut loads = vec![Sum::default(); problem.site_count()];
    tallies.iter().flat_map(|tally| &tally.loads).for_each(|&(site, amount)| loads[site] += amount);
    found.loads = loads.into_iter().map(Sum::value).collect();
    found.service_cost = sum(&|tally| tally.service_cost);
    found.penalty_cost = sum(&|tally| tally.penalty_cost);
    found.worst_distance = tallies.iter().filter_map(|tally| tally.worst_distance).reduce(f64::max);
    for tally in &tallies {
        found.magnitude += tally.magnitude;
        found.assignment_costs.extend(&tally.assignment_costs);
        found.unserved.extend(&tally.unserved);
        found.violations.extend_from_slice(&tally.faulty_assignments);
    }
    found.violations.extend(tallies.iter().flat_map(|tally| tally.faulty_clients.iter().cloned()));
    if let Some(level) = problem.service_level() {
        let (near, all) = (sum(&|tally| tally.near_weight), sum(&|tally| tally.weight));
        check_service_level(level, if all > 0.0 { near / all } else { 1.0 }, found);
    }
    sum(&|tally| tally.served_weight)
}

fn check_service_level(level: ServiceLevel, share: f64, found: &mut Assessment) {
    found.service_share = Some(share);
    if !reaches(share, level.share()) {
        let [share, least] = [share, level.share()].map(|share| number(100.0 * share));
        let distance = number(level.distance());
        let message =
            format!("the plan serves {share}% within {distance}; the service level is {least}%");
        found.violations.push(Violation::new(None, None, message));
    }
}

/// What one block of clients adds up to.
#[derive(Default)]
struct Tally {
    /// Sites and amounts. A sum for every site in every block would grow as sites × clients.
    loads: Vec<(usize, f64)>,
    /// What is served from within the service level's distance.
    near_weight: Sum,
    weight: Sum,
    served_weight: Sum,
    service_cost: Sum,
    penalty_cost: Sum,
    magnitude: f64,
    worst_distance: Option<f64>,
    assignment_costs: Vec<f64>,
    unserved: Vec<(usize, f64)>,
    faulty_assignments: Vec<Violation>,
    faulty_clients: Vec<Violation>,
}

struct Audit<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    is_open: Vec<bool>,
}

impl Audit<'_> {
    fn block(&self, clients: Range<usize>) -> Tally {
        let problem = self.problem;
        let mut tally = Tally::default();
        let mut served = vec![0.0; clients.len()];
        for &assignment in self.assignments_of(&clients) {
            let Assignment { site, client, share } = assignment;
            let mut cost = 0.0;
            if site >= problem.site_count() || client >= problem.client_count() {
                let message = format!("the problem has no pair at positions {site}, {client}");
                tally.faulty_assignments.push(Violation::new(None, None, message));
            } else {
                let distance = problem.distances().get(site, client);
                tally.faulty_assignments.extend(self.violation_in(assignment, distance));
                if share.is_finite() {
                    served[client - clients.start] += share;
                    tally.loads.push((site, share * problem.clients()[client].demand()));
                    cost = distance.map_or(0.0, |d| self.price(assignment, d, &mut tally));
                }
            }
            tally.assignment_costs.push(cost);
        }
        clients.zip(served).for_each(|(client, share)| self.client(client, share, &mut tally));
        tally
    }

    /// The last block also takes the assignments of clients that do not exist.
    fn assignments_of(&self, clients: &Range<usize>) -> &[Assignment] {
        let all = self.plan.assignments();
        let first_of = |client: usize| all.partition_point(|assignment| assignment.client < client);
        let is_last = clients.end == self.problem.client_count();
        &all[first_of(clients.start)..if is_last { all.len() } else { first_of(clients.end) }]
    }

    /// What turns a client's distance or penalty cell into a figure for the whole client.
    fn multiple(&self, client: usize) -> f64 {
        match self.problem.cost_basis() {
            CostBasis::Unit => self.problem.clients()[client].weight(),
            CostBasis::Total => 1.0,
        }
    }

    fn price(&self, assignment: Assignment, distance: f64, tally: &mut Tally) -> f64 {
        let (problem, Assignment { client, share, .. }) = (self.problem, assignment);
        if !problem.is_empty_client(client) {
            tally.worst_distance = Some(tally.worst_distance.map_or(distance, |d| d.max(distance)));
        }
        if problem.service_level().is_some_and(|level| distance <= level.distance()) {
            tally.near_weight += share * problem.clients()[client].weight();
        }
        let amount = problem.rate() * distance * self.multiple(client) * share;
        let cost = if problem.objective() == Objective::Profit { -amount } else { amount };
        tally.service_cost += cost;
        tally.magnitude += cost.abs();
        cost
    }

    fn violation_in(&self, assignment: Assignment, distance: Option<f64>) -> Option<Violation> {
        let (problem, Assignment { site, client, share }) = (self.problem, assignment);
        let fault = match (distance, problem.clients()[client].max_distance()) {
            _ if !(share > 0.0 && fits(share, 1.0)) => {
                format!("its share {share} is not between 0 and 1")
            }
            _ if !self.is_open[site] => "is not open".into(),
            (None, _) => "that pair is not allowed".into(),
            (Some(distance), Some(limit)) if distance > limit => {
                format!("is {} away and the limit is {}", number(distance), number(limit))
            }
            _ if problem.sourcing() == Sourcing::Single && !reaches(share, 1.0) => {
                format!("only a share of {} under single sourcing", number(share))
            }
            _ => return None,
        };
        let (site_id, client_id) = (problem.site_label(site), problem.client_id(client));
        let message = format!("site {site_id} serves client {client_id}, but {fault}");
        Some(Violation::new(Some(site), Some(client), message))
    }

    /// Accounts for a client of which `share` is served.
    fn client(&self, client: usize, share: f64, tally: &mut Tally) {
        let (problem, terms) = (self.problem, self.problem.clients()[client]);
        let is_whole = fits(share, 1.0) && reaches(share, 1.0);
        tally.weight += terms.weight();
        tally.served_weight += terms.weight() * if is_whole { 1.0 } else { share };
        if problem.is_empty_client(client) && fits(share, 1.0) {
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
            Objective::FewestSites | Objective::Center => false,
        };
        if share < 1.0 {
            let penalty = terms.penalty().unwrap_or(0.0) * self.multiple(client) * (1.0 - share);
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
                && problem.distances().get(site, client).is_some_and(|distance| distance <= limit)
        };
        let count = self.plan.open().iter().filter(is_in_reach).take(needed).count();
        (count < needed).then(|| {
            let (id, sites) = (problem.client_id(client), counted(count, "open site"));
            let message = format!("client {id} is served with {sites} in reach, not {needed}");
            Violation::new(None, Some(client), message)
        })
    }
}
