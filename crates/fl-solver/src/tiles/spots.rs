//! One block of clients by coordinates, laid out so that measuring a tile vectorises.

use fl_core::{Geometry, Metric, Problem};

use super::Columns;
use crate::lanes::{LANES, Lanes};

pub(super) struct Spots {
    axes: [[f64; LANES]; 3],
    rate: [f64; LANES],
    /// Minus infinity in the padding.
    reach: [f64; LANES],
}

impl Spots {
    pub(super) fn new(problem: &Problem, geometry: &Geometry, clients: &[usize]) -> Self {
        let mut spots =
            Self { axes: [[0.0; LANES]; 3], rate: [0.0; LANES], reach: [f64::NEG_INFINITY; LANES] };
        for (lane, &client) in clients.iter().enumerate() {
            let point = geometry.metric().embed(geometry.clients()[client]);
            (0..3).for_each(|axis| spots.axes[axis][lane] = point[axis]);
            spots.rate[lane] = problem.cost_per_distance(client);
            spots.reach[lane] = problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
        }
        spots
    }

    /// The tile of the site embedded at `site`, by the same arithmetic as [`Problem::cost`].
    #[inline(always)]
    pub(super) fn measure(
        &self,
        metric: Metric,
        site: [f64; 3],
        columns: &Columns,
        block: usize,
    ) -> Lanes {
        // A constant metric leaves no branch in the loop.
        let distances = match metric {
            Metric::Euclidean => self.distances(Metric::Euclidean, site),
            Metric::RoundedEuclidean => self.distances(Metric::RoundedEuclidean, site),
            Metric::CeilingEuclidean => self.distances(Metric::CeilingEuclidean, site),
            Metric::Manhattan => self.distances(Metric::Manhattan, site),
            _ => self.distances(metric, site),
        };
        let mut costs = [0.0; LANES];
        for (lane, cost) in costs.iter_mut().enumerate() {
            let is_allowed = distances[lane] <= self.reach[lane];
            *cost = if is_allowed { distances[lane] * self.rate[lane] } else { f64::INFINITY };
        }
        columns.lane_costs(block, &costs)
    }

    #[inline(always)]
    fn distances(&self, metric: Metric, site: [f64; 3]) -> [f64; LANES] {
        let ([x, y, z], mut distances) = (&self.axes, [0.0; LANES]);
        for (lane, distance) in distances.iter_mut().enumerate() {
            *distance = metric.between(site, [x[lane], y[lane], z[lane]]);
        }
        distances
    }

    /// The farthest that any client would be served from for less than its price.
    pub(super) fn horizon(&self, columns: &Columns, block: usize, prices: &Lanes) -> f64 {
        let clients = (0..LANES).filter(|&lane| self.reach[lane] > f64::NEG_INFINITY);
        let horizon = |lane: usize| {
            let price = columns.true_cost(block * LANES + lane, prices.0[lane]);
            match self.rate[lane] {
                rate if rate > 0.0 => price / rate,
                0.0 if price <= 0.0 && columns.exact_demand[block][lane] == 0.0 => {
                    f64::NEG_INFINITY
                }
                _ => f64::INFINITY,
            }
        };
        clients.map(horizon).fold(f64::NEG_INFINITY, f64::max)
    }
}
