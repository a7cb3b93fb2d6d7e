//! Each client's nearest open site.

use rayon::prelude::*;

use crate::distances::{Distances, FEW_SITES};
use crate::plan::Plan;
use crate::problem::{Leg, Problem, Routes, Slice};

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

impl Nearest {
    /// Visits each slice with its plan, and with each client's nearest among the open sites that
    /// could bring it the slice's product, whatever its limit.
    ///
    /// `measure` is as [`among`](Self::among), with any far pairs that the problem lacks. It is
    /// asked once for a period and product, and only of clients that no site serves in one of its slices.
    pub fn in_each_slice(
        problem: &Problem,
        plan: &Plan,
        measure: impl Fn(&[usize], &[usize]) -> Vec<Self>,
        mut visit: impl FnMut(Slice, &Plan, &[Option<Self>]),
    ) {
        let (slices, count) =
            (Vec::from_iter(problem.slices().zip(plan.slices())), problem.client_count());
        for period in slices.chunk_by(|a, b| a.0.period == b.0.period) {
            let mut served_in = vec![0; count];
            for (_, plan) in period {
                let clients = plan.assignments().chunk_by(|a, b| a.client == b.client);
                clients.for_each(|parts| served_in[parts[0].client] += 1);
            }
            // The pairs that a problem lacks are farther than any that a plan uses.
            let (served, rest): (Vec<_>, Vec<_>) =
                (0..count).partition(|&at| served_in[at] == period.len());
            let of_product = |product: usize| {
                let mut sites = period[0].1.open().to_vec();
                sites.retain(|&site| {
                    problem.sites()[site].tier() == 1
                        && problem.site_handling(site, product).is_some()
                });
                if problem.lanes().any(|it| (it.0, it.1) == (Leg::Outbound, Some(product))) {
                    let routes = problem.routes(Leg::Outbound, product);
                    return (0..count)
                        .map(|client| Self::by_lanes(&routes, &sites, client))
                        .collect();
                }
                let is_idle = rest.is_empty() || sites.is_empty();
                let far = if is_idle { Vec::new() } else { measure(&sites, &rest) };
                let mut all = vec![None; count];
                for nearest in
                    Self::among(problem.distances(), &sites, &served).into_iter().chain(far)
                {
                    all[nearest.client] = Some(nearest);
                }
                all
            };
            let by_product: Vec<Vec<_>> = (0..problem.product_count()).map(of_product).collect();
            period.iter().for_each(|&(slice, plan)| visit(slice, plan, &by_product[slice.product]));
        }
    }

    fn by_lanes(routes: &Routes, sites: &[usize], client: usize) -> Option<Self> {
        let way = |&site: &usize| {
            Some(Self { client, site, distance: routes.get(site, client)?.distance })
        };
        sites.iter().filter_map(way).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// The nearest of `sites` to each of `clients` that has a distance to any, whatever its limit.
    pub fn among(distances: &Distances, sites: &[usize], clients: &[usize]) -> Vec<Self> {
        if sites.is_empty() {
            return Vec::new();
        }
        let mut is_offered = vec![false; distances.site_count()];
        sites.iter().for_each(|&site| is_offered[site] = true);
        // An index of these sites alone spares measuring to each of them.
        let indexed = distances.geometry().filter(|_| sites.len() > FEW_SITES);
        let indexed = indexed.map(|_| distances.select(sites, clients));
        let nearest = |found: &mut Vec<(usize, f64)>, (at, &client): (usize, &usize)| {
            found.clear();
            if let Some(geometry) = indexed.as_ref().and_then(Distances::geometry) {
                geometry.collect_nearest(at, 1, f64::INFINITY, found);
                found.iter_mut().for_each(|(site, _)| *site = sites[*site]);
            } else if let Some(geometry) = distances.geometry() {
                found.extend(sites.iter().map(|&at| (at, geometry.distance(at, client))));
            } else if distances.dense_row(sites[0]).is_some() {
                found.extend(sites.iter().filter_map(|&at| Some((at, distances.get(at, client)?))));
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
