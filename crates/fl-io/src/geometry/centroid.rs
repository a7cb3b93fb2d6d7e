//! The point that stands for a shape.

use fl_core::Point;
use geo::{
    Area, Centroid as _, Coord, CoordsIter, Geometry, GeometryCollection, LineString, Polygon,
    Translate,
};

use super::shapes::{Part, Shapes};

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

/// Gathers the parts of one shape after another, with those across the antimeridian side by side.
pub(crate) struct Centroid {
    is_projected: bool,
    /// Whether every vertex of the current shape could be in degrees.
    is_in_range: bool,
    parts: GeometryCollection,
    /// The current shape began with a hole, so its rings all wind the wrong way.
    is_inside_out: bool,
    has_seen_shapes: bool,
    /// The shapes that are finished.
    count: usize,
    shapes: Shapes,
}

impl Centroid {
    pub(crate) fn new(is_projected: bool) -> Self {
        let parts = GeometryCollection::default();
        Self {
            is_projected,
            is_in_range: true,
            parts,
            is_inside_out: false,
            has_seen_shapes: false,
            count: 0,
            shapes: Shapes::default(),
        }
    }

    /// Whether any shape so far was more than a point.
    pub(crate) fn has_seen_shapes(&self) -> bool {
        self.has_seen_shapes
    }

    pub(crate) fn into_shapes(self) -> Shapes {
        self.shapes
    }

    fn may_wrap(&self) -> bool {
        self.is_in_range && !self.is_projected
    }

    pub(crate) fn add_point(&mut self, at: Point) {
        if is_placed(at) {
            self.is_in_range &= is_on_globe(at);
            self.shapes.push(self.count, Part::Point, &[at]);
            self.parts.0.push(geo::Point::new(at.x, at.y).into());
        }
    }

    pub(crate) fn add_line(&mut self, vertices: impl Iterator<Item = Point>) {
        let vertices = Vec::from_iter(vertices);
        self.shapes.push(self.count, Part::Line, &vertices);
        let line = self.unwrapped(&vertices);
        self.parts.0.extend(line.map(Geometry::from));
    }

    /// Adds an outline, or a hole in the last one.
    pub(crate) fn add_ring(&mut self, vertices: impl Iterator<Item = Point>, is_hole: bool) {
        let vertices = Vec::from_iter(vertices);
        let Some(mut ring) = self.unwrapped(&vertices) else { return };
        self.is_inside_out |= is_hole && self.parts.is_empty();
        let part = if is_hole == self.is_inside_out { Part::Outline } else { Part::Hole };
        self.shapes.push(self.count, part, &vertices);
        let may_wrap = self.may_wrap();
        match self.parts.0.last_mut() {
            Some(Geometry::Polygon(polygon)) if part == Part::Hole => {
                let east =
                    polygon.exterior().centroid().map_or(0.0, |centre| ring[0].x - centre.x());
                ring.translate_mut(if may_wrap { -turns(east) } else { 0.0 }, 0.0);
                polygon.interiors_push(ring);
            }
            _ => self.parts.0.push(Polygon::new(ring, Vec::new()).into()),
        }
    }

    fn unwrapped(&mut self, vertices: &[Point]) -> Option<LineString> {
        let (mut last, mut shift) = (vertices.first()?.x, 0.0);
        self.has_seen_shapes = true;
        self.is_in_range &= vertices.iter().copied().all(is_on_globe);
        let unwrap = |&Point { x, y }: &Point| {
            let step = x - std::mem::replace(&mut last, x);
            if self.may_wrap() && step.abs() > LONGEST_EDGE && step.abs() < 360.0 {
                shift -= turns(step);
            }
            Coord { x: x + shift, y }
        };
        Some(vertices.iter().map(unwrap).collect())
    }

    /// The centre of the parts added since the last call, or [`NOWHERE`] if there are none. Only
    /// those of the highest dimension count.
    pub(crate) fn finish(&mut self) -> Point {
        let may_wrap = self.may_wrap();
        let turns = |east| if may_wrap { turns(east) } else { 0.0 };
        if self.parts.len() > 1 {
            self.has_seen_shapes = true;
            let east = |part: &Geometry| part.centroid().map_or(0.0, |centre| centre.x());
            let size = |part: &&Geometry| (part.unsigned_area().to_bits(), part.coords_count());
            let largest = self.parts.iter().max_by_key(size).map_or(0.0, east);
            self.parts
                .iter_mut()
                .for_each(|part| part.translate_mut(-turns(east(part) - largest), 0.0));
        }
        let centre = match self.parts.0[..] {
            [Geometry::Point(only)] => Some(only),
            _ => self.parts.centroid(),
        };
        let centre = centre.map(|at| Point::new(at.x() - turns(at.x()), at.y()));
        self.parts.0.clear();
        self.shapes.finish(self.count);
        self.count += 1;
        (self.is_in_range, self.is_inside_out) = (true, false);
        centre.unwrap_or(NOWHERE)
    }
}

/// The whole turns, in degrees, by which a longitude or a difference of two is out of range.
fn turns(east: f64) -> f64 {
    if east.abs() > 180.000_001 { 360.0 * (east / 360.0).round() } else { 0.0 }
}
