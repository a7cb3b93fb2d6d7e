//! The worst distance from a client to its nearest open site, after a change of sites.

use fl_core::{Plan, Problem, Stop};

pub(super) struct Nearest<'a> {
    problem: &'a Problem,
    clients: Vec<Choices>,
}

/// A client's nearest open site, and the distances to that and the next; infinite if absent.
#[derive(Clone, Copy)]
struct Choices {
    site: Option<usize>,
    first: f64,
    second: f64,
}

impl<'a> Nearest<'a> {
    /// `None` if time ran out.
    pub(super) fn new(problem: &'a Problem, plan: &Plan, stop: &Stop) -> Option<Self> {
        let none = Choices { site: None, first: f64::INFINITY, second: f64::INFINITY };
        let mut clients = vec![none; problem.client_count()];
        for &site in plan.open() {
            if stop.is_due() {
                return None;
            }
            for (client, choices) in clients.iter_mut().enumerate() {
                let distance = reach(problem, site, client);
                if distance < choices.first {
                    *choices = Choices { site: Some(site), first: distance, second: choices.first };
                } else {
                    choices.second = choices.second.min(distance);
                }
            }
        }
        Some(Self { problem, clients })
    }

    /// `None` if some client is left with no site.
    pub(super) fn worst_distance(
        &self,
        opened: Option<usize>,
        closed: Option<usize>,
    ) -> Option<f64> {
        let mut worst = f64::NEG_INFINITY;
        for (client, choices) in self.clients.iter().enumerate() {
            let kept = if choices.site == closed { choices.second } else { choices.first };
            if kept > worst {
                let new = opened.map_or(kept, |site| reach(self.problem, site, client));
                worst = worst.max(kept.min(new));
            }
        }
        (worst < f64::INFINITY).then_some(if self.clients.is_empty() { 0.0 } else { worst })
    }

    /// For each site, a figure that is higher the nearer it is to the worst-off client.
    pub(super) fn closeness_to_worst(&self) -> Vec<f64> {
        let clients = self.clients.iter().enumerate();
        let worst = clients.max_by(|a, b| a.1.first.total_cmp(&b.1.first));
        let closeness = |site| worst.map_or(0.0, |(client, _)| -reach(self.problem, site, client));
        (0..self.problem.site_count()).map(closeness).collect()
    }
}

fn reach(problem: &Problem, site: usize, client: usize) -> f64 {
    problem.allowed_distance(site, client).unwrap_or(f64::INFINITY)
}
