//! What a map draws of the tables beside the problem's points: the zones, and a grid's cells.

use fl_core::{Point, Problem};
use geo::{BoundingRect, CoordsIter, MultiPolygon};

use super::as_read;
use crate::Input;
use crate::geometry::Zones;

/// Corners nearer to each other than this share of the zones' extent look like one.
const FINEST: f64 = 5e-4;

/// A zone's name and its rings, holes among them.
pub type Outline = (String, Vec<Vec<Point>>);

/// The cells or squares of a population grid.
#[derive(Debug, Clone)]
pub struct Cells {
    /// One for each client, which stands at its centre of weight.
    pub centres: Vec<Point>,
    /// The width and the height.
    pub size: [f64; 2],
    /// Where they are that wide, if they keep their width on the ground and not in degrees.
    pub latitude: Option<f64>,
}

impl Input {
    /// The zones, in the terms of the problem's [locations](Problem::locations).
    #[doc(hidden)]
    pub fn zone_outlines(&self) -> &[Outline] {
        let records = self.records();
        records.outlines.get_or_init(|| {
            let is_on_globe = self.problem().locations().is_some_and(|map| map.is_geographic);
            let clients = records.clients.as_ref().and_then(|(_, source)| source.crs());
            let outlines = |zones: &Zones| match zones.system().or(clients.cloned()) {
                Some(crs) if is_on_globe => outlines(zones, |ring| crs.to_degrees(&ring)),
                _ => outlines(zones, Some),
            };
            records.zones.as_deref().and_then(outlines).unwrap_or_default()
        })
    }

    /// Those of the clients of `problem`, which was made from this one, if they came from a grid.
    #[doc(hidden)]
    pub fn cells(&self, problem: &Problem) -> Option<Cells> {
        let ((rows, source), map) = (self.records().clients.as_ref()?, problem.locations()?);
        let lattice = source.table.grid.lattice.as_ref()?;
        let centre = |client: Option<usize>| {
            let row = rows.only(client?, source)?;
            lattice.centres.get(row).copied().or_else(|| source.point(row))
        };
        let centres = as_read(problem, self.problem()).into_iter().map(centre);
        let centres: Vec<Point> = centres.collect::<Option<_>>()?;
        let Some(crs) = source.crs().filter(|_| map.is_geographic) else {
            return Some(Cells { centres, size: lattice.size, latitude: None });
        };
        let (at, [width, height]) = (centres[centres.len() / 2], lattice.size);
        let is_even = !crs.is_geographic() || !lattice.centres.is_empty();
        // The lattice's own width is in degrees of latitude, where that is so.
        let width =
            if is_even && crs.is_geographic() { width / at.y.to_radians().cos() } else { width };
        let corners =
            crs.to_degrees(&[at, Point::new(at.x + width, at.y), Point::new(at.x, at.y - height)])?;
        let size = [corners[1].x - corners[0].x, corners[2].y - corners[0].y].map(f64::abs);
        let latitude = is_even.then_some(corners[0].y);
        Some(Cells { centres: crs.to_degrees(&centres)?, size, latitude })
    }
}

fn outlines(
    zones: &Zones,
    convert: impl Fn(Vec<Point>) -> Option<Vec<Point>>,
) -> Option<Vec<Outline>> {
    let corners = zones.shapes.iter().flat_map(|(_, shape)| shape.exterior_coords_iter());
    let extent = geo::LineString::from_iter(corners).bounding_rect()?;
    let finest = FINEST * extent.width().max(extent.height());
    let mut outlines = Vec::from_iter(zones.names.iter().map(|name| (name.clone(), Vec::new())));
    for (zone, MultiPolygon(polygons)) in &zones.shapes {
        for ring in polygons.iter().flat_map(|it| it.interiors().iter().chain([it.exterior()])) {
            let mut ring = Vec::from_iter(ring.coords().map(|at| Point::new(at.x, at.y)));
            ring.dedup_by(|next, kept| (next.x - kept.x).hypot(next.y - kept.y) < finest);
            if ring.len() > 2 {
                outlines[*zone].1.push(convert(ring)?);
            }
        }
    }
    Some(outlines)
}
