//! Greedy assignments for a given set of sites.

use fl_core::quantity::{Sum, safe_limit};
use fl_core::{Assignment, Plan, Problem, Sourcing, Stop};

use super::farthest_first::{cheapest_spare, is_late};
use crate::among_sites::{BATCH, among_sites, cheapest_assignments};
use crate::rules::{SiteRules, Tally};

/// The plan of the [`cheapest_assignments`].
pub(crate) fn serve_from_cheapest(problem: &Problem, sites: &[usize], stop: &Stop) -> Option<Plan> {
    let choices = cheapest_assignments(problem, sites, || is_late(problem, stop))?;
    Some(Plan::new(sites.iter().copied(), choices.into_iter().filter_map(|choice| choice.0)))
}

/// Serves each client from the cheapest open sites with room, and opens another where there is none.
/// The clients that must be served come first, and under single sourcing the largest.
pub(super) fn open_and_assign(
    problem: &Problem,
    rules: &SiteRules,
    tally: &mut Tally,
    stop: &Stop,
) -> Option<Plan> {
    let first_sites = tally.open_sites();
    let open = among_sites(problem, &first_sites)?;
    let mut is_waived = vec![false; problem.client_count()];
    tally.waiving_clients().for_each(|client| is_waived[client] = true);
    let mut clients: Vec<usize> =
        (0..is_waived.len()).filter(|&client| !is_waived[client]).collect();
    if problem.sourcing() == Sourcing::Single {
        clients.sort_by(|&a, &b| problem.demand(b).total_cmp(&problem.demand(a)));
    }
    clients.sort_by_key(|&client| problem.penalty(client).is_some());
    let mut loading = Loading {
        problem,
        loads: vec![Sum::default(); problem.site_count()],
        assignments: Vec::new(),
    };
    let mut later_sites = Vec::new();
    for (count, client) in clients.into_iter().enumerate() {
        (count % BATCH > 0 || !is_late(problem, stop)).then_some(())?;
        let cheapest = |count| {
            open.cheapest_sites(client, count).into_iter().map(|(place, _)| first_sites[place])
        };
        let mut left = loading.fill(client, 1.0, cheapest(1));
        if left > 0.0 {
            left = loading.fill(client, left, cheapest(8).skip(1));
        }
        left = loading.fill(client, left, later_sites.iter().rev().chain(&first_sites).copied());
        while left > 0.0 && problem.penalty(client).is_none() {
            let site = cheapest_spare(problem, rules, tally, client)?;
            tally.flip(site);
            later_sites.push(site);
            left = loading.fill(client, left, [site].into_iter());
        }
    }
    Some(Plan::new(tally.open_sites(), loading.assignments))
}

struct Loading<'a> {
    problem: &'a Problem,
    loads: Vec<Sum>,
    assignments: Vec<Assignment>,
}

impl Loading<'_> {
    /// Puts the share `left` of `client` on `sites` in turn, and returns what is still left.
    fn fill(
        &mut self,
        client: usize,
        mut left: f64,
        mut sites: impl Iterator<Item = usize>,
    ) -> f64 {
        let (problem, demand) = (self.problem, self.problem.demand(client));
        while let Some(site) = sites.next().filter(|_| left > 0.0) {
            let (load, capacity) = (self.loads[site].value(), problem.capacity(site));
            let share = match problem.sourcing() {
                _ if load + left * demand <= safe_limit(capacity) => left,
                Sourcing::Split if safe_limit(load) < capacity => (capacity - load) / demand,
                _ => continue,
            };
            if problem
                .cost(site, client)
                .is_some_and(|cost| problem.penalty(client).is_none_or(|penalty| cost <= penalty))
            {
                self.loads[site] += share * demand;
                self.assignments.push(Assignment::new(site, client, share));
                left -= share;
            }
        }
        left
    }
}
