//! Parquet and GeoParquet, read column by column into a frame.

mod file;
mod values;

use arrow_schema::{DataType, FieldRef};
use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

use self::file::{Fault, File};
use super::frame::Frame;
use super::grid::Grid;
use super::source::damaged;
use crate::error::quoted;
use crate::{Error, limits, panics, parallel};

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
    let file = File::open(bytes, allowance).map_err(refusal)?;
    let (fields, rows, placing) = (file.fields(), file.rows(), placing(file.metadata()));
    limits::within(name, rows, limits::ROWS, "rows")?;
    limits::within(name, rows.saturating_mul(fields.len()), limits::CELLS, "cells")?;

    let shapes =
        placing.as_ref().and_then(|placing| fields.find(&placing.heading)).map(|(at, _)| at);
    let is_plain = |&at: &usize| !fields[at].data_type().is_nested() && Some(at) != shapes;
    let plain: Vec<usize> = (0..fields.len()).filter(is_plain).collect();
    // Columns differ too much in cost to be shared out evenly, so there are more shares than cores.
    let threads = parallel::threads_for(rows * plain.len());
    let share = plain.len().div_ceil(if threads > 1 { 2 * threads } else { 1 }).max(1);
    let column = |&at: &usize| {
        let read = panics::caught(|| values::column(&file, at));
        read.ok_or_else(|| damaged(name))?.map_err(refusal)
    };
    let read = |share: &[usize]| Vec::from_iter(share.iter().map(column));
    let mut frame = Frame::default();
    for (&at, column) in
        plain.iter().zip(parallel::map(plain.chunks(share), read).into_iter().flatten())
    {
        // pandas gives a name of its own to an index that has none.
        let heading = Some(fields[at].name()).filter(|name| !name.starts_with("__index_level_"));
        frame = frame.with_column(heading.map_or("", String::as_str), column?);
    }
    if let Some(Placing { heading, crs }) = placing {
        let is_double = |field: &FieldRef| *field.data_type() == DataType::Float64;
        let column = match shapes.map(|at| (at, fields[at].data_type())) {
            Some((at, DataType::Dictionary(..))) => values::shapes(&file, at),
            Some((at, DataType::Struct(axes))) if axes.len() > 1 && axes.iter().all(is_double) => {
                values::points(&file, at)
            }
            _ => {
                let cause = "its shapes are neither WKB nor plain points; save it with the geometry encoding WKB";
                return Err(Error::at(name, cause));
            }
        };
        frame = crs
            .into_iter()
            .fold(frame.with_column(heading, column.map_err(refusal)?), Frame::with_crs);
    }
    frame.grid(name)
}

/// GeoParquet's primary column; else one of Parquet's own geometry types; else bytes called so.
fn placing(metadata: &FileMetaData) -> Option<Placing> {
    let entry =
        |key: &str| metadata.key_value_metadata()?.iter().find(|it| it.key == key)?.value.clone();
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
                && leaf.converted_type() == ConvertedType::NONE =>
            {
                None
            }
            _ => return None,
        };
        Some(Placing { heading: leaf.name().into(), crs })
    })
}
