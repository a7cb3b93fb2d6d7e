//! The pairs that may carry a share, listed both by site and by client.

use std::ops::Range;

use fl_core::{Layer, Leg, Problem};

/// Whether the problem allows more than `limit` pairs. A lane counts in each slice that may use it.
/// It takes no longer than finding that many.
pub fn has_more_pairs_than(problem: &Problem, limit: usize) -> bool {
    if problem.is_network() {
        return has_more_lanes_than(problem, limit);
    }
    let mut pairs = 0;
    (problem.distances().pair_count() > limit || problem.is_nearest_only())
        && (0..problem.client_count()).any(|client| {
            let mut own = 0;
            problem.for_each_site(client, |_, _| own += 1);
            // The rows on the nearest site have own² / 4 terms, where other rows have 5 for a pair.
            pairs += own + if problem.is_nearest_only() { own * own / 20 } else { 0 };
            pairs > limit
        })
}

fn has_more_lanes_than(problem: &Problem, limit: usize) -> bool {
    let mut lanes = 0;
    problem.slices().any(|slice| {
        Leg::ALL.into_iter().any(|leg| {
            let routes = problem.routes(leg, slice.product);
            (0..problem.leg_shape(leg).1).any(|end| {
                let client = leg.is_to_client().then(|| problem.client_in(slice, end));
                if client.is_none_or(|client| !problem.is_empty(client)) {
                    let reach = client.and_then(|it| it.max_distance()).unwrap_or(f64::INFINITY);
                    routes.for_each_start(end, reach, |_, _| lanes += 1);
                }
                lanes > limit
            })
        })
    })
}

/// Pairs are numbered by site, and then by client.
#[derive(Debug)]
pub(crate) struct Pairs {
    /// The site and the client of each pair.
    ends: Vec<(u32, u32)>,
    site_starts: Vec<usize>,
    /// The pairs again, by client and then by site.
    by_client: Vec<u32>,
    client_starts: Vec<usize>,
}

impl Pairs {
    /// The allowed pairs that `keep` passes. Asking client by client uses the
    /// spatial index, so pairs out of reach take no time.
    pub(crate) fn new(layer: &Layer, keep: impl Fn(usize, usize) -> bool) -> Self {
        let (mut by_client, mut client_starts) = (Vec::new(), vec![0]);
        let mut site_starts = vec![0; layer.site_count() + 1];
        for client in 0..layer.client_count() {
            layer.for_each_site(client, |site, _| {
                if keep(site, client) {
                    by_client.push(site as u32);
                    site_starts[site + 1] += 1;
                }
            });
            by_client[client_starts[client]..].sort_unstable();
            client_starts.push(by_client.len());
        }
        (0..layer.site_count()).for_each(|site| site_starts[site + 1] += site_starts[site]);
        let (mut ends, mut next) = (vec![(0, 0); by_client.len()], site_starts.clone());
        for client in 0..layer.client_count() {
            for entry in &mut by_client[client_starts[client]..client_starts[client + 1]] {
                let pair = &mut next[*entry as usize];
                ends[*pair] = (*entry, client as u32);
                *entry = *pair as u32;
                *pair += 1;
            }
        }
        Self { ends, site_starts, by_client, client_starts }
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn site(&self, pair: usize) -> usize {
        self.ends[pair].0 as usize
    }

    pub(crate) fn client(&self, pair: usize) -> usize {
        self.ends[pair].1 as usize
    }

    pub(crate) fn find(&self, site: usize, client: usize) -> Option<usize> {
        self.ends.binary_search(&(site as u32, client as u32)).ok()
    }

    pub(crate) fn of_site(&self, site: usize) -> Range<usize> {
        self.site_starts[site]..self.site_starts[site + 1]
    }

    pub(crate) fn of_client(&self, client: usize) -> impl Iterator<Item = usize> + Clone {
        let span = self.client_starts[client]..self.client_starts[client + 1];
        self.by_client[span].iter().map(|&pair| pair as usize)
    }
}
