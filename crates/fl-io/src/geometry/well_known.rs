//! Well-known text and binary (WKT, WKB), with the SRID that PostGIS puts in them.

use std::str::FromStr;

use fl_core::Point;
use geo_traits::{
    CoordTrait, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
};

use super::centroid::Centroid;
use crate::limits;

const KINDS: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

/// The bytes of a point, which is the shortest shape with a place.
const SHORTEST_BINARY: usize = 21;

/// Whether a cell starts as WKT does, or as WKB in hexadecimal.
pub(crate) fn is_geometry(text: &str) -> bool {
    let body = without_srid(text).1;
    let is_kind = |kind: &&str| {
        body.split_at_checked(kind.len()).is_some_and(|(start, rest)| {
            let rest = rest.trim_start_matches([' ', '\u{a0}', 'Z', 'z', 'M', 'm']);
            start.eq_ignore_ascii_case(kind) && (rest.starts_with('(') || rest == "EMPTY")
        })
    };
    KINDS.iter().any(is_kind)
        || (text.len() >= 2 * SHORTEST_BINARY
            && from_hex(text).is_some_and(|bytes| is_binary(&bytes)))
}

fn is_binary(bytes: &[u8]) -> bool {
    wkb::reader::read_wkb(bytes).is_ok()
}

/// The EPSG code that a cell carries.
pub(crate) fn srid_of_text(text: &str) -> Option<u32> {
    without_srid(text).0.or_else(|| srid_of_binary(&from_hex(text)?)).filter(|&code| code > 0)
}

pub(crate) fn srid_of_binary(bytes: &[u8]) -> Option<u32> {
    const HAS_SRID: u32 = 0x2000_0000;
    let word = if *bytes.first()? == 0 { u32::from_be_bytes } else { u32::from_le_bytes };
    let (kind, rest) = bytes[1..].split_first_chunk()?;
    Some(word(*rest.first_chunk()?)).filter(|&code| word(*kind) & HAS_SRID != 0 && code > 0)
}

fn without_srid(text: &str) -> (Option<u32>, &str) {
    let split = text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';'));
    split.map_or((None, text), |(code, body)| (code.parse().ok(), body.trim_start()))
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let (pairs, odd) = text.trim_start_matches("\\x").as_bytes().as_chunks::<2>();
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |&[high, low]: &[u8; 2]| Some((16 * digit(high)? + digit(low)?) as u8);
    pairs.iter().map(byte).collect::<Option<_>>().filter(|_| odd.is_empty())
}

/// The point that stands for a cell of WKT or hexadecimal WKB.
pub(crate) fn point_of_text(text: &str, centroid: &mut Centroid) -> Result<Point, String> {
    if let Some(bytes) = from_hex(text) {
        return point_of_binary(&bytes, centroid);
    }
    let depths = text.bytes().scan(0isize, |depth, byte| {
        *depth += isize::from(byte == b'(') - isize::from(byte == b')');
        Some(*depth)
    });
    if depths.max().unwrap_or(0) > limits::NESTING as isize {
        return Err(format!("the nesting is past the limit of {} levels", limits::NESTING));
    }
    add(&wkt::Wkt::<f64>::from_str(&without_srid(text).1.replace('\u{a0}', " "))?, centroid);
    Ok(centroid.finish())
}

pub(crate) fn point_of_binary(bytes: &[u8], centroid: &mut Centroid) -> Result<Point, String> {
    if !bytes.is_empty() {
        add(&wkb::reader::read_wkb(bytes).map_err(|error| error.to_string())?, centroid);
    }
    Ok(centroid.finish())
}

fn add(geometry: &impl GeometryTrait<T = f64>, centroid: &mut Centroid) {
    match geometry.as_type() {
        GeometryType::Point(point) => add_point(point, centroid),
        GeometryType::LineString(line) => centroid.add_line(line.coords().map(vertex)),
        GeometryType::Polygon(polygon) => add_polygon(polygon, centroid),
        GeometryType::MultiPoint(all) => all.points().for_each(|point| add_point(&point, centroid)),
        GeometryType::MultiLineString(all) => {
            all.line_strings().for_each(|line| centroid.add_line(line.coords().map(vertex)));
        }
        GeometryType::MultiPolygon(all) => {
            all.polygons().for_each(|polygon| add_polygon(&polygon, centroid));
        }
        GeometryType::GeometryCollection(all) => {
            all.geometries().for_each(|geometry| add(&geometry, centroid));
        }
        // Neither format has these.
        GeometryType::Rect(_) | GeometryType::Triangle(_) | GeometryType::Line(_) => {}
    }
}

fn vertex(coordinates: impl CoordTrait<T = f64>) -> Point {
    Point::new(coordinates.x(), coordinates.y())
}

fn add_point(point: &impl PointTrait<T = f64>, centroid: &mut Centroid) {
    point.coord().into_iter().for_each(|at| centroid.add_point(vertex(at)));
}

fn add_polygon(polygon: &impl PolygonTrait<T = f64>, centroid: &mut Centroid) {
    for (index, ring) in polygon.exterior().into_iter().chain(polygon.interiors()).enumerate() {
        centroid.add_ring(ring.coords().map(vertex), index > 0);
    }
}
