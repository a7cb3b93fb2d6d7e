//! One block of clients by coordinates, laid out so that measuring a tile vectorises.

use fl_core::{Curve, Geometry, Layer, Metric};

use crate::lanes::{LANES, Lanes};
use crate::layout::clients::ClientBlocks;

/// The farthest that a client would pay to be served from, at the cost of a far pair and at that of a
/// pair within the flow row's radius. A charge for load shortens both, so the second must not
/// be cut to that distance before the charge is taken off. Both are in the terms of the curve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Radius {
    pub(super) far: f64,
    pub(super) near: f64,
}

impl Radius {
    pub(super) const NONE: Self = Self { far: f64::NEG_INFINITY, near: f64::NEG_INFINITY };

    pub(super) fn max(self, other: Self) -> Self {
        Self { far: self.far.max(other.far), near: self.near.max(other.near) }
    }
}

/// A site, in the model's units.
pub(super) struct Origin {
    pub(super) point: [f64; 3],
    pub(super) unit_cost: f64,
    pub(super) limit: f64,
}

pub(super) struct PointBlock {
    axes: [[f64; LANES]; 3],
    rate: [f64; LANES],
    /// Minus infinity in the padding.
    reach: [f64; LANES],
}

impl PointBlock {
    pub(super) fn new(layer: &Layer, geometry: &Geometry, clients: &[usize]) -> Self {
        let mut points =
            Self { axes: [[0.0; LANES]; 3], rate: [0.0; LANES], reach: [f64::NEG_INFINITY; LANES] };
        for (lane, &client) in clients.iter().enumerate() {
            let point = geometry.metric().embed(geometry.clients()[client]);
            (0..3).for_each(|axis| points.axes[axis][lane] = point[axis]);
            points.rate[lane] = layer.rate(client);
            points.reach[lane] = layer.reach(client);
        }
        points
    }

    /// The costs of one site, by the same arithmetic as [`Layer::cost`], and its
    /// slopes in the flow row.
    #[inline(always)]
    pub(super) fn measure(
        &self,
        metric: Metric,
        curve: Curve,
        &Origin { point: site, unit_cost, limit }: &Origin,
        clients: &ClientBlocks,
        block: usize,
    ) -> (Lanes, Option<Lanes>) {
        // A constant metric leaves no branch in the loop.
        let distances = match metric {
            Metric::Euclidean => self.distances(Metric::Euclidean, site),
            Metric::RoundedEuclidean => self.distances(Metric::RoundedEuclidean, site),
            Metric::CeilingEuclidean => self.distances(Metric::CeilingEuclidean, site),
            Metric::FloorEuclidean => self.distances(Metric::FloorEuclidean, site),
            Metric::Manhattan => self.distances(Metric::Manhattan, site),
            _ => self.distances(metric, site),
        };
        let charged = match curve {
            Curve::Straight => distances,
            Curve::Ramp(full, none) => distances.map(|it| Curve::Ramp(full, none).at(it)),
            _ => distances.map(|it| curve.at(it)),
        };
        let (mut costs, handling) = ([0.0; LANES], unit_cost * clients.demand_unit);
        let demand = &clients.exact_demand[block];
        for (lane, cost) in costs.iter_mut().enumerate() {
            let is_allowed = (distances[lane] <= self.reach[lane]) & (distances[lane] <= limit);
            let whole = charged[lane] * self.rate[lane] + handling * demand[lane];
            *cost = if is_allowed { whole } else { f64::INFINITY };
        }
        let slopes = clients.flow_row.as_ref().map(|flow_row| {
            Lanes(std::array::from_fn(|lane| flow_row.slope(block * LANES + lane, distances[lane])))
        });
        (clients.lane_costs(block, &costs), slopes)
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
    pub(super) fn radius(
        &self,
        clients: &ClientBlocks,
        block: usize,
        prices: &Lanes,
        flow_price: f32,
    ) -> Radius {
        let affordable = |lane: usize, surcharge: f32| {
            let price = clients.true_cost(block * LANES + lane, prices.0[lane])
                - f64::from(surcharge) * clients.cost_unit;
            match self.rate[lane] {
                rate if rate > 0.0 => price / rate,
                0.0 if price <= 0.0 && clients.exact_demand[block][lane] == 0.0 => {
                    f64::NEG_INFINITY
                }
                _ => f64::INFINITY,
            }
        };
        let radius = |lane: usize| match &clients.flow_row {
            None => Radius { far: affordable(lane, 0.0), ..Radius::NONE },
            Some(flow_row) => {
                let surcharge = |slopes: &[Lanes]| (flow_price * slopes[block].0[lane]).next_down();
                let far = affordable(lane, surcharge(&flow_row.far_slopes));
                let near = affordable(lane, surcharge(&flow_row.near_slopes));
                Radius { far, near }
            }
        };
        let lanes = (0..LANES).filter(|&lane| self.reach[lane] > f64::NEG_INFINITY);
        lanes.map(radius).fold(Radius::NONE, Radius::max)
    }
}
