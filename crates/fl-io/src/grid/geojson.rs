//! A GeoJSON layer as a table: a row per feature, with its point and then its properties.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::centroid::{Polygon, centroid};
use super::{Cell, Grid, Origin, trimmed};
use crate::error::quoted;
use crate::number::Exact;
use crate::{Error, Note, json};

/// The columns that come before the properties.
const OWN_HEADINGS: [&str; 3] = ["geometry", "geometry", "feature id"];

/// Names and EPSG codes of the usual systems of longitude and latitude.
const GEOGRAPHIC: [&str; 10] =
    ["CRS84", "CRS83", "4326", "4269", "4258", "4283", "4617", "4674", "6668", "7844"];

#[derive(Deserialize)]
#[serde(expecting = "a FeatureCollection")]
struct Collection<'a> {
    #[serde(borrow)]
    features: Vec<&'a RawValue>,
    #[serde(default)]
    crs: Value,
}

#[derive(Deserialize)]
#[serde(expecting = "a feature")]
struct Feature<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    properties: Option<Properties<'a>>,
    geometry: Option<Geometry<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a geometry")]
struct Geometry<'a> {
    #[serde(rename = "type", borrow)]
    kind: Cow<'a, str>,
    coordinates: Option<&'a RawValue>,
}

/// Kept raw and in order, so that a number used as an id stays as typed.
struct Properties<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'de: 'a, 'a> Deserialize<'de> for Properties<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Properties(Vec::new()))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Properties<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

pub(super) fn read(name: &str, text: &str, notes: &mut Vec<Note>) -> Result<Grid, Error> {
    let collection: Collection = json::parse(name, text, "a GeoJSON FeatureCollection")?;
    let system = collection.crs["properties"]["name"].as_str();
    let projection = system
        .filter(|system| !GEOGRAPHIC.contains(&system.rsplit([':', '/']).next().unwrap_or("")));
    if let Some(system) = projection {
        notes.push(Note::warning(format!(
            "{name}: coordinates in {} are read as x and y on a plane, in their own unit",
            quoted(system)
        )));
    }
    let is_geographic = projection.is_none();
    let mut grid = Grid::new(name, Origin::Features { is_geographic });
    let mut headings = OWN_HEADINGS.map(String::from).to_vec();
    let (mut columns, mut values) = (HashMap::new(), Vec::new());
    for (number, raw) in (1..).zip(collection.features) {
        let fault = |cause: String| Error::at(format_args!("{name}, feature {number}"), cause);
        let feature: Feature = parsed(raw).map_err(fault)?;
        if let Some(geometry) = feature.geometry {
            for (column, value) in
                point(&geometry, is_geographic).map_err(fault)?.into_iter().enumerate()
            {
                grid.push(column, Cell { text: &Exact(value).to_string(), is_number: true })?;
            }
        }
        values.clear();
        values.extend(feature.id.map(|id| (OWN_HEADINGS.len() - 1, id)));
        for (key, value) in feature.properties.into_iter().flat_map(|properties| properties.0) {
            let column = *columns.entry(json::text_of(key)).or_insert_with_key(|key| {
                headings.push(trimmed(key).into());
                headings.len() - 1
            });
            values.push((column, value));
        }
        values.sort_by_key(|&(column, _)| column);
        if let Some(two) = values.windows(2).find(|two| two[0].0 == two[1].0) {
            return Err(fault(format!(
                "the property {} is given twice",
                quoted(&headings[two[0].0])
            )));
        }
        for &(column, value) in &values {
            let is_number = value.get().starts_with(|c: char| c == '-' || c.is_ascii_digit());
            grid.push(column, Cell { text: &json::text_of(value), is_number })?;
        }
        grid.end_row(number, 0)?;
        if grid.len() < number {
            return Err(fault("there is neither a geometry nor a property".into()));
        }
    }
    if (0..grid.len()).all(|row| grid.cell(row, OWN_HEADINGS.len() - 1).text.is_empty()) {
        headings[OWN_HEADINGS.len() - 1].clear();
    }
    grid.headings = Some(headings);
    Ok(grid)
}

fn parsed<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T, String> {
    serde_json::from_str(raw.get()).map_err(|error| json::cause(&error))
}

fn point(geometry: &Geometry, is_geographic: bool) -> Result<[f64; 2], String> {
    let raw = || geometry.coordinates.ok_or("the geometry has no coordinates");
    let position = |position: &[f64]| position.first_chunk::<2>().copied();
    let found = match geometry.kind.to_ascii_lowercase().as_str() {
        "point" => position(&parsed::<Vec<f64>>(raw()?)?),
        "multipoint" => match parsed::<Vec<Vec<f64>>>(raw()?)?.as_slice() {
            [only] => position(only),
            _ => return Err("a MultiPoint must hold one point; make a feature of each".into()),
        },
        "polygon" => centroid(&[parsed::<Polygon>(raw()?)?], is_geographic),
        "multipolygon" => centroid(&parsed::<Vec<Polygon>>(raw()?)?, is_geographic),
        _ => return Err(format!("a {} is neither a point nor a polygon", quoted(&geometry.kind))),
    };
    found.ok_or_else(|| "the geometry lacks a coordinate".into())
}
