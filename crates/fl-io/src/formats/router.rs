//! The JSON that a router's table service answers with: OSRM's, and those of openrouteservice and
//! Mapbox, which follow it.

use std::sync::Arc;

use fl_core::DistanceUnit;
use fl_core::ndarray::Array2;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::contents::Matrix;
use crate::error::quoted;
use crate::{Error, Note, json, limits};

/// A row for each source and a column for each destination, with null where there is no route.
type Rows = Vec<Vec<Option<f64>>>;

#[derive(Deserialize)]
#[serde(expecting = "an object with \"durations\", \"distances\" or \"features\"")]
struct Response {
    code: Option<String>,
    message: Option<String>,
    durations: Option<Rows>,
    distances: Option<Rows>,
    /// Only openrouteservice has it, and its distances may be in any unit.
    metadata: Option<IgnoredAny>,
    features: Option<IgnoredAny>,
}

/// The table called `wanted`, else the durations. `None` for GeoJSON. `flag` names columns.
pub(crate) fn read(
    name: &str,
    text: &str,
    (flag, wanted): (&str, Option<&str>),
    notes: &mut Vec<Note>,
) -> Result<Option<Matrix>, Error> {
    if text.trim_start().starts_with('[') {
        return matrix(name, json::parse(name, text, "a list of rows of numbers")?, None).map(Some);
    }
    let response: Response = json::parse(name, text, "a router's table or GeoJSON")?;
    if response.features.is_some() {
        return Ok(None);
    }
    if let Some(code) = response.code.filter(|code| code != "Ok") {
        let (code, message) = (quoted(&code), quoted(&response.message.unwrap_or_default()));
        return Err(Error::at(name, format_args!("the router answered {code}: {message}")));
    }
    if wanted.is_none() && response.durations.is_some() && response.distances.is_some() {
        notes.push(Note::warning(format!(
            "{name}: read the durations, in seconds; for the distances, give {flag} cost=distances"
        )));
    }
    let metres = response.metadata.is_none().then_some(DistanceUnit::Metres(1.0));
    let (rows, unit) = match (wanted, response.durations, response.distances) {
        (None | Some("durations" | "duration"), Some(rows), _) => {
            (rows, Some(DistanceUnit::Seconds(1.0)))
        }
        (None | Some("distances" | "distance"), _, Some(rows)) => (rows, metres),
        (Some(wanted), ..) => {
            return Err(Error::at(name, format_args!("there is no table {}", quoted(wanted))));
        }
        _ => {
            return Err(Error::at(
                name,
                "there are no \"durations\", \"distances\" or \"features\"",
            ));
        }
    };
    matrix(name, rows, unit).map(Some)
}

fn matrix(name: &str, rows: Rows, unit: Option<DistanceUnit>) -> Result<Matrix, Error> {
    let shape = (rows.len(), rows.first().map_or(0, Vec::len));
    if let Some(row) = rows.iter().position(|row| row.len() != shape.1) {
        let cause =
            format!("there are {} values, and {} in the first row", rows[row].len(), shape.1);
        return Err(Error::at(format_args!("{name}, row {}", row + 1), cause));
    }
    limits::within(name, shape.0 * shape.1, limits::CELLS, "cells")?;
    let values =
        Array2::from_shape_fn(shape, |(row, column)| rows[row][column].unwrap_or(f64::NAN));
    Ok(Matrix { name: name.into(), values: Arc::new(values), unit, is_directed: false })
}
