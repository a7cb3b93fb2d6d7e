//! Distances: from tables, on the plane, and at the globe's awkward places.

use fl_core::ndarray::Array2;
use fl_core::{Distances, Metric, Point};

use super::dice::Dice;

#[derive(Clone, Copy)]
pub(super) enum Space {
    Table,
    Plane(Metric),
    Poles,
    Antimeridian,
}

impl Space {
    pub(super) fn draw(dice: &mut Dice) -> Self {
        let metrics =
            [Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev, Metric::RoundedEuclidean];
        if dice.has("poles", 0.08) {
            Self::Poles
        } else if dice.has("the 180th meridian", 0.08) {
            Self::Antimeridian
        } else if dice.chance(0.35) {
            Self::Plane(dice.pick(&metrics))
        } else {
            Self::Table
        }
    }

    fn point(self, dice: &mut Dice) -> Point {
        match self {
            Self::Table | Self::Plane(_) => Point::new(dice.figure(8.0), dice.figure(8.0)),
            Self::Poles => {
                let latitude = if dice.chance(0.4) { 90.0 } else { 90.0 - dice.figure(2.0) };
                let side = if dice.chance(0.1) { -1.0 } else { 1.0 };
                Point::from_lat_lon(side * latitude, dice.figure(360.0) - 180.0)
            }
            Self::Antimeridian => {
                let longitude = dice.pick(&[-1.0, 1.0]) * (180.0 - dice.figure(2.0));
                Point::from_lat_lon(dice.figure(3.0) - 18.0, longitude)
            }
        }
    }

    pub(super) fn points(self, count: usize, dice: &mut Dice) -> Vec<Point> {
        (0..count).map(|_| self.point(dice)).collect()
    }

    /// A table takes only the numbers of points, and is zero where two are the same.
    pub(super) fn distances(self, from: &[Point], to: &[Point], dice: &mut Dice) -> Distances {
        let measured = |metric| Distances::from_points(from.to_vec(), to.to_vec(), metric);
        match self {
            Self::Plane(metric) => return measured(metric),
            Self::Poles | Self::Antimeridian => return measured(Metric::GreatCircle),
            Self::Table => {}
        }
        let absent = 0.4 * dice.frequency();
        let cell = |(row, column): (usize, usize)| match from[row] == to[column] {
            true => 0.0,
            false if dice.chance(absent) => f64::INFINITY,
            false => dice.signed(9.0),
        };
        let matrix = Array2::from_shape_fn((from.len(), to.len()), cell);
        if dice.chance(0.5) {
            return Distances::dense(matrix);
        }
        let pairs = matrix.indexed_iter().map(|((row, column), &value)| (row, column, value));
        Distances::sparse(from.len(), to.len(), pairs)
    }
}

/// A client's distances in ascending order; just 0 if it has none.
pub(super) fn ranked(distances: &Distances, client: usize) -> Vec<f64> {
    let mut ranked: Vec<f64> =
        (0..distances.site_count()).filter_map(|site| distances.get(site, client)).collect();
    ranked.sort_by(f64::total_cmp);
    ranked.extend(ranked.is_empty().then_some(0.0));
    ranked
}
