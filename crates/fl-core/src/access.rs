//! How far everyone is from a site, whether the plan serves them or not.

use rayon::prelude::*;

use crate::distances::Distances;
use crate::plan::Plan;
use crate::problem::{Objective, Problem};
use crate::quantity::{Sum, reaches, total};

/// A client's way to its nearest open site.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nearest {
    /// The client.
    pub client: usize,
    /// The site.
    pub site: usize,
    /// The distance between them.
    pub distance: f64,
}

/// Everyone counts, by weight: the served at their trips, and the rest at their nearest open site.
/// The distances are `None` if nobody has one, or if the pairs' values are prizes.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Access {
    /// The mean distance.
    pub mean: Option<f64>,
    /// The least distance that half of the weight is within.
    pub median: Option<f64>,
    /// The same for 90% of it.
    pub p90: Option<f64>,
    /// The longest distance of a client that has demand or weight.
    pub worst: Option<f64>,
    /// The share of all weight that the plan serves; `None` if there is no weight.
    pub served: Option<f64>,
    /// The weight with no route to an open site, which the distances leave out.
    pub unreachable: f64,
    /// The clients of no demand and no weight that the plan gives no site, in order.
    pub empty_clients: Vec<Nearest>,
}

impl Access {
    /// That of `plan`, by the problem's own distances.
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        Self::measured(problem, plan, |rest| Nearest::among(problem.distances(), plan.open(), rest))
    }

    /// For a problem that lacks its far pairs. `measure` is given the clients that are not wholly
    /// served, and returns in order those that have a way to an open site.
    pub fn measured(
        problem: &Problem,
        plan: &Plan,
        measure: impl FnOnce(&[usize]) -> Vec<Nearest>,
    ) -> Self {
        let weight = |client: usize| problem.clients()[client].weight();
        let counts = |client: usize| weight(client) > 0.0 || problem.demand(client) > 0.0;
        let (mut trips, mut shares) = (Vec::new(), vec![0.0; problem.client_count()]);
        for part in plan.assignments().iter().filter(|part| part.share > 0.0) {
            let Some(distance) = problem.distances().get(part.site, part.client) else { continue };
            shares[part.client] += part.share;
            trips.extend(counts(part.client).then(|| (distance, part.share * weight(part.client))));
        }
        let rest = Vec::from_iter((0..shares.len()).filter(|&at| !reaches(shares[at], 1.0)));
        let left = |client: usize| (1.0 - shares[client]) * weight(client);
        let found = if rest.is_empty() || plan.open().is_empty() { vec![] } else { measure(&rest) };

        let (mut found, mut unreachable) = (found.into_iter().peekable(), Sum::default());
        let mut empty_clients = Vec::new();
        for &client in &rest {
            match found.next_if(|nearest| nearest.client == client) {
                Some(nearest) if counts(client) => trips.push((nearest.distance, left(client))),
                Some(nearest) if shares[client] == 0.0 && problem.is_empty_client(client) => {
                    empty_clients.push(nearest);
                }
                Some(_) => {}
                None => unreachable += left(client),
            }
        }
        let (all, unserved) = (problem.total_weight(), total(rest.iter().map(|&at| left(at))));
        let served = (all > 0.0).then(|| (all - unserved).max(0.0) / all);
        let access = Self { served, unreachable: unreachable.value(), ..Self::default() };
        match problem.objective() {
            Objective::Profit => access,
            _ => Self { empty_clients, ..access }.with_distances(trips),
        }
    }

    /// Each trip is a distance and a weight.
    fn with_distances(self, mut trips: Vec<(f64, f64)>) -> Self {
        trips.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let weight = Some(total(trips.iter().map(|trip| trip.1))).filter(|&weight| weight > 0.0);
        let quantile = |share: f64| {
            let (wanted, mut within) = (share * weight?, Sum::default());
            let last = trips.iter().find(|trip| {
                within += trip.1;
                reaches(within.value(), wanted)
            });
            last.map(|trip| trip.0)
        };
        Self {
            mean: weight.map(|weight| total(trips.iter().map(|trip| trip.0 * trip.1)) / weight),
            median: quantile(0.5),
            p90: quantile(0.9),
            worst: trips.last().map(|trip| trip.0),
            ..self
        }
    }

    /// Each figure, under its name in an answer.
    pub fn figures(&self) -> [(&'static str, Option<f64>); 6] {
        [
            ("mean", self.mean),
            ("median", self.median),
            ("p90", self.p90),
            ("worst", self.worst),
            ("served", self.served),
            ("unreachable", Some(self.unreachable)),
        ]
    }
}

impl Nearest {
    /// The nearest of `sites` to each of `clients` that has a distance to any, whatever its limit.
    pub fn among(distances: &Distances, sites: &[usize], clients: &[usize]) -> Vec<Self> {
        let mut is_offered = vec![false; distances.site_count()];
        sites.iter().for_each(|&site| is_offered[site] = true);
        // An index of these sites alone spares measuring to each of them.
        let indexed = distances.geometry().map(|_| distances.select(sites, clients));
        let nearest = |found: &mut Vec<(usize, f64)>, (at, &client): (usize, &usize)| {
            found.clear();
            if let Some(geometry) = indexed.as_ref().and_then(Distances::geometry) {
                geometry.collect_nearest(at, 1, f64::INFINITY, found);
                found.iter_mut().for_each(|(site, _)| *site = sites[*site]);
            } else {
                distances.for_each_site_within(client, f64::INFINITY, |site, distance| {
                    found.extend(is_offered[site].then_some((site, distance)));
                });
            }
            let least = found.iter().min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            least.map(|&(site, distance)| Self { client, site, distance })
        };
        clients.par_iter().enumerate().map_init(Vec::new, nearest).flatten_iter().collect()
    }
}
