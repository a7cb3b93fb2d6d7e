//! A network that is only a table: numbered nodes, and links with costs in any unit.

use fl_core::Distances;

use crate::network::{Position, Segments};
use crate::search::BUCKET_MILLISECONDS;
use crate::{Error, Measure, Monitor, Network, Place, Query, Trip};

/// The queue's buckets that a path along every link would fill: for each link, and at most.
const BUCKETS_PER_LINK: f64 = 16.0;
const MOST_BUCKETS: f64 = (1 << 21) as f64;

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

/// Shortest paths along links, by the search that finds routes by road.
#[derive(Debug)]
pub struct Links {
    network: Network,
    /// A trip is one whole number, and this many make a unit of cost. As a power of two, it
    /// keeps whole costs exact.
    scale: f64,
}

impl Links {
    /// # Panics
    /// If a link names a node that is not below `node_count`.
    pub fn new(node_count: u32, links: &[Link]) -> Self {
        let total = links.iter().map(|link| link.cost).sum::<f64>().max(1e-200);
        let buckets = (BUCKETS_PER_LINK * links.len() as f64).clamp(1.0, MOST_BUCKETS);
        let room = buckets * Trip::new(BUCKET_MILLISECONDS, 0).whole() as f64;
        let scale = (room / total).log2().floor().exp2();
        // A node stands on a link to itself, which has the node's own number.
        let loops = (0..node_count).map(|node| ([node; 2], Trip::ZERO, true));
        let trip = |link: &Link| Trip::of_whole((link.cost * scale).round() as u64);
        let own = links.iter().map(|link| (link.nodes, trip(link), link.is_oneway));
        let segments = Segments::of_links(node_count, loops.chain(own));
        Self { network: Network::of_segments(segments, None, 1.0), scale }
    }

    /// The number of pieces that no link joins.
    pub fn piece_count(&self) -> usize {
        self.network.piece_count()
    }

    /// The cost of the cheapest path of each pair of nodes that has one.
    ///
    /// # Errors
    /// As [`Network::trips`].
    pub fn distances(
        &self,
        [sites, clients]: [&[u32]; 2],
        is_toward_sites: bool,
        monitor: &Monitor,
    ) -> Result<Distances, Error> {
        let place = |&node: &u32| Place::at(Position { segment: node, share: 0.0 });
        let [sites, clients] =
            [sites, clients].map(|nodes| Vec::from_iter(nodes.iter().map(place)));
        let query = Query::new(Measure::Minutes).toward_sites(is_toward_sites);
        let trips = self.network.trips(&sites, &clients, &query, monitor)?;
        // Each link was rounded, and this takes that out of a sum such as 0.1 + 0.2.
        let shift = 10f64.powf((self.scale / 1e3).log10().floor().clamp(0.0, 22.0));
        Ok(trips.measured(|trip| (trip.whole() as f64 / self.scale * shift).round() / shift))
    }
}
