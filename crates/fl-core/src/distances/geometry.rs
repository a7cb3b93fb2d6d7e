use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::metric::{Metric, Point};

/// Below this many sites, measuring them all beats asking the index.
pub(crate) const FEW_SITES: usize = 32;

/// Sites and clients as points, with a spatial index over the sites.
#[derive(Debug)]
pub struct Geometry {
    metric: Metric,
    sites: Vec<Point>,
    clients: Vec<Point>,
    embedded_sites: Vec<[f64; 3]>,
    embedded_clients: Vec<[f64; 3]>,
    /// Built on first use, which is after the coordinates have been validated.
    index: OnceLock<Index>,
}

/// An R-tree splits by volume, so it cannot hold the plane as a flat slice of space.
#[derive(Debug)]
enum Index {
    Plane(RTree<GeomWithData<[f64; 2], u32>>),
    Globe(RTree<GeomWithData<[f64; 3], u32>>),
}

impl Geometry {
    pub(super) fn new(sites: Vec<Point>, clients: Vec<Point>, metric: Metric) -> Self {
        let embed = |points: &[Point]| points.iter().map(|&point| metric.embed(point)).collect();
        let (embedded_sites, embedded_clients) = (embed(&sites), embed(&clients));
        Self { metric, sites, clients, embedded_sites, embedded_clients, index: OnceLock::new() }
    }

    /// These of its points, which need not be embedded again.
    pub(super) fn select(&self, sites: &[usize], clients: &[usize]) -> Self {
        fn pick<T: Copy>(all: &[T], positions: &[usize]) -> Vec<T> {
            positions.iter().map(|&at| all[at]).collect()
        }
        Self {
            metric: self.metric,
            sites: pick(&self.sites, sites),
            clients: pick(&self.clients, clients),
            embedded_sites: pick(&self.embedded_sites, sites),
            embedded_clients: pick(&self.embedded_clients, clients),
            index: OnceLock::new(),
        }
    }

    /// How distances are measured.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// Where each site is.
    pub fn sites(&self) -> &[Point] {
        &self.sites
    }

    /// Where each client is.
    pub fn clients(&self) -> &[Point] {
        &self.clients
    }

    /// The distance of a pair.
    #[inline]
    pub fn distance(&self, site: usize, client: usize) -> f64 {
        self.metric.between(self.embedded_sites[site], self.embedded_clients[client])
    }

    #[inline]
    pub(crate) fn embedded_site(&self, site: usize) -> [f64; 3] {
        self.embedded_sites[site]
    }

    #[inline]
    pub(crate) fn embedded_client(&self, client: usize) -> [f64; 3] {
        self.embedded_clients[client]
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let sites = self.embedded_sites.iter().zip(0..);
            if self.metric.is_on_globe() {
                let entries = sites.map(|(&point, site)| GeomWithData::new(point, site));
                Index::Globe(RTree::bulk_load(entries.collect()))
            } else {
                let entries = sites.map(|(&[x, y, _], site)| GeomWithData::new([x, y], site));
                Index::Plane(RTree::bulk_load(entries.collect()))
            }
        })
    }

    /// Offers every site within `radius` of `client`, and perhaps some beyond it.
    #[inline]
    pub(super) fn offer_sites_near(
        &self,
        client: usize,
        radius: f64,
        mut offer: impl FnMut((usize, f64)),
    ) {
        let mut measure = |site: u32| offer((site as usize, self.distance(site as usize, client)));
        let square = self.metric.chord_covering(radius).powi(2);
        if self.sites.len() <= FEW_SITES || square == f64::INFINITY {
            return (0..self.sites.len() as u32).for_each(measure);
        }
        let [x, y, z] = self.embedded_clients[client];
        match self.index() {
            Index::Plane(tree) => {
                tree.locate_within_distance([x, y], square).for_each(|site| measure(site.data));
            }
            Index::Globe(tree) => {
                tree.locate_within_distance([x, y, z], square).for_each(|site| measure(site.data));
            }
        }
    }

    /// Collects the `count` nearest sites within `radius`, and perhaps some farther ones.
    pub(crate) fn collect_nearest(
        &self,
        client: usize,
        count: usize,
        radius: f64,
        found: &mut Vec<(usize, f64)>,
    ) {
        self.collect_nearest_allowed(client, count, radius, |_| f64::INFINITY, found);
    }

    /// The same among the sites that are within their own limits.
    pub(crate) fn collect_nearest_allowed(
        &self,
        client: usize,
        count: usize,
        radius: f64,
        limit_of: impl Fn(usize) -> f64,
        found: &mut Vec<(usize, f64)>,
    ) {
        // Any `count` sites bound the distance of the nearest `count`.
        let mut farthest = 0.0;
        let mut accept = |site: u32, square: f64| {
            let limit = if found.len() < count { radius } else { farthest };
            if square > self.metric.chord_covering(limit).powi(2) {
                return false;
            }
            let distance = self.distance(site as usize, client);
            if distance <= limit && distance <= limit_of(site as usize) {
                farthest = distance.max(farthest);
                found.push((site as usize, distance));
            }
            true
        };
        let [x, y, z] = self.embedded_clients[client];
        match self.index() {
            _ if self.sites.len() <= FEW_SITES.max(count) => {
                (0..self.sites.len() as u32).all(|site| accept(site, 0.0))
            }
            Index::Plane(tree) => tree
                .nearest_neighbor_iter_with_distance_2([x, y])
                .all(|(site, square)| accept(site.data, square)),
            Index::Globe(tree) => tree
                .nearest_neighbor_iter_with_distance_2([x, y, z])
                .all(|(site, square)| accept(site.data, square)),
        };
    }
}
