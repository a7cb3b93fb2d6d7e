//! Parquet and GeoParquet, read column by column into a frame.

mod chunks;
mod durations;
mod values;

use std::sync::atomic::AtomicU64;

use bytes::Bytes;
use parquet::basic::{LogicalType, Type};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

use self::chunks::{Chunks, Fault};
use super::frame::{Column, Frame};
use super::grid::Grid;
use crate::error::quoted;
use crate::{Error, limits, parallel};

/// What GeoParquet and Parquet's own geometry types mean where they name no system.
const DEFAULT_CRS: &str = "OGC:CRS84";

/// The column that places the rows.
struct Placing {
    heading: String,
    crs: Option<String>,
}

pub(super) fn read(name: &str, bytes: Vec<u8>) -> Result<Grid, Error> {
    let allowance = limits::unpacked_bytes(bytes.len());
    let refusal = |fault| match fault {
        Fault::Inflated => limits::inflated(name, allowance),
        Fault::Damaged(cause) => Error::at(
            name,
            format_args!(
                "this is not a readable Parquet file ({}); save it again, with Snappy or Zstandard",
                quoted(&cause)
            ),
        ),
    };
    let file =
        SerializedFileReader::new(Bytes::from(bytes)).map_err(|error| refusal(error.into()))?;
    let (metadata, placing) = (file.metadata().file_metadata(), placing(&file));
    let leaves = metadata.schema_descr().columns();
    let rows = usize::try_from(metadata.num_rows()).unwrap_or(usize::MAX);
    limits::within(name, rows, limits::ROWS, "rows")?;
    limits::within(name, rows.saturating_mul(leaves.len()), limits::CELLS, "cells")?;

    let left = AtomicU64::new(allowance);
    let chunks = |leaf| Chunks { file: &file, leaf, rows, left: &left };
    let shapes = placing.as_ref().map(|placing| placing.heading.as_str());
    let is_plain = |&leaf: &usize| {
        let (leaf, path) = (&leaves[leaf], leaves[leaf].path().parts());
        path.len() == 1 && leaf.max_rep_level() == 0 && Some(leaf.name()) != shapes
    };
    let plain: Vec<usize> = (0..leaves.len()).filter(is_plain).collect();
    // Columns differ too much in cost to be shared out evenly, so there are more shares than cores.
    let threads = parallel::threads_for(rows * plain.len());
    let share = plain.len().div_ceil(if threads > 1 { 2 * threads } else { 1 }).max(1);
    let durations = entry(&file, "ARROW:schema").and_then(|schema| durations::in_schema(&schema));
    let column = |&leaf: &usize| match durations
        .iter()
        .flatten()
        .find(|(name, _)| name == leaves[leaf].name())
    {
        Some(&(_, seconds)) if leaves[leaf].physical_type() == Type::INT64 => {
            values::minutes(&chunks(leaf), seconds)
        }
        _ => values::column(&chunks(leaf)),
    };
    let read = |share: &[usize]| Vec::from_iter(share.iter().map(column));
    let mut frame = Frame::default();
    for (&leaf, column) in
        plain.iter().zip(parallel::map(plain.chunks(share), read).into_iter().flatten())
    {
        frame = frame.with_column(heading(&leaves[leaf]), column.map_err(refusal)?);
    }
    if let Some(Placing { heading, crs }) = placing {
        let parts: Vec<Chunks> = (0..leaves.len())
            .filter(|&leaf| leaves[leaf].path().parts()[0] == heading)
            .map(chunks)
            .collect();
        let column = geometry(&parts).ok_or_else(|| {
            Error::at(name, "its shapes are neither WKB nor plain points; save it with the geometry encoding WKB")
        })?;
        frame = crs
            .into_iter()
            .fold(frame.with_column(heading, column.map_err(refusal)?), Frame::with_crs);
    }
    frame.grid(name)
}

/// pandas gives a name of its own to an index that has none.
fn heading(leaf: &ColumnDescriptor) -> &str {
    if leaf.name().starts_with("__index_level_") { "" } else { leaf.name() }
}

fn entry(file: &impl FileReader, key: &str) -> Option<String> {
    let entries = file.metadata().file_metadata().key_value_metadata()?;
    entries.iter().find(|entry| entry.key == key)?.value.clone()
}

/// GeoParquet's primary column; else one of Parquet's own geometry types; else bytes called so.
fn placing(file: &impl FileReader) -> Option<Placing> {
    let metadata = file.metadata().file_metadata();
    let entry = |key: &str| entry(file, key);
    let geo: Value =
        entry("geo").and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default();
    if let Some(heading) = geo["primary_column"].as_str() {
        let crs = match geo["columns"][heading].get("crs") {
            None => Some(DEFAULT_CRS.into()),
            Some(Value::Null) => None,
            Some(Value::String(text)) => Some(text.clone()),
            Some(projjson) => Some(projjson.to_string()),
        };
        return Some(Placing { heading: heading.into(), crs });
    }
    metadata.schema_descr().columns().iter().find_map(|leaf| {
        let named = |crs: &Option<String>| {
            let crs = crs.as_deref().unwrap_or(DEFAULT_CRS);
            crs.strip_prefix("projjson:").map_or(Some(crs.replace("srid:", "EPSG:")), entry)
        };
        let is_called_so = ["geometry", "geom", "wkb", "wkb_geometry", "the_geom", "shape"]
            .contains(&leaf.name().to_lowercase().as_str());
        let crs = match leaf.logical_type_ref() {
            Some(LogicalType::Geometry(kind)) => named(&kind.crs),
            Some(LogicalType::Geography(kind)) => named(&kind.crs),
            None if is_called_so
                && leaf.physical_type() == Type::BYTE_ARRAY
                && !values::is_text(leaf) =>
            {
                None
            }
            _ => return None,
        };
        Some(Placing { heading: leaf.name().into(), crs })
    })
}

/// The shapes of a column with these leaves, if they are WKB, or an x and a y.
fn geometry(parts: &[Chunks]) -> Option<Result<Column, Fault>> {
    let is_flat = |part: &Chunks, kind| {
        part.descriptor().max_rep_level() == 0 && part.descriptor().physical_type() == kind
    };
    match parts {
        [wkb] if is_flat(wkb, Type::BYTE_ARRAY) => Some(values::shapes(wkb)),
        [x, y, ..] if is_flat(x, Type::DOUBLE) && is_flat(y, Type::DOUBLE) => {
            Some(values::points(x, y))
        }
        _ => None,
    }
}
