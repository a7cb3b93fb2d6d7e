//! Invented road networks, as OpenStreetMap files.

pub(crate) mod country;
pub(crate) mod town;

use fl_core::Point;

const KM_PER_DEGREE: f64 = 111.195;

/// Kilometres east and north of a network's corner.
type Spot = [f64; 2];

/// Where a spot is, if its network's south-western corner is at `corner`.
fn on_globe(corner: Point, [east, north]: Spot) -> Point {
    let km_per_longitude = KM_PER_DEGREE * corner.y.to_radians().cos();
    Point::new(corner.x + east / km_per_longitude, corner.y + north / KM_PER_DEGREE)
}
