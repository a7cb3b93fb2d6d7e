//! A network that is only a table: numbered nodes, and links with costs in any unit.

use fl_core::Distances;
use fl_core::ndarray::Array2;

use crate::network::components;
use crate::search::{BUCKET_MILLISECONDS, Queue, in_parallel};
use crate::{Error, MOST_PAIRS, Monitor, Trip};

/// A bucket of the queue is this share of the median link wide.
const BUCKET_SHARE: f64 = 0.25;

/// The queue's buckets, for each link and at most. Longer paths share the last.
const BUCKETS_PER_LINK: usize = 16;
const MOST_BUCKETS: usize = 1 << 21;

/// A link between two nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    /// From and to.
    pub nodes: [u32; 2],
    /// Finite, and not negative.
    pub cost: f64,
    /// It cannot be travelled back.
    pub is_oneway: bool,
}

/// Shortest paths along links. Costs are added as they are, so no range of them loses the small ones.
#[derive(Debug)]
pub struct Links<'a> {
    node_count: usize,
    links: &'a [Link],
    /// A path of this cost goes one bucket later in the queue.
    width: f64,
}

/// The ways out of each node: where each leads, and its cost.
struct Exits {
    starts: Vec<usize>,
    all: Vec<(u32, f64)>,
}

impl<'a> Links<'a> {
    /// Each link's nodes must be below `node_count`.
    pub fn new(node_count: u32, links: &'a [Link]) -> Self {
        let mut costs = Vec::from_iter(links.iter().map(|it| it.cost).filter(|&cost| cost > 0.0));
        costs.sort_unstable_by(f64::total_cmp);
        let width = BUCKET_SHARE * costs.get(costs.len() / 2).unwrap_or(&1.0);
        Self { node_count: node_count as usize, links, width }
    }

    /// The number of pieces that no link joins.
    pub fn piece_count(&self) -> usize {
        components::count(self.node_count, self.links.iter().map(|link| link.nodes))
    }

    /// The cost of the cheapest path of each pair of nodes that has one.
    ///
    /// # Errors
    /// As [`Network::trips`](crate::Network::trips).
    pub fn distances(
        &self,
        [sites, clients]: [&[u32]; 2],
        is_toward_sites: bool,
        monitor: &Monitor,
    ) -> Result<Distances, Error> {
        if sites.len().saturating_mul(clients.len()) > MOST_PAIRS {
            return Err(Error::TooManyPairs);
        }
        let is_from_clients = clients.len() < sites.len();
        let (origins, targets) = if is_from_clients { (clients, sites) } else { (sites, clients) };
        let exits = self.exits(is_from_clients != is_toward_sites);
        let rows = in_parallel(origins.len(), monitor, Queue::new, |queue, origin| {
            let least = self.search(&exits, queue, origins[origin]);
            Ok(Vec::from_iter(targets.iter().map(|&node| without_noise(least[node as usize]))))
        })?;
        let cell = |(site, client): (usize, usize)| match is_from_clients {
            true => rows[client][site],
            false => rows[site][client],
        };
        Ok(Distances::dense(Array2::from_shape_fn((sites.len(), clients.len()), cell)))
    }

    fn exits(&self, is_backward: bool) -> Exits {
        let mut ways = Vec::new();
        for &Link { nodes: [from, to], cost, is_oneway } in self.links {
            ways.extend((!is_oneway || !is_backward).then_some((from, to, cost)));
            ways.extend((!is_oneway || is_backward).then_some((to, from, cost)));
        }
        ways.sort_unstable_by_key(|way| way.0);
        let start = |node| ways.partition_point(|way| (way.0 as usize) < node);
        let starts = (0..=self.node_count).map(start).collect();
        Exits { starts, all: ways.into_iter().map(|(_, to, cost)| (to, cost)).collect() }
    }

    /// By node: the least cost from `origin`. The queue only sets the order, and a node is scanned
    /// again whenever its cost falls.
    fn search(&self, exits: &Exits, queue: &mut Queue, origin: u32) -> Vec<f64> {
        let last = (BUCKETS_PER_LINK * self.links.len()).min(MOST_BUCKETS) as f64;
        // The low half of the key tells an entry that has been bettered within its bucket.
        let key = |cost: f64| {
            let bucket = (cost / self.width).min(last) as u32;
            Trip::new(bucket * BUCKET_MILLISECONDS, (cost as f32).to_bits())
        };
        let mut least = vec![f64::INFINITY; self.node_count];
        least[origin as usize] = 0.0;
        queue.clear();
        queue.push(origin, key(0.0));
        while let Some((node, entry)) = queue.pop(u32::MAX) {
            let (node, so_far) = (node as usize, least[node as usize]);
            if entry.centimetres() != (so_far as f32).to_bits() {
                continue;
            }
            for &(next, cost) in &exits.all[exits.starts[node]..exits.starts[node + 1]] {
                if so_far + cost < least[next as usize] {
                    least[next as usize] = so_far + cost;
                    queue.push(next, key(so_far + cost));
                }
            }
        }
        least
    }
}

/// Keeps 13 digits, so that 0.1 + 0.2 is within a limit of 0.3.
fn without_noise(cost: f64) -> f64 {
    if !(1e-9..1e12).contains(&cost) {
        return cost;
    }
    let shift = 10f64.powi(12 - cost.log10().floor() as i32);
    (cost * shift).round() / shift
}
