//! The point that stands for a polygon.

/// Rings of positions, the first of them the outline and the others holes.
pub(super) type Polygon = Vec<Vec<Vec<f64>>>;

/// The centre of area, whichever way the rings wind; the first vertex if there is no area. `None`
/// if there is no vertex, or one lacks a coordinate.
pub(super) fn centroid(polygons: &[Polygon], is_geographic: bool) -> Option<[f64; 2]> {
    let origin = *polygons.iter().flatten().flatten().next()?.first_chunk::<2>()?;
    // Measuring from a vertex keeps small areas accurate, and the antimeridian out of the way.
    let offset = |position: &Vec<f64>| {
        let [x, y] = *position.first_chunk::<2>()?;
        let east = x - origin[0];
        let turn = if is_geographic { 360.0 * (east / 360.0).round() } else { 0.0 };
        Some([east - turn, y - origin[1]])
    };
    let (mut area, mut moment) = (0.0, [0.0; 2]);
    for (index, ring) in polygons.iter().flat_map(|polygon| polygon.iter().enumerate()) {
        let (mut ring_area, mut ring_moment) = (0.0, [0.0; 2]);
        for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let (from, to) = (offset(from)?, offset(to)?);
            let cross = from[0] * to[1] - to[0] * from[1];
            ring_area += cross;
            ring_moment = [0, 1].map(|axis| ring_moment[axis] + (from[axis] + to[axis]) * cross);
        }
        let sign = f64::signum(ring_area) * if index == 0 { 1.0 } else { -1.0 };
        area += sign * ring_area;
        moment = [0, 1].map(|axis| moment[axis] + sign * ring_moment[axis]);
    }
    Some(
        [0, 1]
            .map(|axis| origin[axis] + if area > 0.0 { moment[axis] / (3.0 * area) } else { 0.0 }),
    )
}
