//! A shapefile as a table: a row per feature, with its attributes and then its point.

use std::fmt::Display;
use std::io::Cursor;

use encoding_rs::Encoding;
use fl_core::Point;
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};

use super::contents::Beside;
use super::dbase::Attributes;
use super::grid::{Geometry, Grid, Origin};
use crate::geometry::{Centroid, Crs};
use crate::{Error, Note};

pub(super) fn read(
    name: &str,
    bytes: &[u8],
    beside: Beside,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    let dbf = beside("dbf")?.ok_or_else(|| {
        Error::at(name, "its .dbf, which holds the ids and figures, is not beside it")
    })?;
    let attributes = Attributes::new(name, &dbf, beside("cpg")?, code_page, notes)?;
    let prj = beside("prj")?.map(|prj| crate::file::decode(prj, None).0);
    let crs = prj.filter(|prj| !prj.trim().is_empty()).map(|prj| Crs::new(&prj));
    let mut centroid = Centroid::new(crs.as_ref().is_some_and(|crs| !crs.is_geographic()));
    let points = points(name, bytes, beside("shx")?, &mut centroid)?;
    if points.len() != attributes.len() {
        let (shapes, records) = (points.len(), attributes.len());
        return Err(Error::at(
            name,
            format_args!("there are {shapes} shapes, but {records} rows in the .dbf"),
        ));
    }
    let mut grid = attributes.grid(name, &points, Origin::Features)?;
    let headings = grid.headings.get_or_insert_default();
    let (columns, has_shapes) = ([headings.len(), headings.len() + 1], centroid.has_seen_shapes());
    headings.extend(["geometry".into(), "geometry".into()]);
    grid.geometry = Some(Geometry {
        columns,
        crs,
        implies_degrees: false,
        has_shapes,
        shapes: centroid.into_shapes(),
    });
    Ok(grid)
}

fn points(
    name: &str,
    shp: &[u8],
    shx: Option<Vec<u8>>,
    centroid: &mut Centroid,
) -> Result<Vec<Point>, Error> {
    let damaged = |place: &dyn Display, cause: &dyn Display| {
        Error::at(place, format_args!("the shapefile is damaged or cut off ({cause})"))
    };
    let reader = match shx {
        Some(shx) => ShapeReader::with_shx(Cursor::new(shp), Cursor::new(shx)),
        None => ShapeReader::new(Cursor::new(shp)),
    };
    let mut reader = reader.map_err(|error| damaged(&name, &error))?;
    let point = |(number, shape): (usize, Result<Shape, shapefile::Error>)| {
        add(
            &shape.map_err(|error| damaged(&format_args!("{name}, feature {number}"), &error))?,
            centroid,
        );
        Ok(centroid.finish())
    };
    (1..).zip(reader.iter_shapes()).map(point).collect()
}

fn add(shape: &Shape, centroid: &mut Centroid) {
    match shape {
        Shape::NullShape => {}
        Shape::Point(point) => add_points(&[*point], centroid),
        Shape::PointM(point) => add_points(&[*point], centroid),
        Shape::PointZ(point) => add_points(&[*point], centroid),
        Shape::Multipoint(all) => add_points(all.points(), centroid),
        Shape::MultipointM(all) => add_points(all.points(), centroid),
        Shape::MultipointZ(all) => add_points(all.points(), centroid),
        Shape::Polyline(line) => add_lines(line.parts(), centroid),
        Shape::PolylineM(line) => add_lines(line.parts(), centroid),
        Shape::PolylineZ(line) => add_lines(line.parts(), centroid),
        Shape::Polygon(polygon) => add_rings(polygon.rings(), centroid),
        Shape::PolygonM(polygon) => add_rings(polygon.rings(), centroid),
        Shape::PolygonZ(polygon) => add_rings(polygon.rings(), centroid),
        Shape::Multipatch(solid) => {
            solid.patches().iter().for_each(|patch| add_points(patch.points(), centroid));
        }
    }
}

fn vertices(points: &[impl HasXY]) -> impl Iterator<Item = Point> {
    points.iter().map(|point| Point::new(point.x(), point.y()))
}

fn add_points(points: &[impl HasXY], centroid: &mut Centroid) {
    vertices(points).for_each(|point| centroid.add_point(point));
}

fn add_lines(lines: &[Vec<impl HasXY>], centroid: &mut Centroid) {
    lines.iter().for_each(|line| centroid.add_line(vertices(line)));
}

fn add_rings(rings: &[PolygonRing<impl HasXY>], centroid: &mut Centroid) {
    for ring in rings {
        centroid.add_ring(vertices(ring.points()), matches!(ring, PolygonRing::Inner(_)));
    }
}
