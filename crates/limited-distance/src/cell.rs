//! What is known of a client's distance from every point of a rectangle.

use std::f64::consts::{FRAC_PI_2, PI};

use fl_core::{Metric, Point};

/// Distances are padded by this share, which is far more than their rounding error.
const PADDING: f64 = 1e-12;

/// Whether `metric` is convex and smooth enough for [`Cell::tangent`].
pub(crate) fn is_unrounded(metric: Metric) -> bool {
    matches!(metric, Metric::Euclidean | Metric::Manhattan | Metric::Chebyshev)
        || metric.is_on_globe()
}

/// Whether [`Cell`] can bound `metric`.
pub(crate) fn is_bounded(metric: Metric) -> bool {
    is_unrounded(metric)
        || matches!(
            metric,
            Metric::RoundedEuclidean | Metric::CeilingEuclidean | Metric::PseudoEuclidean
        )
}

/// The radius of the sphere that a great-circle `metric` measures on.
fn globe_radius(metric: Metric) -> f64 {
    metric.between([1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]) / PI
}

/// A range of `x` and of `y`; on the globe, of longitude and latitude.
#[derive(Debug, Clone, Copy)]
pub struct Rectangle {
    /// The corner with the least `x` and `y`.
    pub low: Point,
    /// The corner with the greatest.
    pub high: Point,
}

impl Rectangle {
    /// The smallest rectangle that holds `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let (far, near) = (f64::INFINITY, f64::NEG_INFINITY);
        let empty = Self { low: Point::new(far, far), high: Point::new(near, near) };
        points.into_iter().fold(empty, |Self { low, high }, Point { x, y }| Self {
            low: Point::new(low.x.min(x), low.y.min(y)),
            high: Point::new(high.x.max(x), high.y.max(y)),
        })
    }

    /// The middle of both ranges.
    pub fn centre(&self) -> Point {
        Point::new(self.low.x.midpoint(self.high.x), self.low.y.midpoint(self.high.y))
    }

    /// How far the sides lie from the centre, along `x` and along `y`, in units of distance.
    fn half_sides(&self, metric: Metric) -> [f64; 2] {
        let (Self { low, high }, centre) = (self, self.centre());
        let x = (centre.x - low.x).max(high.x - centre.x);
        let y = (centre.y - low.y).max(high.y - centre.y);
        if !metric.is_on_globe() {
            return [x, y];
        }
        let widest_parallel = 0f64.clamp(low.y, high.y).to_radians().cos();
        [x * widest_parallel, y].map(|degrees| degrees.to_radians() * globe_radius(metric))
    }

    /// Whether it reaches at least as far along `x` as along `y`.
    pub fn is_wide(&self, metric: Metric) -> bool {
        let [x, y] = self.half_sides(metric);
        x >= y
    }

    /// No point of the rectangle is farther than this from its centre.
    pub fn radius(&self, metric: Metric) -> f64 {
        let [x, y] = self.half_sides(metric);
        match metric {
            _ if x == 0.0 && y == 0.0 => 0.0,
            Metric::Manhattan => x + y,
            Metric::Chebyshev => x.max(y),
            _ if is_unrounded(metric) => x.hypot(y),
            // Rounding moves the difference of two distances by at most 1.
            _ => x.hypot(y) + 1.0,
        }
    }
}

/// A lower bound on a distance that is affine in the site's place. At the four corners of the cell
/// it is `level ± tilt[0] ± tilt[1]`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Tangent {
    /// Its value at the centre.
    pub level: f64,
    /// Its change from the centre to a side, along each axis.
    pub tilt: [f64; 2],
}

/// A rectangle, made ready to measure many clients. Clients are given as
/// [embedded](Metric::embed) points.
#[derive(Debug)]
pub struct Cell {
    metric: Metric,
    centre: [f64; 3],
    radius: f64,
    half_sides: [f64; 2],
    padding: f64,
    globe: Option<Globe>,
}

/// The plane that touches the globe at a cell's centre.
#[derive(Debug)]
struct Globe {
    radius: f64,
    east_and_north: [[f64; 3]; 2],
}

impl Cell {
    /// Prepares `rectangle` for distances by `metric`.
    pub fn new(rectangle: &Rectangle, metric: Metric) -> Self {
        let (centre, mut radius) = (rectangle.centre(), rectangle.radius(metric));
        let mut half_sides = rectangle.half_sides(metric);
        // A single point is measured exactly, so that ties among coincident sites are seen.
        let padding = if radius > 0.0 { PADDING } else { 0.0 };
        let globe = metric.is_on_globe().then(|| {
            let (sin_lon, cos_lon) = centre.x.to_radians().sin_cos();
            let (sin_lat, cos_lat) = centre.y.to_radians().sin_cos();
            let north = [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat];
            // Seen from that plane the cell is curved, but it lies within its radius.
            half_sides = [radius; 2];
            Globe {
                radius: globe_radius(metric),
                east_and_north: [[-sin_lon, cos_lon, 0.0], north],
            }
        });
        radius *= 1.0 + padding;
        Self { metric, centre: metric.embed(centre), radius, half_sides, padding, globe }
    }

    /// A client's distance from the centre.
    #[inline]
    pub fn distance_from_centre(&self, at: [f64; 3]) -> f64 {
        self.metric.between(self.centre, at)
    }

    /// The most that rounding can have moved a distance of about this size.
    #[inline]
    fn slack(&self, distance: f64) -> f64 {
        self.padding
            * match &self.globe {
                None => distance,
                // Near the antipode an arcsine keeps only half of its digits.
                Some(globe) if distance + self.radius > 3.1 * globe.radius => 1e5 * distance,
                Some(globe) => distance + 0.01 * globe.radius,
            }
    }

    /// The least and the greatest distance of a client that is `distance` from the centre.
    #[inline]
    pub fn range(&self, distance: f64) -> (f64, f64) {
        let spread = self.radius + self.slack(distance);
        ((distance - spread).max(0.0), distance + spread)
    }

    /// The tangent at the centre to the distance of a client: a convex function lies above it.
    /// It holds only for metrics that do not round.
    #[inline]
    pub fn tangent(&self, at: [f64; 3], distance: f64) -> Tangent {
        let away = [0, 1, 2].map(|axis| self.centre[axis] - at[axis]);
        let mut level = distance - self.slack(distance + self.radius);
        let sign = |value: f64| if value == 0.0 { 0.0 } else { value.signum() };
        let slope = match (&self.globe, self.metric) {
            (Some(globe), _) => {
                let farthest = (distance + self.radius) / globe.radius;
                if farthest > 3.0 {
                    return Tangent { level: self.range(distance).0, tilt: [0.0; 2] };
                }
                // Past a quarter turn the distance is concave, with a curvature of at most this.
                if farthest > FRAC_PI_2 {
                    level += 0.5 * self.radius.powi(2) / (globe.radius * farthest.tan());
                }
                let along = |axis: [f64; 3]| (0..3).map(|k| axis[k] * away[k]).sum();
                direction(globe.east_and_north.map(along))
            }
            (None, Metric::Manhattan) => [sign(away[0]), sign(away[1])],
            (None, Metric::Chebyshev) if away[0].abs() >= away[1].abs() => [sign(away[0]), 0.0],
            (None, Metric::Chebyshev) => [0.0, sign(away[1])],
            (None, _) => direction([away[0], away[1]]),
        };
        Tangent { level, tilt: [0, 1].map(|axis| slope[axis] * self.half_sides[axis]) }
    }
}

#[inline]
fn direction([x, y]: [f64; 2]) -> [f64; 2] {
    let length = (x * x + y * y).sqrt();
    if length > 0.0 { [x / length, y / length] } else { [0.0; 2] }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Where `point` lies as a share of the cell's half sides; on the globe, by its bearing.
    fn offset(cell: &Cell, centre: Point, point: Point) -> [f64; 2] {
        let at = cell.metric.embed(point);
        let step = match &cell.globe {
            None => [point.x - centre.x, point.y - centre.y],
            Some(globe) => {
                let along = |axis: [f64; 3]| (0..3).map(|k| axis[k] * at[k]).sum();
                let bearing = direction(globe.east_and_north.map(along));
                bearing.map(|part| part * cell.distance_from_centre(at))
            }
        };
        [0, 1].map(|axis| step[axis] / cell.half_sides[axis])
    }

    #[test]
    fn ranges_and_tangents_hold_at_every_point_of_a_cell() {
        use Metric::*;
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let metrics = [Euclidean, Manhattan, Chebyshev, GreatCircle, RoundedEuclidean];
        for metric in metrics.into_iter().chain([
            CeilingEuclidean,
            PseudoEuclidean,
            GreatCircleIn { metres: 0.3048 },
        ]) {
            for _ in 0..20_000 {
                let mut draw = |from: f64, to: f64| random.random_range(from..=to);
                let low = Point::new(draw(-180.0, 180.0), draw(-90.0, 89.0));
                let size = 10f64.powf(draw(-3.0, 2.2));
                let top = (low.y + size * draw(0.1, 1.0)).min(90.0);
                let high = Point::new(low.x + size * draw(0.1, 1.0), top);
                let site = Point::new(draw(low.x, high.x), draw(low.y, high.y));
                let client = Point::new(draw(-180.0, 180.0), draw(-90.0, 90.0));

                let rectangle = Rectangle { low, high };
                let (cell, at) = (Cell::new(&rectangle, metric), metric.embed(client));
                let (truth, distance) =
                    (metric.distance(site, client), cell.distance_from_centre(at));
                let (near, far) = cell.range(distance);
                assert!((near..=far).contains(&truth), "{metric:?} {rectangle:?} {client:?}");
                if is_unrounded(metric) {
                    let Tangent { level, tilt } = cell.tangent(at, distance);
                    let [x, y] = offset(&cell, rectangle.centre(), site);
                    assert!(x.abs().max(y.abs()) <= 1.0 + 1e-9);
                    assert!(level + x * tilt[0] + y * tilt[1] <= truth, "{metric:?} {client:?}");
                }
            }
        }
    }
}
