//! How far a projection's lengths are from those on the ground.

use std::collections::BTreeMap;

use fl_core::Point;
use proj_core::Ellipsoid;

/// The points' extent is cut into this many bands each way. Stretch varies little within a cell.
const BANDS: f64 = 16.0;
const STEP_METRES: f64 = 10.0;

/// The greatest error of a length in any direction, as a share. `None` if a point is off the map.
pub(super) fn greatest(
    points: impl Iterator<Item = Point> + Clone,
    metres_per_unit: f64,
    figure: Ellipsoid,
    unproject: impl Fn(Point) -> Option<Point>,
) -> Option<f64> {
    let step = STEP_METRES / metres_per_unit;
    let stretch = |at: Point| {
        let here = in_space(unproject(at)?, figure);
        // On the map's edge only the step inwards is on it.
        let along = |x: f64, y: f64| {
            [1.0, -1.0].into_iter().find_map(|sign| {
                let there = unproject(Point::new(at.x + sign * x, at.y + sign * y))?;
                let there = in_space(there, figure);
                Some([0, 1, 2].map(|axis| sign * (there[axis] - here[axis]) / STEP_METRES))
            })
        };
        let (east, north) = (along(step, 0.0)?, along(0.0, step)?);
        // The axes of Tissot's ellipse are the singular values of these two vectors.
        let dot = |one: [f64; 3], other: [f64; 3]| (0..3).map(|i| one[i] * other[i]).sum::<f64>();
        let (e, f, g) = (dot(east, east), dot(east, north), dot(north, north));
        let (mean, spread) = (e.midpoint(g), f.hypot((e - g) / 2.0));
        let error = |square: f64| (1.0 / square.max(f64::MIN_POSITIVE).sqrt() - 1.0).abs();
        Some(error(mean + spread).max(error(mean - spread)))
    };
    outermost(points).into_iter().try_fold(0.0, |most: f64, at| Some(most.max(stretch(at)?)))
}

/// The leftmost, rightmost, lowest and highest point of each cell.
fn outermost(points: impl Iterator<Item = Point> + Clone) -> Vec<Point> {
    let band = |of: fn(Point) -> f64| {
        let low = points.clone().map(of).fold(f64::INFINITY, f64::min);
        let width = points.clone().map(of).fold(low, f64::max) - low;
        move |at: Point| (BANDS * (of(at) - low) / width) as u8
    };
    let (column, row) = (band(|at| at.x), band(|at| at.y));
    let mut cells: BTreeMap<[u8; 2], [Point; 4]> = BTreeMap::new();
    for at in points.clone() {
        let ends = cells.entry([column(at), row(at)]).or_insert([at; 4]);
        let is_beyond = [at.x < ends[0].x, at.x > ends[1].x, at.y < ends[2].y, at.y > ends[3].y];
        (0..4).filter(|&end| is_beyond[end]).for_each(|end| ends[end] = at);
    }
    let mut all = Vec::from_iter(cells.into_values().flatten());
    all.dedup();
    all
}

/// Metres from the Earth's centre, in which a short step is true even at a pole.
fn in_space(Point { x, y }: Point, figure: Ellipsoid) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
        (x.to_radians().sin_cos(), y.to_radians().sin_cos());
    let normal = figure.n_radius(y.to_radians());
    [cos_lat * cos_lon, cos_lat * sin_lon, (1.0 - figure.e2()) * sin_lat].map(|part| normal * part)
}
