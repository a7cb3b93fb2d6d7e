//! A facility-location problem as a covering problem.

use std::convert::Infallible;

use fl_core::quantity::{safe_limit, safe_minimum};
use fl_core::{Client, Distances, Error, Feature, Objective, Problem, SiteStatus, Stop};
use fl_formulation::{Domain, Formulation, Row, Sense};
use rayon::prelude::*;

use super::lists::Lists;
use super::model::{Cover, Need};
use super::reduction::{Fate, Reduced};
use crate::nearest::reach;

/// The clients between two looks at the clock, and those of them that one thread takes at a time.
const BATCH: usize = 1024;
const SHARE: usize = 256;

/// Its sites are the problem's, and its costs are the objective, negated if that is maximised.
#[derive(Debug, Clone)]
pub(crate) struct Statement<'a> {
    problem: &'a Problem,
    pub(crate) cover: Cover,
    statuses: Vec<Fate>,
}

impl<'a> Statement<'a> {
    /// The sites and the rules on them, with no client yet.
    pub(crate) fn of_sites(problem: &'a Problem) -> Result<Self, Error> {
        let costs: Vec<f64> =
            (0..problem.site_count()).map(|site| problem.fixed_cost(site)).collect();
        let is_coverage = problem.objective() == Objective::Coverage;
        let offset = if is_coverage { -problem.total_weight() } else { 0.0 };
        let mut cover =
            Cover { offset, uses: vec![Vec::new(); costs.len()], costs, ..Cover::default() };
        let alone = without_clients(problem)?;
        let formulation = Formulation::new(&alone);
        let Ok(()) = formulation.try_for_each_row(|row| {
            if row.terms.iter().all(|&(column, _)| column < problem.site_count()) {
                add_rule(&mut cover, row);
            }
            Ok::<(), Infallible>(())
        });
        let status = |site| match formulation.column(site).domain {
            Domain::Fixed(0.0) => Fate::Closed,
            Domain::Fixed(_) => Fate::Open,
            _ => Fate::Free,
        };
        Ok(Self { problem, cover, statuses: (0..problem.site_count()).map(status).collect() })
    }

    /// Adds a row for each client's reach. It leaves some out if the stop comes first.
    pub(crate) fn add_reach(&mut self, stop: &Stop) {
        let problem = self.problem;
        let count = u32::try_from(problem.sites_in_reach()).unwrap_or(u32::MAX);
        let penalty = |client| problem.penalty(client).unwrap_or(f64::INFINITY);
        self.add_clients(f64::INFINITY, |j| Need { count, penalty: penalty(j), weight: 0.0 }, stop);
    }

    /// As [`add_reach`](Self::add_reach), for the service level if there is one.
    pub(crate) fn add_service_level(&mut self, stop: &Stop) {
        let problem = self.problem;
        let Some(level) = problem.service_level().filter(|it| it.share() > 0.0) else { return };
        self.cover.spare_weight = problem.total_weight() * (1.0 - safe_minimum(level.share()));
        let need =
            |j: usize| Need { count: 1, penalty: 0.0, weight: problem.clients()[j].weight() };
        self.add_clients(level.distance(), need, stop);
    }

    fn add_clients(&mut self, radius: f64, need: impl Fn(usize) -> Need, stop: &Stop) {
        let problem = self.problem;
        // Clients that every site reaches would each take time for every site.
        let has_all = |&client: &usize| {
            radius.min(reach(problem, client)) == f64::INFINITY
                && problem.distances().geometry().is_some()
        };
        let (unlimited, limited): (Vec<_>, Vec<_>) = (0..problem.client_count()).partition(has_all);
        let joined = |a: Need, b: Need| Need {
            penalty: a.penalty + b.penalty,
            weight: a.weight + b.weight,
            ..a
        };
        if let Some(need) = unlimited.into_iter().map(&need).reduce(joined) {
            self.cover.add_row(&(0..problem.site_count() as u32).collect::<Vec<_>>(), need);
        }
        for batch in limited.chunks(BATCH).take_while(|_| !stop.is_due()) {
            let rows = |clients: &[usize]| sites_within(problem, clients, radius);
            let shares: Vec<Lists> = batch.par_chunks(SHARE).map(rows).collect();
            for (sites, &client) in shares.iter().flat_map(Lists::iter).zip(batch) {
                self.cover.add_row(sites, need(client));
            }
        }
    }

    /// `None` if there is no solution.
    pub(crate) fn reduce(self, stop: &Stop) -> Option<Reduced> {
        Reduced::new(self.cover, &self.statuses, stop)
    }

    /// Opens more sites, if the least count was left out of the rules.
    pub(crate) fn padded(problem: &Problem, mut open: Vec<usize>) -> Vec<usize> {
        open.sort_unstable();
        let spare = allowed_sites(problem).filter(|site| open.binary_search(site).is_err());
        let more: Vec<usize> = spare.take(problem.min_open().saturating_sub(open.len())).collect();
        open.extend(more);
        open
    }
}

fn allowed_sites(problem: &Problem) -> impl Iterator<Item = usize> {
    (0..problem.site_count())
        .filter(|&site| problem.sites()[site].status() != SiteStatus::Forbidden)
}

/// Whether any set of too few sites can be filled up for nothing. As a row, the least count would
/// keep every site from being dominated.
fn can_be_padded(problem: &Problem) -> bool {
    ![Feature::Sizes, Feature::Groups, Feature::Budget].into_iter().any(|rule| problem.has(rule))
        && (0..problem.site_count()).all(|site| problem.fixed_cost(site) == 0.0)
        && problem.min_open()
            <= allowed_sites(problem).count().min(problem.max_open().unwrap_or(usize::MAX))
}

/// A problem whose formulation has the rules on the sites, and little else.
fn without_clients(problem: &Problem) -> Result<Problem, Error> {
    let nobody = vec![Client::new(1.0).with_penalty(0.0)];
    (problem.to_builder().objective(Objective::Cost).rate(0.0))
        .replace_clients(nobody, Distances::sparse(problem.site_count(), 1, []))
        .map_sites(|_, site| site.with_capacity(None))
        .min_open(if can_be_padded(problem) { 0 } else { problem.min_open() })
        .service_level(None)
        .sites_in_reach(1)
        .build()
}

/// A rule that asks for at least so much is always a count.
fn add_rule(cover: &mut Cover, row: Row) {
    if row.sense != Sense::AtMost {
        debug_assert!(row.terms.iter().all(|&(_, value)| value == 1.0));
        let mut sites: Vec<u32> = row.terms.iter().map(|&(site, _)| site as u32).collect();
        sites.sort_unstable();
        cover.add_row(&sites, Need::hard(row.side as u32));
    }
    if row.sense != Sense::AtLeast {
        row.terms
            .iter()
            .for_each(|&(site, amount)| cover.uses[site].push((cover.limits.len(), amount)));
        cover.limits.push(safe_limit(row.side));
    }
}

fn sites_within(problem: &Problem, clients: &[usize], radius: f64) -> Lists {
    let (mut rows, mut sites) = (Lists::default(), Vec::new());
    for &client in clients {
        sites.clear();
        let radius = radius.min(reach(problem, client));
        problem.distances().for_each_site_within(client, radius, |site, _| sites.push(site as u32));
        sites.sort_unstable();
        rows.push(&sites);
    }
    rows
}
