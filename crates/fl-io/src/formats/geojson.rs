//! A GeoJSON layer as a table: a row per feature, with its point and then its properties.

use std::borrow::Cow;
use std::fmt;

use fl_core::Point;
use foldhash::{HashMap, HashMapExt};
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::grid::{Geometry, Grid, Origin};
use super::rows::{CELL_BYTES, Cell, Rows, trimmed};
use crate::error::quoted;
use crate::geometry::{Centroid, Crs};
use crate::{Error, json, parallel};

/// The columns that come before the properties.
const OWN_HEADINGS: [&str; 3] = ["geometry", "geometry", "feature id"];
const ID_COLUMN: usize = OWN_HEADINGS.len() - 1;

/// Features are parsed this many at a time, so that all are never in memory together.
const BATCH: usize = 8192;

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
    geometry: Option<Shape<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a geometry")]
struct Shape<'a> {
    #[serde(rename = "type", borrow)]
    kind: Cow<'a, str>,
    coordinates: Option<&'a RawValue>,
    #[serde(default)]
    geometries: Vec<Shape<'a>>,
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

/// The properties met so far, each with its column.
struct Headings<'a> {
    names: Vec<String>,
    columns: HashMap<Cow<'a, str>, usize>,
}

impl<'a> Headings<'a> {
    /// A feature's id and properties with their columns, from left to right.
    fn cells(&mut self, feature: Feature<'a>) -> Result<Vec<(usize, &'a RawValue)>, String> {
        let mut cells = Vec::from_iter(feature.id.map(|id| (ID_COLUMN, id)));
        for (key, value) in feature.properties.into_iter().flat_map(|properties| properties.0) {
            let column = *self.columns.entry(json::text_of(key)).or_insert_with_key(|key| {
                self.names.push(trimmed(key).into());
                self.names.len() - 1
            });
            cells.push((column, value));
        }
        cells.sort_by_key(|&(column, _)| column);
        match cells.windows(2).find(|two| two[0].0 == two[1].0) {
            Some(two) => {
                Err(format!("the property {} is given twice", quoted(&self.names[two[0].0])))
            }
            None => Ok(cells),
        }
    }
}

pub(super) fn read(name: &str, text: &str) -> Result<Grid, Error> {
    let collection: Collection = json::parse(name, text, "a GeoJSON FeatureCollection")?;
    let crs = declared_crs(&collection.crs["properties"]);
    let mut centroid = Centroid::new(crs.as_ref().is_some_and(|crs| !crs.is_geographic()));
    let (mut rows, threads) = (Rows::new(name), parallel::threads_for(text.len() / CELL_BYTES));
    let mut headings =
        Headings { names: OWN_HEADINGS.map(String::from).into(), columns: HashMap::new() };
    let features = collection.features.chunks(BATCH).flat_map(|batch| {
        let share = batch.len().div_ceil(threads);
        let parse = |share: &[_]| Vec::from_iter(share.iter().copied().map(parsed::<Feature>));
        parallel::map(batch.chunks(share), parse).into_iter().flatten()
    });
    for (number, feature) in (1..).zip(features) {
        let fault = |cause: String| Error::at(format_args!("{name}, feature {number}"), cause);
        let feature = feature.map_err(fault)?;
        feature.geometry.iter().try_for_each(|shape| add(shape, &mut centroid)).map_err(fault)?;
        let Point { x, y } = centroid.finish();
        rows.push_number(0, x)?;
        rows.push_number(1, y)?;
        for (column, value) in headings.cells(feature).map_err(fault)? {
            let is_number = value.get().starts_with(|c: char| c == '-' || c.is_ascii_digit());
            rows.push(column, Cell { text: &json::text_of(value), is_number })?;
        }
        rows.end_row(number, 0)?;
        if rows.len() < number {
            return Err(fault("there is neither a geometry nor a property".into()));
        }
    }
    if (0..rows.len()).all(|row| rows.cell(row, ID_COLUMN).text.is_empty()) {
        headings.names[ID_COLUMN].clear();
    }
    let (mut grid, has_shapes) =
        (Grid::of_rows(rows, Origin::Features), centroid.has_seen_shapes());
    grid.headings = Some(headings.names);
    grid.geometry = Some(Geometry {
        columns: [0, 1],
        crs,
        implies_degrees: true,
        has_shapes,
        shapes: centroid.into_shapes(),
    });
    Ok(grid)
}

/// The standard has dropped the member `crs`, but GIS programs still write it.
fn declared_crs(properties: &Value) -> Option<Crs> {
    let code = || Some(Crs::from_code(properties["code"].as_u64()?.try_into().ok()?));
    properties["name"].as_str().map(Crs::new).or_else(code)
}

fn parsed<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T, String> {
    serde_json::from_str(raw.get()).map_err(|error| json::cause(&error))
}

/// Two coordinates, and perhaps a height.
#[derive(Deserialize)]
#[serde(try_from = "Vec<f64>")]
struct Position(Point);

impl TryFrom<Vec<f64>> for Position {
    type Error = &'static str;

    fn try_from(coordinates: Vec<f64>) -> Result<Self, Self::Error> {
        let &[x, y] = coordinates.first_chunk().ok_or("the geometry lacks a coordinate")?;
        Ok(Self(Point::new(x, y)))
    }
}

type Path = Vec<Position>;

fn vertices(path: Path) -> impl Iterator<Item = Point> {
    path.into_iter().map(|position| position.0)
}

fn add(shape: &Shape, centroid: &mut Centroid) -> Result<(), String> {
    shape.geometries.iter().try_for_each(|part| add(part, centroid))?;
    // An empty shape is brackets with no number in them.
    let Some(raw) = shape.coordinates.filter(|raw| raw.get().contains(char::is_numeric)) else {
        return Ok(());
    };
    let mut add_polygon = |rings: Vec<Path>| {
        (0..).zip(rings).for_each(|(index, ring)| centroid.add_ring(vertices(ring), index > 0));
    };
    match shape.kind.to_ascii_lowercase().as_str() {
        "polygon" => add_polygon(parsed(raw)?),
        "multipolygon" => parsed::<Vec<_>>(raw)?.into_iter().for_each(add_polygon),
        "point" => centroid.add_point(parsed::<Position>(raw)?.0),
        "multipoint" => vertices(parsed(raw)?).for_each(|point| centroid.add_point(point)),
        "linestring" => centroid.add_line(vertices(parsed(raw)?)),
        "multilinestring" => {
            parsed::<Vec<Path>>(raw)?
                .into_iter()
                .for_each(|line| centroid.add_line(vertices(line)));
        }
        _ => return Err(format!("{} is not a kind of geometry", quoted(&shape.kind))),
    }
    Ok(())
}
