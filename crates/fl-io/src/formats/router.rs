//! The JSON that a router's table service answers with: OSRM's, those of openrouteservice and
//! Mapbox, which follow it, and Valhalla's.

use std::sync::Arc;

use fl_core::Point;
use fl_core::ndarray::Array2;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::value::RawValue;

use super::contents::Matrix;
use crate::error::quoted;
use crate::unit::Dimension;
use crate::{Error, Note, Unit, json, limits};

/// A row for each source and a column for each destination, with null where there is no route.
type Rows = Vec<Vec<Option<f64>>>;

#[derive(Deserialize)]
#[serde(expecting = "an object with \"durations\", \"distances\" or \"features\"")]
struct Response<'a> {
    code: Option<String>,
    #[serde(alias = "error")]
    message: Option<Value>,
    durations: Option<Rows>,
    distances: Option<Rows>,
    #[serde(borrow)]
    sources_to_targets: Option<&'a RawValue>,
    #[serde(default)]
    sources: Value,
    #[serde(default, alias = "targets")]
    destinations: Value,
    /// Valhalla's unit of length.
    units: Option<String>,
    /// Only openrouteservice has it, with the request in it.
    metadata: Option<Value>,
    features: Option<IgnoredAny>,
}

/// One cell of Valhalla's verbose answer.
#[derive(Deserialize)]
struct Trip {
    time: Option<f64>,
    distance: Option<f64>,
    from_index: Option<usize>,
    to_index: Option<usize>,
}

/// The table that is `named`; else that of the `dimension`; else the durations. `None` for GeoJSON.
/// `flag` names columns.
pub(crate) fn read(
    name: &str,
    text: &str,
    (flag, named, dimension): (&str, Option<&str>, Option<Dimension>),
    notes: &mut Vec<Note>,
) -> Result<Option<Matrix>, Error> {
    if text.trim_start().starts_with('[') {
        return matrix(name, json::parse(name, text, "a list of rows of numbers")?, None).map(Some);
    }
    let response: Response = json::parse(name, text, "a router's table or GeoJSON")?;
    if response.features.is_some() {
        return Ok(None);
    }
    let (length, places) =
        (response.unit_of_length(), [&response.sources, &response.destinations].map(points));
    let (durations, distances) = match response.sources_to_targets {
        Some(table) => valhalla(name, table.get())?,
        None => (response.durations, response.distances),
    };
    let has_failed =
        response.code.as_ref().map_or(
            response.message.is_some() && durations.is_none() && distances.is_none(),
            |code| code != "Ok",
        );
    if has_failed {
        let message = response.message.map(|it| it.as_str().map_or(it.to_string(), String::from));
        let said = Vec::from_iter(response.code.iter().chain(&message).map(|it| quoted(it)));
        return Err(Error::at(name, format_args!("the router answered {}", said.join(": "))));
    }
    let has_both = durations.is_some() && distances.is_some();
    let wants_lengths = has_both && dimension == Some(Dimension::Length);
    let (rows, unit, read, other) = match (named, durations, distances) {
        (None, Some(rows), _) if !wants_lengths => {
            (rows, Some(Unit::SECOND), "durations", "distances")
        }
        (Some("durations" | "duration" | "time"), Some(rows), _) => {
            (rows, Some(Unit::SECOND), "", "")
        }
        (None | Some("distances" | "distance"), _, Some(rows)) => {
            (rows, length, "distances", "durations")
        }
        (Some(named), ..) => {
            return Err(Error::at(name, format_args!("there is no table {}", quoted(named))));
        }
        _ => {
            return Err(Error::at(
                name,
                "there are no \"durations\", \"distances\" or \"features\"",
            ));
        }
    };
    if let Some(unit) = unit.filter(|_| has_both && named.is_none()) {
        notes.push(Note::remark(format!(
            "{name}: read the {read}, in {unit}; for the {other}, give {flag} cost={other}"
        )));
    }
    Ok(Some(Matrix { places, ..matrix(name, rows, unit)? }))
}

impl Response<'_> {
    fn unit_of_length(&self) -> Option<Unit> {
        let asked = self.metadata.as_ref().map(|metadata| &metadata["query"]);
        match (&self.units, asked) {
            (Some(units), _) => units.parse().ok(),
            (None, Some(Value::Null)) => None,
            (None, Some(query)) => query["units"].as_str().unwrap_or("m").parse().ok(),
            (None, None) if self.sources_to_targets.is_some() => "km".parse().ok(),
            (None, None) => Some(Unit::METRE),
        }
    }
}

/// The durations and the distances, which a concise answer has as OSRM does.
fn valhalla(name: &str, table: &str) -> Result<(Option<Rows>, Option<Rows>), Error> {
    let fault =
        |error| Error::at(name, format!("this is not Valhalla's matrix: {}", json::cause(&error)));
    if table.starts_with('{') {
        let concise: Response = serde_json::from_str(table).map_err(fault)?;
        return Ok((concise.durations, concise.distances));
    }
    let rows: Vec<Vec<Trip>> = serde_json::from_str(table).map_err(fault)?;
    for (from, row) in rows.iter().enumerate() {
        let is_astray = |(to, trip): (usize, &Trip)| {
            trip.from_index.is_some_and(|own| own != from)
                || trip.to_index.is_some_and(|own| own != to)
        };
        if row.iter().enumerate().any(is_astray) {
            return Err(Error::at(
                format_args!("{name}, row {}", from + 1),
                "the pairs are out of order",
            ));
        }
    }
    let table = |figure: fn(&Trip) -> Option<f64>| {
        Some(rows.iter().map(|row| row.iter().map(figure).collect()).collect())
    };
    Ok((table(|trip| trip.time), table(|trip| trip.distance)))
}

/// The points of a list of sources or destinations; none unless all are there.
fn points(list: &Value) -> Vec<Point> {
    // Older Valhallas wrap the list in another.
    let list = list[0].as_array().or(list.as_array());
    let point = |place: &Value| {
        let axis = |at: usize, key: &str| place["location"][at].as_f64().or(place[key].as_f64());
        Some(Point::new(axis(0, "lon")?, axis(1, "lat")?))
    };
    list.and_then(|list| list.iter().map(point).collect()).unwrap_or_default()
}

fn matrix(name: &str, rows: Rows, unit: Option<Unit>) -> Result<Matrix, Error> {
    let shape = (rows.len(), rows.first().map_or(0, Vec::len));
    if let Some(row) = rows.iter().position(|row| row.len() != shape.1) {
        let cause =
            format!("there are {} values, and {} in the first row", rows[row].len(), shape.1);
        return Err(Error::at(format_args!("{name}, row {}", row + 1), cause));
    }
    limits::within(name, shape.0 * shape.1, limits::CELLS, "cells")?;
    let values =
        Array2::from_shape_fn(shape, |(row, column)| rows[row][column].unwrap_or(f64::NAN));
    let (values, places) = (Arc::new(values), Default::default());
    Ok(Matrix { name: name.into(), values, unit, places, is_directed: false })
}
