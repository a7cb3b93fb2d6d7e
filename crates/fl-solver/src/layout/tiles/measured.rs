//! Tiles measured on demand from coordinates. Boxes around the blocks, and around ever longer runs
//! of them, rule out the far ones unmeasured.

use fl_core::{Curve, Geometry, Layer, Metric};
use rayon::prelude::*;

use super::points::{Origin, PointBlock, Radius};
use crate::bounding_box::BoundingBox;
use crate::lanes::{LANES, Lanes};
use crate::layout::clients::ClientBlocks;
use crate::threads::part_length;

/// Each box holds this many of the level below.
const FAN_OUT: usize = 8;

/// Some neighbouring clients.
struct Cluster {
    bounds: BoundingBox,
    reach: f64,
    /// The least and the most distance that one unit of load price costs a client here.
    load_price_pull: (f64, f64),
}

impl Cluster {
    fn around(parts: &[Self]) -> Self {
        let most = |of: fn(&Self) -> f64| parts.iter().map(of).fold(f64::NEG_INFINITY, f64::max);
        Self {
            bounds: BoundingBox::around(parts.iter().flat_map(|part| part.bounds.corners())),
            reach: most(|part| part.reach),
            load_price_pull: (
                -most(|part| -part.load_price_pull.0),
                most(|part| part.load_price_pull.1),
            ),
        }
    }
}

pub(super) struct Measured {
    metric: Metric,
    curve: Curve,
    sites: Vec<Origin>,
    load_price_unit: f64,
    /// The flow row's radius.
    nearby: f64,
    points: Vec<PointBlock>,
    /// By level, from single blocks up.
    clusters: Vec<Vec<Cluster>>,
}

/// For each cluster, the farthest that any of its clients would pay to be served from.
#[derive(Default)]
pub(super) struct Radii(Vec<Vec<Radius>>);

impl Measured {
    pub(super) fn new(layer: &Layer, geometry: &Geometry, clients: &ClientBlocks) -> Self {
        let metric = geometry.metric();
        let order: Vec<usize> = (0..clients.len()).map(|slot| clients.client_at(slot)).collect();
        let cluster = |members: &[usize]| {
            let reach = |&j: &usize| layer.reach(j);
            // Clients whose cost does not grow with distance have an infinite radius anyway.
            let pull = |&j: &usize| match layer.rate(j) {
                rate if rate > 0.0 => layer.demand(j) * clients.load_price_unit() / rate,
                _ => 0.0,
            };
            let pulls = members.iter().map(pull);
            Cluster {
                bounds: BoundingBox::around(
                    members.iter().map(|&j| metric.embed(geometry.clients()[j])),
                ),
                reach: members.iter().map(reach).fold(f64::NEG_INFINITY, f64::max),
                load_price_pull: (
                    pulls.clone().fold(f64::MAX, f64::min),
                    pulls.fold(0.0, f64::max),
                ),
            }
        };
        let origin = |site: usize| Origin {
            point: metric.embed(geometry.sites()[site]),
            unit_cost: layer.unit_cost(site),
            limit: layer.distances().limit(site),
        };
        Self {
            metric,
            curve: layer.distances().curve(),
            load_price_unit: clients.load_price_unit(),
            nearby: clients.flow_row.as_ref().map_or(f64::NEG_INFINITY, |flow_row| flow_row.radius),
            sites: (0..layer.site_count()).map(origin).collect(),
            points: order
                .par_chunks(LANES)
                .map(|block| PointBlock::new(layer, geometry, block))
                .collect(),
            clusters: levels(order.par_chunks(LANES).map(cluster).collect(), Cluster::around),
        }
    }

    #[inline(always)]
    pub(super) fn measure(
        &self,
        clients: &ClientBlocks,
        site: usize,
        block: usize,
    ) -> (Lanes, Option<Lanes>) {
        self.points[block].measure(self.metric, self.curve, &self.sites[site], clients, block)
    }

    pub(super) fn radii(&self, clients: &ClientBlocks, prices: &[Lanes], flow_price: f32) -> Radii {
        let radius = |(block, points): (usize, &PointBlock)| {
            points.radius(clients, block, &prices[block], flow_price)
        };
        let length = part_length(self.points.len(), LANES * self.points.len(), 1);
        let blocks: Vec<Radius> =
            self.points.par_iter().with_min_len(length).enumerate().map(radius).collect();
        let farthest = |run: &[Radius]| run.iter().copied().fold(Radius::NONE, Radius::max);
        Radii(levels(blocks, farthest))
    }

    /// Every block that `site` may attract at this load price, and some that it does not.
    pub(super) fn blocks_in_range<'a>(
        &'a self,
        radii: &'a Radii,
        site: usize,
        load_price: f64,
    ) -> impl Iterator<Item = usize> + 'a {
        let Origin { point, unit_cost, limit } = self.sites[site];
        let load_price = load_price + unit_cost / self.load_price_unit;
        let is_in_range = move |cluster: &Cluster, Radius { far, near }: Radius| {
            let (least, most) = cluster.load_price_pull;
            let charge = load_price * if load_price > 0.0 { least } else { most };
            let charged = |farthest: f64| match farthest {
                f64::NEG_INFINITY => farthest,
                _ => {
                    self.curve.farthest(farthest - charge + 1e-6 * (farthest.abs() + charge.abs()))
                }
            };
            let radius =
                charged(far).max(charged(near).min(self.nearby)).min(cluster.reach.min(limit));
            radius >= 0.0
                && cluster.bounds.square_distance(point)
                    <= self.metric.chord_covering(radius).powi(2)
        };
        let mut next = 0_usize;
        std::iter::from_fn(move || {
            while next < self.points.len() {
                // The clusters that start at this block, the widest first. Wider ones have passed.
                let (block, bits) = (next, FAN_OUT.ilog2() as usize);
                let top = (block.trailing_zeros() as usize / bits).min(self.clusters.len() - 1);
                let too_far = (0..=top).rev().find(|&level| {
                    let at = block >> (bits * level);
                    !is_in_range(&self.clusters[level][at], radii.0[level][at])
                });
                next += 1 << (bits * too_far.unwrap_or(0));
                if too_far.is_none() {
                    return Some(block);
                }
            }
            None
        })
    }
}

/// `blocks`, and above them levels of [`FAN_OUT`] merged into one, until a level has few.
fn levels<T>(blocks: Vec<T>, merge: impl Fn(&[T]) -> T) -> Vec<Vec<T>> {
    let above = |below: &Vec<T>| {
        (below.len() > FAN_OUT).then(|| below.chunks(FAN_OUT).map(&merge).collect())
    };
    std::iter::successors(Some(blocks), above).collect()
}

/// A bound on the cost of any assignment, by the triangle inequality through the first site.
pub(super) fn dearest_service(layer: &Layer, geometry: &Geometry) -> f64 {
    let from_first = |&site| geometry.metric().distance(geometry.sites()[0], site);
    // Rounded metrics break the inequality by less than two.
    let detour = geometry.sites().iter().map(from_first).fold(0.0, f64::max) + 2.0;
    let curve = layer.distances().curve();
    let dearest = |j| layer.rate(j).max(0.0) * curve.at(geometry.distance(0, j) + detour);
    let unit_cost = (0..layer.site_count()).map(|site| layer.unit_cost(site)).fold(0.0, f64::max);
    (0..layer.client_count()).map(dearest).sum::<f64>() + unit_cost * layer.total_demand()
}
