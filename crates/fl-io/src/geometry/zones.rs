//! Which of a layer's polygons a point lies in.

use std::ops::Range;

use fl_core::Point;
use geo::{BoundingRect, CoordsIter, Densify, Euclidean, LinesIter, MultiPolygon};
use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

use super::{Crs, is_on_globe};

/// An edge is straight in its own system only, so before it is converted it is cut into pieces of
/// at most this share of the layer's extent.
const LONGEST_PIECE: f64 = 1e-3;

/// Polygons with names.
#[derive(Debug)]
pub(crate) struct Zones {
    /// The layer's own name.
    pub(crate) layer: String,
    pub(crate) names: Vec<String>,
    /// Each with the position of its name.
    pub(crate) shapes: Vec<(usize, MultiPolygon)>,
    pub(crate) crs: Option<Crs>,
}

/// A polygon's extent, with its zone and its edges.
type Indexed = GeomWithData<Rectangle<[f64; 2]>, (usize, RTree<Line<[f64; 2]>>)>;

/// The zones in the system of the points that are to be looked up.
pub(crate) struct ZoneIndex {
    polygons: RTree<Indexed>,
}

/// Where a point lies. On a border between two zones it is in one of them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lying {
    pub(crate) zone: Option<u32>,
    /// A later zone that overlaps the first here.
    pub(crate) also: Option<u32>,
}

impl Zones {
    /// Zones that name no system are in degrees if they can be, and else in the clients' system.
    pub(crate) fn system(&self) -> Option<Crs> {
        let mut corners = self.shapes.iter().flat_map(|(_, shape)| shape.exterior_coords_iter());
        let is_in_range = |at: geo::Coord| is_on_globe(Point::new(at.x, at.y));
        self.crs.clone().or_else(|| corners.all(is_in_range).then(Crs::degrees))
    }

    pub(crate) fn index(&self, points: Option<&Crs>) -> Result<ZoneIndex, String> {
        let corners = self.shapes.iter().filter_map(|(_, shape)| shape.bounding_rect());
        let corners = Vec::from_iter(corners.flat_map(|it| [it.min(), it.max()]).map(Into::into));
        let extent: AABB<[f64; 2]> = AABB::from_points(&corners);
        let ([west, south], [east, north]) = (extent.lower(), extent.upper());
        let centre = Point::new(west.midpoint(east), south.midpoint(north));
        let own = self.system();
        let change = own.as_ref().zip(points).filter(|(own, to)| !own.agrees_with(to, centre));
        let piece = (LONGEST_PIECE * (east - west).max(north - south)).max(f64::MIN_POSITIVE);
        let mut polygons = Vec::new();
        for (zone, shape) in &self.shapes {
            let converted = change.map(|(own, to)| {
                own.convert_shape(to, Euclidean.densify(shape, piece)).ok_or_else(|| {
                    let (own, to) = (own.title(), to.title());
                    format!(
                        "it cannot be converted from {own} to the clients' {to}; save it in that"
                    )
                })
            });
            for polygon in converted.transpose()?.as_ref().unwrap_or(shape) {
                let corners = Vec::from_iter(polygon.exterior_coords_iter().map(Into::into));
                let edges =
                    polygon.lines_iter().map(|it| Line::new(it.start.into(), it.end.into()));
                let data = (*zone, RTree::bulk_load(edges.collect()));
                polygons.push(GeomWithData::new(AABB::from_points(&corners).into(), data));
            }
        }
        Ok(ZoneIndex { polygons: RTree::bulk_load(polygons) })
    }
}

/// The stretches of a horizontal line that are in zones. A raster's row needs it only once.
#[derive(Default)]
pub(crate) struct Transect {
    /// Just above the line, and just below it. They differ only where it meets a corner.
    sides: [Vec<(u32, Range<f64>)>; 2],
}

impl ZoneIndex {
    pub(crate) fn at(&self, point: Point) -> Lying {
        self.transect(point.y, [point.x; 2]).at(point.x)
    }

    /// It holds for the points between the two `ends`.
    pub(crate) fn transect(&self, y: f64, ends: [f64; 2]) -> Transect {
        let along = |[west, east]: [f64; 2]| AABB::from_corners([west, y], [east, y]);
        let mut transect = Transect::default();
        for polygon in self.polygons.locate_in_envelope_intersecting(along(ends)) {
            let ((zone, edges), mut crossings) = (&polygon.data, [Vec::new(), Vec::new()]);
            for edge in edges.locate_in_envelope_intersecting(along([f64::MIN, f64::MAX])) {
                // Neighbours run along their border in opposite ways, and must find the same x.
                let (low, high) = if edge.from[1] < edge.to[1] {
                    (edge.from, edge.to)
                } else {
                    (edge.to, edge.from)
                };
                let x = low[0] + (high[0] - low[0]) * (y - low[1]) / (high[1] - low[1]);
                crossings[0].extend((y < high[1]).then_some(x));
                crossings[1].extend((y > low[1]).then_some(x));
            }
            for (side, mut crossings) in transect.sides.iter_mut().zip(crossings) {
                crossings.sort_unstable_by(f64::total_cmp);
                let stretches = crossings.as_chunks().0.iter();
                side.extend(stretches.map(|&[west, east]| (*zone as u32, west..east)));
            }
        }
        transect
    }
}

impl Transect {
    pub(crate) fn at(&self, x: f64) -> Lying {
        let inside = || self.sides[0].iter().filter(|it| it.1.contains(&x)).map(|it| it.0);
        let Some(zone) = inside().min() else {
            let touched = self.sides.iter().flatten().filter(|it| it.1.start <= x && x <= it.1.end);
            return Lying { zone: touched.map(|it| it.0).min(), also: None };
        };
        Lying { zone: Some(zone), also: inside().filter(|&other| other != zone).min() }
    }
}
