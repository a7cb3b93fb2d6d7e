//! Serving each client from its nearest open site.

use fl_core::{Assignment, Distances, Plan, Problem};
use rayon::prelude::*;

/// The clients that one thread takes at a time.
pub(crate) const BLOCK: usize = 4096;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Nearest {
    pub(crate) site: usize,
    /// Infinite if no site is in reach.
    pub(crate) distance: f64,
    /// Of the open sites in reach, as many as the client needs if there are as many.
    in_reach: usize,
}

impl Nearest {
    const NONE: Self = Self { site: 0, distance: f64::INFINITY, in_reach: 0 };

    fn meet(&mut self, site: usize, distance: f64) {
        self.in_reach += 1;
        if (distance, site) < (self.distance, self.site) {
            (self.site, self.distance) = (site, distance);
        }
    }
}

pub(crate) fn reach(problem: &Problem, client: usize) -> f64 {
    problem.clients()[client].max_distance().unwrap_or(f64::INFINITY)
}

/// By client.
pub(crate) fn nearest_sites(problem: &Problem, open: &[usize]) -> Vec<Nearest> {
    let mut nearest = vec![Nearest::NONE; problem.client_count()];
    if problem.distances().geometry().is_none() {
        for &site in open {
            problem.distances().for_each_client(site, |client, distance| {
                if distance <= reach(problem, client) {
                    nearest[client].meet(site, distance);
                }
            });
        }
        return nearest;
    }
    let distances = problem.distances().select(open, &(0..nearest.len()).collect::<Vec<_>>());
    let fill = |(block, found): (usize, &mut [Nearest])| {
        let mut usual = 0.0;
        for (client, found) in (block * BLOCK..).zip(found) {
            *found = look_around(problem, &distances, open, client, 2.0 * usual);
            if found.distance.is_finite() {
                usual = f64::max(0.9 * usual, 0.7 * found.distance);
            }
        }
    };
    match nearest.len() <= BLOCK {
        true => fill((0, &mut nearest)),
        false => nearest.par_chunks_mut(BLOCK).enumerate().for_each(fill),
    }
    nearest
}

/// Looks within `guess` first, since a wide query is slow.
fn look_around(
    problem: &Problem,
    among: &Distances,
    open: &[usize],
    client: usize,
    guess: f64,
) -> Nearest {
    let (limit, mut found) = (reach(problem, client), Nearest::NONE);
    for radius in [guess, 4.0 * guess, limit].map(|radius| radius.min(limit)) {
        found = Nearest::NONE;
        among.for_each_site_within(client, radius, |at, distance| found.meet(open[at], distance));
        if found.in_reach >= problem.sites_in_reach() || radius == limit {
            break;
        }
    }
    found
}

/// The plan that serves every client that `open` may serve.
pub(crate) fn plan_of(problem: &Problem, open: &[usize]) -> Plan {
    let served = nearest_sites(problem, open).into_iter().enumerate();
    let served = served.filter(|(_, nearest)| nearest.in_reach >= problem.sites_in_reach());
    Plan::new(
        open.to_vec(),
        served.map(|(client, nearest)| Assignment::whole(nearest.site, client)),
    )
}
