//! Layers as a GeoPackage of version 1.2, which every GIS of the last years opens.

use std::io::{self, Write};

use geo::{BoundingRect, Geometry, MultiLineString, MultiPoint, MultiPolygon, Rect};
use rusqlite::{Connection, MAIN_DB, params};

use super::{Layer, Layers, write_wkb};
use crate::geometry::Crs;
use crate::sheet::{Entry, Sheet};

/// The tables and the two undefined systems that the standard asks of every file.
const SCHEMA: &str = "
    PRAGMA application_id = 0x47504B47;
    PRAGMA user_version = 10200;
    PRAGMA journal_mode = OFF;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
        srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
    CREATE TABLE gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
        column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
        srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
        z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);";

const UNDEFINED: i32 = -1;
/// Any number that no authority uses.
const WITHOUT_CODE: i32 = 100_000;
/// SQLite takes 2,000, with the key and the shape.
const MOST_COLUMNS: usize = 1998;
/// Our own figures that are not counts, even where all of them happen to be whole.
const REAL: &str = "demand weight load capacity fixed_cost unit_cost share amount cost prize served \
    distance nearest_distance mean_distance worst_distance x y lon lat";

impl Layers<'_> {
    /// Writes them as a GeoPackage.
    ///
    /// # Errors
    /// Those of `out`, or if memory runs out.
    pub fn write_geopackage(&self, mut out: impl Write) -> io::Result<()> {
        let mut database = self.database().map_err(io::Error::other)?;
        out.write_all(&database.serialize(MAIN_DB).map_err(io::Error::other)?)
    }

    fn database(&self) -> rusqlite::Result<Connection> {
        let database = Connection::open_in_memory()?;
        database.execute_batch(SCHEMA)?;
        database.execute_batch("BEGIN")?;
        add_system(&database, &Crs::degrees())?;
        let system = self.crs.as_ref().map_or(Ok(UNDEFINED), |crs| add_system(&database, crs))?;
        self.all.iter().try_for_each(|layer| add_layer(&database, layer, system))?;
        database.execute_batch("COMMIT")?;
        Ok(database)
    }
}

fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let Some(wkt) = crs.wkt() else { return Ok(UNDEFINED) };
    let (id, by) = crs.code().map_or((WITHOUT_CODE, "NONE"), |code| (code as i32, "EPSG"));
    let insert = "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)";
    database.execute(insert, params![crs.title().trim_matches('"'), id, by, wkt])?;
    Ok(id)
}

fn add_layer(database: &Connection, layer: &Layer, system: i32) -> rusqlite::Result<()> {
    let (sheet, name) = (&layer.sheet, layer.sheet.name());
    let headings = &sheet.headings()[..sheet.headings().len().min(MOST_COLUMNS)];
    let free = |wanted: &str| {
        let names = (0..).map(|count| format!("{wanted}{}", "_".repeat(count)));
        let mut free =
            names.filter(|name| !headings.iter().any(|it| it.eq_ignore_ascii_case(name)));
        free.next().unwrap_or_default()
    };
    let (key, shapes, kind) = (free("fid"), free("geom"), kind_of(layer));
    let columns = headings.iter().enumerate().map(|(column, heading)| {
        let quoted = heading.replace('"', "\"\"").replace('\0', " ");
        format!(", \"{quoted}\" {}", type_of(sheet, column))
    });
    let columns: String = columns.collect();
    database.execute_batch(&format!(
        "CREATE TABLE {name} ({key} INTEGER PRIMARY KEY NOT NULL, {shapes} {kind}{columns})"
    ))?;

    let slots = ", ?".repeat(headings.len());
    let mut insert = database.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?{slots})"))?;
    let (mut blob, mut extent) = (Vec::new(), None::<Rect>);
    for row in 0..sheet.row_count() {
        let shape = (layer.shape)(row).and_then(|shape| Some((shape.bounding_rect()?, shape)));
        blob.clear();
        if let Some((bounds, shape)) = shape {
            let corners = [extent.unwrap_or(bounds), bounds].map(|it| [it.min(), it.max()]);
            extent = geo::LineString::new(corners.concat()).bounding_rect();
            // The version, and then flags for little-endian figures with no envelope.
            blob.extend(b"GP\0\x01".iter().chain(&system.to_le_bytes()));
            write_wkb(&if kind.starts_with("MULTI") { as_multi(shape) } else { shape }, &mut blob);
        }
        insert.raw_bind_parameter(1, Some(&blob).filter(|blob| !blob.is_empty()))?;
        for column in 0..headings.len() {
            match sheet.entry(row, column) {
                Entry::Text(text) => insert.raw_bind_parameter(2 + column, &*text),
                Entry::Number(figure) => insert.raw_bind_parameter(2 + column, figure),
                Entry::Empty => insert.raw_bind_parameter(2 + column, rusqlite::types::Null),
            }?;
        }
        insert.raw_execute()?;
    }

    let (min, max) = extent.map(|extent| (extent.min(), extent.max())).unzip();
    let [(west, south), (east, north)] = [min, max].map(|at| at.map(|at| at.x_y()).unzip());
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, \
         srs_id) VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6)",
        params![name, west, south, east, north, system],
    )?;
    let insert = "INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)";
    database.execute(insert, params![name, shapes, kind, system]).map(drop)
}

fn type_of(sheet: &Sheet, column: usize) -> &'static str {
    let is_real = REAL.split(' ').any(|heading| heading == sheet.headings()[column]);
    let mut found = if is_real { "REAL" } else { "TEXT" };
    for row in 0..sheet.row_count() {
        found = match sheet.entry(row, column) {
            Entry::Text(_) => return "TEXT",
            Entry::Number(figure) if figure.fract() != 0.0 || figure.abs() > 1e15 => "REAL",
            Entry::Number(_) if found == "TEXT" => "INTEGER",
            _ => found,
        };
    }
    found
}

/// A GIS draws a layer best if all its shapes are of one kind.
fn kind_of(layer: &Layer) -> &'static str {
    const KINDS: [[&str; 2]; 3] =
        [["POINT", "MULTIPOINT"], ["LINESTRING", "MULTILINESTRING"], ["POLYGON", "MULTIPOLYGON"]];
    let kinds = (0..layer.sheet.row_count()).filter_map(&layer.shape).map(|shape| match shape {
        Geometry::Point(_) => Some((0, false)),
        Geometry::MultiPoint(_) => Some((0, true)),
        Geometry::LineString(_) => Some((1, false)),
        Geometry::MultiLineString(_) => Some((1, true)),
        Geometry::Polygon(_) => Some((2, false)),
        Geometry::MultiPolygon(_) => Some((2, true)),
        _ => None,
    });
    let shared = kinds.reduce(|all, one| {
        all.zip(one).filter(|(all, one)| all.0 == one.0).map(|(all, one)| (all.0, all.1 || one.1))
    });
    shared
        .flatten()
        .map_or("GEOMETRY", |(dimension, is_multi)| KINDS[dimension][usize::from(is_multi)])
}

fn as_multi(shape: Geometry) -> Geometry {
    match shape {
        Geometry::Point(point) => MultiPoint::from(point).into(),
        Geometry::LineString(line) => MultiLineString::from(line).into(),
        Geometry::Polygon(polygon) => MultiPolygon::from(polygon).into(),
        several => several,
    }
}
