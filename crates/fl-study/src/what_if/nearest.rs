//! The objective after a change of sites, when each client goes wherever suits it best.

use fl_core::{Objective, Plan, Problem, Stop};

pub(super) struct Nearest<'a> {
    problem: &'a Problem,
    is_center: bool,
    clients: Vec<Choices>,
}

/// What a client's best and next best choices come to; infinite if there is no such choice.
#[derive(Clone, Copy)]
struct Choices {
    /// `None` if the best is to go unserved.
    site: Option<usize>,
    first: f64,
    second: f64,
}

impl<'a> Nearest<'a> {
    /// `None` if time ran out.
    pub(super) fn new(problem: &'a Problem, plan: &Plan, stop: &Stop) -> Option<Self> {
        let is_center = problem.objective() == Objective::Center;
        let mut nearest = Self { problem, is_center, clients: Vec::new() };
        let unserved = |client| {
            let penalty = problem.penalty(client).unwrap_or(f64::INFINITY);
            Choices { site: None, first: penalty, second: penalty }
        };
        let mut clients: Vec<Choices> = (0..problem.client_count()).map(unserved).collect();
        for &site in plan.open() {
            if stop.is_due() {
                return None;
            }
            for (client, choices) in clients.iter_mut().enumerate() {
                let value = nearest.value(site, client);
                if value < choices.first {
                    *choices = Choices { site: Some(site), first: value, second: choices.first };
                } else {
                    choices.second = choices.second.min(value);
                }
            }
        }
        nearest.clients = clients;
        Some(nearest)
    }

    /// A pair's distance under `Center`, and otherwise its cost.
    fn value(&self, site: usize, client: usize) -> f64 {
        let value = match self.is_center {
            true => self.problem.allowed_distance(site, client),
            false => self.problem.cost(site, client),
        };
        value.unwrap_or(f64::INFINITY)
    }

    /// The worst distance under `Center`, and otherwise the cost but for fixed costs. `None` if a
    /// client that must be served is left with no site.
    pub(super) fn after(&self, opened: Option<usize>, closed: Option<usize>) -> Option<f64> {
        let kept = |choices: &Choices| match choices.site == closed {
            true => choices.second,
            false => choices.first,
        };
        let clients = self.clients.iter().map(kept).enumerate();
        let best = |(client, kept): (usize, f64)| {
            opened.map_or(kept, |site| kept.min(self.value(site, client)))
        };
        let total = if self.is_center && !self.clients.is_empty() {
            clients.fold(f64::NEG_INFINITY, |worst, client| match client.1 > worst {
                true => worst.max(best(client)),
                false => worst,
            })
        } else {
            clients.map(best).sum()
        };
        (total < f64::INFINITY).then_some(total)
    }

    /// What each client costs now.
    pub(super) fn client_prices(&self) -> Vec<f64> {
        self.clients.iter().map(|choices| choices.first).collect()
    }

    /// For each site, a figure that is higher the nearer it is to the worst-off client.
    pub(super) fn closeness_to_worst(&self) -> Vec<f64> {
        let clients = self.clients.iter().enumerate();
        let worst = clients.max_by(|a, b| a.1.first.total_cmp(&b.1.first));
        let closeness = |site| worst.map_or(0.0, |(client, _)| -self.value(site, client));
        (0..self.problem.site_count()).map(closeness).collect()
    }
}
