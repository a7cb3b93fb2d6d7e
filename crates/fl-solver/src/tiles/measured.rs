//! Tiles measured on demand from coordinates. Boxes around the blocks, and around runs of blocks,
//! rule out the far ones unmeasured.

use fl_core::{Geometry, Metric, Problem};
use rayon::prelude::*;

use super::Columns;
use super::spots::Spots;
use crate::lanes::{LANES, Lanes};
use crate::threads::part_length;

const BLOCKS_PER_RUN: usize = 32;

/// An axis-aligned box.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    low: [f64; 3],
    high: [f64; 3],
}

impl Bounds {
    pub(super) fn around(points: impl Iterator<Item = [f64; 3]>) -> Self {
        let empty = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };
        points.fold(empty, |Self { low, high }, point| Self {
            low: std::array::from_fn(|axis| low[axis].min(point[axis])),
            high: std::array::from_fn(|axis| high[axis].max(point[axis])),
        })
    }

    pub(super) fn widest_axis(&self) -> usize {
        let width = |axis: usize| self.high[axis] - self.low[axis];
        (1..3).fold(0, |widest, axis| if width(axis) > width(widest) { axis } else { widest })
    }

    #[inline(always)]
    fn square_distance(&self, point: [f64; 3]) -> f64 {
        // Unlike `max`, this has no NaN to allow for, and is one instruction.
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let gap = |k: usize| greater(greater(self.low[k] - point[k], point[k] - self.high[k]), 0.0);
        gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2)
    }
}

/// Some neighbouring clients.
struct Cluster {
    bounds: Bounds,
    reach: f64,
    /// The least and the most distance that one unit of load price costs a client here.
    load_price_pull: (f64, f64),
}

pub(super) struct Measured {
    metric: Metric,
    sites: Vec<[f64; 3]>,
    spots: Vec<Spots>,
    blocks: Vec<Cluster>,
    runs: Vec<Cluster>,
}

/// For each block and each run, the farthest that any of its clients would pay to be served from.
#[derive(Default)]
pub(super) struct Horizons {
    blocks: Vec<f64>,
    runs: Vec<f64>,
}

impl Measured {
    pub(super) fn new(problem: &Problem, geometry: &Geometry, columns: &Columns) -> Self {
        let metric = geometry.metric();
        let clients: Vec<usize> = (0..columns.len()).map(|slot| columns.client_at(slot)).collect();
        let cluster = |clients: &[usize]| {
            let reach = |&j: &usize| problem.clients()[j].max_distance().unwrap_or(f64::INFINITY);
            // Clients whose cost does not grow with distance have an infinite horizon anyway.
            let pull = |&j: &usize| match problem.cost_per_distance(j) {
                rate if rate > 0.0 => problem.demand(j) * columns.load_price_unit() / rate,
                _ => 0.0,
            };
            let pulls = clients.iter().map(pull);
            Cluster {
                bounds: Bounds::around(
                    clients.iter().map(|&j| metric.embed(geometry.clients()[j])),
                ),
                reach: clients.iter().map(reach).fold(f64::NEG_INFINITY, f64::max),
                load_price_pull: (
                    pulls.clone().fold(f64::MAX, f64::min),
                    pulls.fold(0.0, f64::max),
                ),
            }
        };
        Self {
            metric,
            sites: geometry.sites().iter().map(|&site| metric.embed(site)).collect(),
            spots: clients
                .par_chunks(LANES)
                .map(|block| Spots::new(problem, geometry, block))
                .collect(),
            blocks: clients.par_chunks(LANES).map(cluster).collect(),
            runs: clients.par_chunks(LANES * BLOCKS_PER_RUN).map(cluster).collect(),
        }
    }

    #[inline(always)]
    pub(super) fn measure(&self, columns: &Columns, site: usize, block: usize) -> Lanes {
        self.spots[block].measure(self.metric, self.sites[site], columns, block)
    }

    pub(super) fn horizons(&self, columns: &Columns, prices: &[Lanes]) -> Horizons {
        let horizon =
            |(block, spots): (usize, &Spots)| spots.horizon(columns, block, &prices[block]);
        let length = part_length(self.spots.len(), LANES * self.spots.len(), 1);
        let blocks: Vec<f64> =
            self.spots.par_iter().with_min_len(length).enumerate().map(horizon).collect();
        let farthest = |run: &[f64]| run.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        Horizons { runs: blocks.chunks(BLOCKS_PER_RUN).map(farthest).collect(), blocks }
    }

    /// Every block that `site` may attract at this load price, and some that it does not.
    pub(super) fn blocks_in_range<'a>(
        &'a self,
        horizons: &'a Horizons,
        site: usize,
        load_price: f32,
    ) -> impl Iterator<Item = usize> + 'a {
        let (point, load_price) = (self.sites[site], f64::from(load_price));
        let is_in_range = move |cluster: &Cluster, horizon: f64| {
            let (least, most) = cluster.load_price_pull;
            let charge = load_price * if load_price > 0.0 { least } else { most };
            let radius = horizon - charge + 1e-9 * (horizon.abs() + charge.abs());
            let radius = radius.min(cluster.reach);
            radius >= 0.0
                && cluster.bounds.square_distance(point)
                    <= self.metric.chord_covering(radius).powi(2)
        };
        (0..self.runs.len())
            .filter(move |&run| is_in_range(&self.runs[run], horizons.runs[run]))
            .flat_map(|run| run * BLOCKS_PER_RUN..self.blocks.len().min((run + 1) * BLOCKS_PER_RUN))
            .filter(move |&block| is_in_range(&self.blocks[block], horizons.blocks[block]))
    }
}

/// A bound on the cost of any assignment, by the triangle inequality through the first site.
pub(super) fn dearest_service(problem: &Problem, geometry: &Geometry) -> f64 {
    let from_first = |&site| geometry.metric().distance(geometry.sites()[0], site);
    // Rounded metrics break the inequality by less than two.
    let detour = geometry.sites().iter().map(from_first).fold(0.0, f64::max) + 2.0;
    let dearest = |j| problem.cost_per_distance(j).max(0.0) * (geometry.distance(0, j) + detour);
    (0..problem.client_count()).map(dearest).sum()
}
