//! Suppliers without limits. A site then takes all of its load from the one that is cheapest there.

use fl_core::{Metric, Point};
use limited_distance::Cell;

/// A supplier, and what it charges for a unit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Source {
    /// Its position among the problem's suppliers.
    pub(crate) supplier: usize,
    pub(crate) place: Point,
    pub(crate) at: [f64; 3],
    pub(crate) unit_cost: f64,
}

/// With no sources, goods are at any site for nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Supply {
    pub(crate) sources: Vec<Source>,
    /// For a unit and a unit of distance.
    pub(crate) rate: f64,
}

/// What a unit costs at the sites of a cell.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct InCell {
    pub(crate) least: f64,
    pub(crate) most: f64,
    pub(crate) centre: f64,
    /// By tangents, so that it is never more than the cost, and concave over the cell.
    pub(crate) corners: [f64; 4],
}

impl Supply {
    /// The cheapest source for a site at an embedded point, and the cost of a unit from it.
    pub(crate) fn best(&self, metric: Metric, at: [f64; 3]) -> Option<(&Source, f64)> {
        let costs = self
            .sources
            .iter()
            .map(|it| (it, it.unit_cost + self.rate * metric.between(at, it.at)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub(crate) fn cost(&self, metric: Metric, at: [f64; 3]) -> f64 {
        self.best(metric, at).map_or(0.0, |best| best.1)
    }

    /// The least that a unit costs this far from its source.
    pub(crate) fn cost_from(&self, distance: f64) -> f64 {
        let least = self.sources.iter().map(|source| source.unit_cost).reduce(f64::min);
        least.map_or(0.0, |least| least + self.rate * distance)
    }

    /// `tangent` gives that of the distance to a point, at the cell's corners.
    pub(crate) fn in_cell(
        &self,
        cell: &Cell,
        tangent: impl Fn([f64; 3], f64) -> [f64; 4],
    ) -> InCell {
        let own = |source: &Source| {
            let distance = cell.distance_from_centre(source.at);
            let (cost, (near, far)) =
                (|d: f64| source.unit_cost + self.rate * d, cell.range(distance));
            let corners = tangent(source.at, distance).map(cost);
            InCell { least: cost(near), most: cost(far), centre: cost(distance), corners }
        };
        let cheaper = |a: InCell, b: InCell| InCell {
            least: a.least.min(b.least),
            most: a.most.min(b.most),
            centre: a.centre.min(b.centre),
            corners: [0, 1, 2, 3].map(|corner| a.corners[corner].min(b.corners[corner])),
        };
        self.sources.iter().map(own).reduce(cheaper).unwrap_or_default()
    }
}
