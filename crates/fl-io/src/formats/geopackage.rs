//! One layer of a GeoPackage: a row per feature, with its attributes and then its point.

use std::fs;

use fl_core::Point;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::choice;
use super::grid::{Geometry, Grid, Origin};
use super::rows::{Cell, Rows, trimmed};
use crate::error::quoted;
use crate::geometry::{Centroid, Crs, well_known};
use crate::{Error, file, limits};

/// Where SQLite's header says whether the database keeps a write-ahead log.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;

/// `log` holds the latest edits, for as long as a GIS has the file open.
pub(super) fn read(
    name: &str,
    mut bytes: Vec<u8>,
    log: Option<Vec<u8>>,
    wanted: Option<&str>,
) -> Result<Grid, Error> {
    if let Some(log) = log.filter(|log| !log.is_empty()) {
        bytes = with_edits(&bytes, &log).map_err(|cause| {
            let cause = quoted(&cause.to_string());
            Error::at(
                name,
                format!("the edits in its -wal file cannot be read ({cause}); close it in the GIS"),
            )
        })?;
    }
    let unreadable = |error| unreadable(name, error);
    // A database in memory cannot have a log, and QGIS leaves the mark of one behind.
    bytes.get_mut(JOURNAL_MODE).into_iter().for_each(|mode| mode.fill(1));
    #[allow(
        unsafe_code,
        reason = "SQLite reads the bytes in place, which spares a copy of the file"
    )]
    // SAFETY: Only `database` keeps the slice. It is dropped before `bytes`, which stay as they are.
    let lent = unsafe { &*std::ptr::from_ref(bytes.as_slice()) };
    let database = open(lent).map_err(unreadable)?;
    let allowance = limits::unpacked_bytes(bytes.len());
    let layers = layers(&database).map_err(unreadable)?;
    let layer = choice::choose(name, "layer", &layers, wanted)?;
    let placing = placing(&database, layer).map_err(unreadable)?;
    cells(&format!("{name}#{layer}"), &database, layer, placing, allowance)
}

/// Lets SQLite fold the log into a copy, so that the user's files stay as they are.
fn with_edits(bytes: &[u8], log: &[u8]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let copy = folder.path().join("copy");
    fs::write(&copy, bytes)?;
    fs::write(folder.path().join("copy-wal"), log)?;
    Connection::open(&copy)?.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |_| Ok(()))?;
    Ok(file::read_bytes(&copy)?)
}

fn unreadable(name: &str, error: rusqlite::Error) -> Error {
    let cause = quoted(&error.to_string());
    Error::at(
        name,
        format_args!("this is not a readable GeoPackage ({cause}); save its table as CSV"),
    )
}

/// Reads from memory, so that nothing is written beside the user's file. Views are turned off: one
/// is a program, which might never end.
fn open(bytes: &'static [u8]) -> rusqlite::Result<Connection> {
    let mut database = Connection::open_in_memory()?;
    database.deserialize_bytes(MAIN_DB, bytes)?;
    database.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, bytes.len().min(1 << 30) as i32)?;
    Ok(database)
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<String>> {
    // QGIS keeps its styles in a table of attributes.
    let query = "SELECT table_name FROM gpkg_contents \
        WHERE data_type IN ('features', 'attributes', 'aspatial') AND table_name != 'layer_styles'";
    database.prepare(query)?.query_map([], |row| row.get(0))?.collect()
}

/// The layer's column of shapes, and their system.
fn placing(database: &Connection, layer: &str) -> rusqlite::Result<Option<(String, Option<Crs>)>> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Ok(None);
    }
    let query = "SELECT column_name, srs_id, organization, organization_coordsys_id, definition \
        FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?";
    let read = |row: &rusqlite::Row| {
        let text = |at| row.get::<_, Option<String>>(at).map(Option::unwrap_or_default);
        let (id, definition): (i64, String) = (row.get(1)?, text(4)?);
        let code = row
            .get::<_, u32>(3)
            .ok()
            .filter(|_| text(2).is_ok_and(|by| by.eq_ignore_ascii_case("EPSG")));
        let is_defined =
            id > 0 && !definition.to_lowercase().contains("undefined") && !definition.is_empty();
        let coded = code.map(Crs::from_code).filter(|crs| crs.is_understood() || !is_defined);
        Ok((text(0)?, coded.or_else(|| is_defined.then(|| Crs::new(&definition)))))
    };
    database.query_row(query, [layer], read).optional()
}

fn cells(
    name: &str,
    database: &Connection,
    layer: &str,
    placing: Option<(String, Option<Crs>)>,
    allowance: u64,
) -> Result<Grid, Error> {
    let unreadable = |error| unreadable(name, error);
    let query = format!("SELECT * FROM \"{}\"", layer.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(unreadable)?;
    let mut headings: Vec<String> =
        statement.column_names().map(|name| trimmed(name).into()).collect();
    let (shapes, crs) = placing.unzip();
    let shapes = shapes.and_then(|shapes| {
        headings.iter().position(|heading| heading.eq_ignore_ascii_case(&shapes))
    });
    let (crs, attributes) =
        (crs.flatten(), Vec::from_iter((0..headings.len()).filter(|&at| Some(at) != shapes)));
    let mut centroid = Centroid::new(crs.as_ref().is_some_and(|crs| !crs.is_geographic()));
    let columns = [attributes.len(), attributes.len() + 1];

    let (mut rows, mut records) = (Rows::new(name), statement.query([]).map_err(unreadable)?);
    for number in 1.. {
        let Some(record) = records.next().map_err(unreadable)? else { break };
        for (column, &at) in attributes.iter().enumerate() {
            push(&mut rows, column, record.get_ref(at).map_err(unreadable)?)?;
        }
        if let Some(at) = shapes {
            let point =
                point(record.get_ref(at).map_err(unreadable)?, &mut centroid).map_err(|cause| {
                    Error::at(
                        format_args!("{name}, feature {number}"),
                        format_args!("the geometry cannot be read: {cause}"),
                    )
                })?;
            rows.push_number(columns[0], point.x)?;
            rows.push_number(columns[1], point.y)?;
        }
        rows.end_row(number, 0)?;
        // A column may be computed from a formula, to any length.
        if rows.text_bytes() > allowance {
            return Err(limits::inflated(name, allowance));
        }
    }
    let mut grid = Grid::of_rows(rows, Origin::Features);
    if let Some(at) = shapes {
        let heading = headings.remove(at);
        headings.extend([heading.clone(), heading]);
        let has_shapes = centroid.has_seen_shapes();
        grid.geometry = Some(Geometry {
            columns,
            crs,
            implies_degrees: false,
            has_shapes,
            shapes: centroid.into_shapes(),
        });
    }
    grid.headings = Some(headings);
    Ok(grid)
}

fn push(rows: &mut Rows, column: usize, value: ValueRef) -> Result<(), Error> {
    match value {
        ValueRef::Null => Ok(()),
        ValueRef::Integer(number) => {
            rows.push(column, Cell::number(itoa::Buffer::new().format(number)))
        }
        ValueRef::Real(number) => rows.push_number(column, number),
        ValueRef::Text(text) => rows.push(column, Cell::text(&file::lossy(text))),
        ValueRef::Blob(_) => rows.push(column, Cell::text("(binary data)")),
    }
}

/// A shape is a header of eight bytes, perhaps an envelope, and then WKB.
fn point(value: ValueRef, centroid: &mut Centroid) -> Result<Point, String> {
    const ENVELOPE_BYTES: [usize; 5] = [0, 32, 48, 48, 64];
    let wkb = match value {
        ValueRef::Null => return Ok(centroid.finish()),
        ValueRef::Blob([b'G', b'P', _, flags, _, _, _, _, rest @ ..]) => {
            ENVELOPE_BYTES.get(usize::from(flags >> 1 & 7)).and_then(|&skipped| rest.get(skipped..))
        }
        _ => None,
    };
    well_known::point_of_binary(wkb.ok_or("its header is not a GeoPackage's")?, centroid)
}
