//! A layer's shapes, kept whole for those who read them as roads or zones, or write them again.

use fl_core::Point;
use geo::{
    Coord, Geometry, Intersects, LineString, MultiLineString, MultiPoint, MultiPolygon, Polygon,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Part {
    Point,
    Line,
    Outline,
    Hole,
}

/// A shape that is one point is not kept, as that is its centroid.
#[derive(Debug, Default, Clone)]
pub(crate) struct Shapes {
    pub(crate) points: Vec<Point>,
    /// For each part in turn, the number of its shape, its kind and the end of its points.
    ends: Vec<(usize, Part, usize)>,
}

impl Shapes {
    pub(super) fn push(&mut self, shape: usize, part: Part, points: &[Point]) {
        self.points.extend_from_slice(points);
        self.ends.push((shape, part, self.points.len()));
    }

    /// Says that `shape`, the last one, has all its parts.
    pub(super) fn finish(&mut self, shape: usize) {
        let parts = self.ends.iter().rev().take_while(|end| end.0 == shape);
        if parts.map(|end| end.1).eq([Part::Point]) {
            self.ends.pop();
            self.points.pop();
        }
    }

    fn parts(&self, shape: usize) -> impl Iterator<Item = (Part, &[Point])> {
        let first = |shape| self.ends.partition_point(|end| end.0 < shape);
        let start = |part: usize| part.checked_sub(1).map_or(0, |before| self.ends[before].2);
        (first(shape)..first(shape + 1))
            .map(move |part| (self.ends[part].1, &self.points[start(part)..self.ends[part].2]))
    }

    pub(crate) fn has_lines(&self) -> bool {
        self.ends.iter().any(|end| end.1 == Part::Line)
    }

    pub(crate) fn lines(&self, shape: usize) -> impl Iterator<Item = &[Point]> {
        self.parts(shape).filter(|part| part.0 == Part::Line).map(|part| part.1)
    }

    /// The shape's parts of the highest dimension, as for its centroid.
    pub(crate) fn geometry(&self, shape: usize) -> Option<Geometry> {
        let points = self.parts(shape).filter(|part| part.0 == Part::Point);
        let points = MultiPoint::from_iter(points.map(|part| coord(part.1[0])));
        let lines = MultiLineString::from_iter(self.lines(shape).map(line));
        match (self.polygons(shape), lines) {
            (mut all, _) if all.0.len() == 1 => all.0.pop().map(Into::into),
            (all, _) if !all.0.is_empty() => Some(all.into()),
            (_, mut all) if all.0.len() == 1 => all.0.pop().map(Into::into),
            (_, all) if !all.0.is_empty() => Some(all.into()),
            _ => (!points.is_empty()).then(|| points.into()),
        }
    }

    pub(crate) fn polygons(&self, shape: usize) -> MultiPolygon {
        let is_ring = |part: &(Part, &[Point])| matches!(part.0, Part::Outline | Part::Hole);
        let rings = self.parts(shape).filter(is_ring).map(|(part, ring)| (part, line(ring)));
        let mut polygons: Vec<Polygon> = Vec::new();
        for (part, ring) in rings.filter(|(_, ring)| !ring.0.is_empty()) {
            // A shapefile may list a hole after another outline than its own.
            let is_only = polygons.len() == 1;
            let holds = |polygon: &&mut Polygon| is_only || polygon.intersects(&ring[0]);
            let around = (part == Part::Hole).then(|| polygons.iter_mut().rev().find(holds));
            match around.flatten() {
                Some(polygon) => polygon.interiors_push(ring),
                None => polygons.push(Polygon::new(ring, Vec::new())),
            }
        }
        MultiPolygon(polygons)
    }
}

pub(crate) fn coord(Point { x, y }: Point) -> Coord {
    Coord { x, y }
}

fn line(points: &[Point]) -> LineString {
    points.iter().copied().map(coord).collect()
}
