//! Estimates that choose which changes are worth pricing. No figure in the report is one of them.

use fl_core::{Assignment, Objective, Plan, Problem, Stop};

use super::rules::Rules;
use fl_report::findings::Effect;

/// A closed site is tried in place of this many open sites near it…
const NEAR_PARTNERS: usize = 8;
/// …and of this many that are cheapest to close, wherever they are.
const CHEAP_PARTNERS: usize = 2;
/// How many of an open site's clients stand for where it is.
const SAMPLED_CLIENTS: usize = 8;

/// For each site, what it would save at the clients' present prices, less its fixed cost.
pub(super) fn savings(problem: &Problem, client_prices: &[f64], stop: &Stop) -> Vec<f64> {
    let mut attracted = vec![(0.0, 0.0); problem.site_count()];
    for (client, &price) in client_prices.iter().enumerate().take_while(|_| !stop.is_due()) {
        problem.for_each_site_below(client, price, |site, cost| {
            attracted[site].0 += price - cost;
            attracted[site].1 += problem.demand(client);
        });
    }
    let net = |(site, (saving, demand)): (usize, (f64, f64))| {
        saving * (problem.capacity(site) / demand).min(1.0) - problem.fixed_cost(site)
    };
    attracted.into_iter().enumerate().map(net).collect()
}

/// The open sites that a closed one might replace.
pub(super) struct Partners<'a> {
    problem: &'a Problem,
    rules: &'a Rules<'a>,
    /// The sites that may close, the cheapest first, each with a few of its clients.
    closable: Vec<(usize, Vec<usize>)>,
}

impl<'a> Partners<'a> {
    /// `served` holds each site's assignments.
    pub(super) fn new(
        problem: &'a Problem,
        rules: &'a Rules,
        plan: &Plan,
        served: &[Vec<Assignment>],
        closings: &[Effect],
    ) -> Self {
        let losses = closings.iter().map(|effect| effect.loss().unwrap_or(f64::INFINITY));
        let mut open: Vec<(usize, f64)> = plan.open().iter().copied().zip(losses).collect();
        // A required site may still change its size.
        open.retain(|&(site, _)| !problem.must_open(site));
        open.sort_by(|a, b| a.1.total_cmp(&b.1));
        let sample = |work: &[Assignment]| {
            let stride = work.len().div_ceil(SAMPLED_CLIENTS).max(1);
            work.iter().step_by(stride).map(|assignment| assignment.client).collect()
        };
        Self {
            problem,
            rules,
            closable: open.into_iter().map(|(site, _)| (site, sample(&served[site]))).collect(),
        }
    }

    /// The open sites that may close.
    pub(super) fn closable(&self) -> impl Iterator<Item = usize> {
        self.closable.iter().map(|&(site, _)| site)
    }

    /// The ways to try opening `site`: in place of an open site, or of none.
    pub(super) fn of(&self, site: usize) -> Vec<Option<usize>> {
        let is_allowed = |partner: &&(usize, _)| self.rules.allow(Some(site), Some(partner.0));
        let allowed: Vec<_> = self.closable.iter().filter(is_allowed).collect();
        let (cheap, rest) = allowed.split_at(allowed.len().min(CHEAP_PARTNERS));
        let mut near: Vec<_> =
            rest.iter().map(|(open, clients)| (*open, self.remoteness(site, clients))).collect();
        near.sort_by(|a, b| a.1.0.total_cmp(&b.1.0).then(a.1.1.total_cmp(&b.1.1)));
        let near = near.iter().take(NEAR_PARTNERS).map(|partner| partner.0);
        let partners = cheap.iter().map(|partner| partner.0).chain(near);
        let may_add = self.rules.allow(Some(site), None);
        may_add.then_some(None).into_iter().chain(partners.map(Some)).collect()
    }

    /// The share of `clients` that `site` cannot serve, and then its mean distance to them.
    fn remoteness(&self, site: usize, clients: &[usize]) -> (f64, f64) {
        let sign = if self.problem.objective() == Objective::Profit { -1.0 } else { 1.0 };
        let distances = clients.iter().filter_map(|&c| self.problem.allowed_distance(site, c));
        let (count, sum) = distances.fold((0.0, 0.0), |(count, sum), d| (count + 1.0, sum + d));
        (1.0 - count / clients.len().max(1) as f64, sign * sum / f64::max(count, 1.0))
    }
}
