//! The point that stands for a shape.

use fl_core::Point;

/// Where a row without coordinates is.
pub(crate) const NOWHERE: Point = Point { x: f64::NAN, y: f64::NAN };

/// An edge that spans more degrees than this is taken to cross the antimeridian the short way. A
/// shorter one is meant as written, and so is one of a whole turn, as along a pole.
const LONGEST_EDGE: f64 = 300.0;

pub(crate) fn is_placed(point: Point) -> bool {
    !point.x.is_nan() && !point.y.is_nan()
}

/// Whether the point could be a longitude and a latitude, but for rounding.
pub(crate) fn is_on_globe(point: Point) -> bool {
    point.x.abs() <= 180.000_001 && point.y.abs() <= 90.000_001
}

/// Only the parts of a shape's highest dimension count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dimension {
    Point,
    Line,
    Area,
}

struct Part {
    dimension: Dimension,
    /// The length or area, which is negative for a hole.
    size: f64,
    centre: Point,
}

/// Gathers the parts of one shape after another.
pub(crate) struct Centroid {
    is_projected: bool,
    /// Whether every vertex of the current shape could be in degrees.
    is_in_range: bool,
    parts: Vec<Part>,
    has_seen_shapes: bool,
}

impl Centroid {
    pub(crate) fn new(is_projected: bool) -> Self {
        Self { is_projected, is_in_range: true, parts: Vec::new(), has_seen_shapes: false }
    }

    /// Whether any shape so far was more than a point.
    pub(crate) fn has_seen_shapes(&self) -> bool {
        self.has_seen_shapes
    }

    fn may_wrap(&self) -> bool {
        self.is_in_range && !self.is_projected
    }

    pub(crate) fn add_point(&mut self, centre: Point) {
        if is_placed(centre) {
            self.is_in_range &= is_on_globe(centre);
            self.parts.push(Part { dimension: Dimension::Point, size: 1.0, centre });
        }
    }

    pub(crate) fn add_line(&mut self, vertices: impl Iterator<Item = Point>) {
        let Some((origin, offsets)) = self.offsets(vertices) else { return };
        let (mut length, mut moment) = (0.0, [0.0; 2]);
        for (from, to) in offsets.iter().zip(&offsets[1..]) {
            let step = (to[0] - from[0]).hypot(to[1] - from[1]);
            length += step;
            moment = [0, 1].map(|axis| moment[axis] + step * (from[axis] + to[axis]) / 2.0);
        }
        self.add(Dimension::Line, length, origin, moment.map(|moment| moment / length));
    }

    /// Adds an outline or a hole, whichever way it winds.
    pub(crate) fn add_ring(&mut self, vertices: impl Iterator<Item = Point>, is_hole: bool) {
        let Some((origin, offsets)) = self.offsets(vertices) else { return };
        let (mut area, mut moment) = (0.0, [0.0; 2]);
        for (from, to) in offsets.iter().zip(offsets.iter().cycle().skip(1)) {
            let cross = from[0] * to[1] - to[0] * from[1];
            area += cross;
            moment = [0, 1].map(|axis| moment[axis] + (from[axis] + to[axis]) * cross);
        }
        let size = f64::abs(area) * if is_hole { -1.0 } else { 1.0 };
        self.add(Dimension::Area, size, origin, moment.map(|moment| moment / (3.0 * area)));
    }

    fn add(&mut self, dimension: Dimension, size: f64, origin: Point, [east, north]: [f64; 2]) {
        self.has_seen_shapes = true;
        if size == 0.0 {
            return self.add_point(origin);
        }
        let centre = Point::new(origin.x + east, origin.y + north);
        self.parts.push(Part { dimension, size, centre });
    }

    /// The first vertex, and each vertex's offset from it, which keeps small areas accurate.
    fn offsets(&mut self, vertices: impl Iterator<Item = Point>) -> Option<(Point, Vec<[f64; 2]>)> {
        let vertices: Vec<Point> = vertices.collect();
        let origin = *vertices.first()?;
        self.is_in_range &= vertices.iter().copied().all(is_on_globe);
        let (mut last, mut turns) = (origin.x, 0.0);
        let offset = |vertex: &Point| {
            let step = vertex.x - last;
            if self.may_wrap() && step.abs() > LONGEST_EDGE && step.abs() < 360.0 {
                turns -= 360.0 * step.signum();
            }
            last = vertex.x;
            [vertex.x + turns - origin.x, vertex.y - origin.y]
        };
        Some((origin, vertices.iter().map(offset).collect()))
    }

    /// The centre of the parts added since the last call, or [`NOWHERE`] if there are none.
    pub(crate) fn finish(&mut self) -> Point {
        self.has_seen_shapes |= self.parts.len() > 1;
        let centre = self.centre().unwrap_or(NOWHERE);
        self.parts.clear();
        self.is_in_range = true;
        centre
    }

    fn centre(&self) -> Option<Point> {
        let dimension = self.parts.iter().map(|part| part.dimension).max()?;
        let parts = || self.parts.iter().filter(|part| part.dimension == dimension);
        let largest =
            parts().max_by(|one, other| one.size.abs().total_cmp(&other.size.abs()))?.centre;
        // Parts on either side of the antimeridian are neighbours.
        let wrapped = |east: f64| match self.may_wrap() && east.abs() > 180.000_001 {
            true => east - 360.0 * (east / 360.0).round(),
            false => east,
        };
        let size: f64 = parts().map(|part| part.size).sum();
        let mean = |of: &dyn Fn(Point) -> f64| match size == 0.0 {
            true => 0.0,
            false => parts().map(|part| part.size * of(part.centre)).sum::<f64>() / size,
        };
        let (east, north) = (mean(&|at| wrapped(at.x - largest.x)), mean(&|at| at.y - largest.y));
        Some(Point::new(wrapped(largest.x + east), largest.y + north))
    }
}
