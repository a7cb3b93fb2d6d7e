//! Tables that are already in memory.

use std::fmt;
use std::sync::Arc;

use fl_core::Point;
use fl_core::ndarray::Array2;

use super::contents::{Contents, Matrix};
use super::grid::{Geometry, Grid};
use super::rows::trimmed;
use super::typed::{NO_INTEGER, Strings, Typed, Values};
use crate::error::quoted;
use crate::geometry::{Centroid, Crs, NOWHERE, well_known};
use crate::{Error, Unit, limits};

/// One column of a [`Frame`]. `None` is an empty cell. A clone shares the cells.
#[derive(Clone)]
pub struct Column(Cells);

#[derive(Clone)]
enum Cells {
    Typed(Arc<Typed>),
    Points(Arc<[Point]>),
    /// Well-known binary, with no bytes for an empty cell.
    Shapes(Arc<[Box<[u8]>]>),
}

impl Column {
    pub(super) fn of(values: Values) -> Self {
        Self(Cells::Typed(Arc::new(Typed::new(values))))
    }

    /// Numbers, with NaN for an empty cell.
    pub fn numbers(values: impl Into<Vec<f64>>) -> Self {
        Self::of(Values::Numbers(values.into()))
    }

    /// Lengths of time, in minutes, with NaN for an empty cell.
    pub fn minutes(values: impl Into<Vec<f64>>) -> Self {
        Self::of(Values::Minutes(values.into()))
    }

    /// Whole numbers, which keep all their digits as ids.
    pub fn integers(values: impl IntoIterator<Item = Option<i64>>) -> Self {
        Self::of(Values::Integers(
            values.into_iter().map(|value| value.unwrap_or(NO_INTEGER)).collect(),
        ))
    }

    /// Text, which is read as a file's would be: it may hold numbers, durations or WKT.
    pub fn texts(values: impl IntoIterator<Item = Option<impl AsRef<str>>>) -> Self {
        let mut strings = Strings::default();
        let codes = values
            .into_iter()
            .map(|text| text.map_or(u32::MAX, |text| strings.push(text.as_ref())));
        let codes = codes.collect();
        Self::of(Values::Texts(strings, codes))
    }

    /// Text as positions among `categories`. A position past their end is an empty cell.
    pub fn categories(
        categories: impl IntoIterator<Item = impl AsRef<str>>,
        positions: impl IntoIterator<Item = Option<u32>>,
    ) -> Self {
        let mut strings = Strings::default();
        for category in categories {
            strings.push(category.as_ref());
        }
        let codes = positions.into_iter().map(|position| position.unwrap_or(u32::MAX));
        Self::of(Values::Texts(strings, codes.collect()))
    }

    /// Yes and no.
    pub fn booleans(values: impl IntoIterator<Item = Option<bool>>) -> Self {
        Self::categories(["false", "true"], values.into_iter().map(|value| value.map(u32::from)))
    }

    /// The rows' places, in the frame's [system](Frame::with_crs).
    pub fn points(points: impl IntoIterator<Item = Option<Point>>) -> Self {
        Self(Cells::Points(points.into_iter().map(|point| point.unwrap_or(NOWHERE)).collect()))
    }

    /// The rows' shapes as well-known binary, in the frame's [system](Frame::with_crs). Each
    /// stands at its centroid.
    pub fn wkb(shapes: impl IntoIterator<Item = Option<impl AsRef<[u8]>>>) -> Self {
        let owned = shapes
            .into_iter()
            .map(|shape| shape.map_or_else(Box::default, |bytes| bytes.as_ref().into()));
        Self(Cells::Shapes(owned.collect()))
    }

    fn len(&self) -> usize {
        match &self.0 {
            Cells::Typed(cells) => cells.len(),
            Cells::Points(points) => points.len(),
            Cells::Shapes(shapes) => shapes.len(),
        }
    }

    fn shares_cells_with(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Cells::Typed(one), Cells::Typed(other)) => Arc::ptr_eq(one, other),
            (Cells::Points(one), Cells::Points(other)) => Arc::ptr_eq(one, other),
            (Cells::Shapes(one), Cells::Shapes(other)) => Arc::ptr_eq(one, other),
            _ => false,
        }
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Column of {} cells", self.len())
    }
}

/// A table in memory, which [`Tables::with_frame`](crate::Tables::with_frame) lets stand where a
/// file would. Its headings are understood as a file's are.
///
/// A clone shares the cells, and frames are equal only if they share theirs.
///
/// ```
/// use fl_core::ndarray::array;
/// use fl_io::{Column, Frame, Options, Tables, read_tables};
///
/// let towns = Frame::default()
///     .with_column("name", Column::texts([Some("Lugo"), Some("Soria")]))
///     .with_column("population", Column::numbers([98.0, 40.0]));
/// let tables = Tables::default()
///     .with_frame("towns", towns)
///     .with_frame("km", Frame::matrix(array![[0.0, 510.0]]))
///     .with_clients("towns")
///     .with_costs("km");
/// let input = read_tables(&tables, &Options::default())?;
/// assert_eq!(input.problem().cost(0, 1), Some(40.0 * 510.0));
/// # Ok::<(), fl_io::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Frame {
    columns: Vec<(String, Column)>,
    crs: Option<String>,
    index: Option<Column>,
    matrix: Option<Arc<Array2<f64>>>,
    unit: Option<Unit>,
    json: Option<Arc<str>>,
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        let mut columns = self.columns.iter().zip(&other.columns);
        let indexes = self.index.as_ref().zip(other.index.as_ref());
        self.crs == other.crs
            && self.json == other.json
            && self.unit == other.unit
            && self.index.is_some() == other.index.is_some()
            && indexes.is_none_or(|(one, other)| one.shares_cells_with(other))
            && self.matrix.as_ref().map(Arc::as_ptr) == other.matrix.as_ref().map(Arc::as_ptr)
            && self.columns.len() == other.columns.len()
            && columns.all(|(one, other)| one.0 == other.0 && one.1.shares_cells_with(&other.1))
    }
}

impl Eq for Frame {}

impl Frame {
    /// Costs or prizes with no ids: a row for each site and a column for each client, in their
    /// tables' order. NaN and infinity mark a pair that is not allowed.
    pub fn matrix(values: Array2<f64>) -> Self {
        Self { matrix: Some(Arc::new(values)), ..Self::default() }
    }

    /// What the figures of a [`matrix`](Self::matrix) are counted in.
    pub fn with_unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// What a `.json` file would hold: a plan, or GeoJSON.
    pub fn json(text: impl Into<Arc<str>>) -> Self {
        Self { json: Some(text.into()), ..Self::default() }
    }

    /// The ids of sites or clients where no column holds any, in place of numbers from 1. They
    /// must be distinct.
    pub fn with_index(self, index: Column) -> Self {
        Self { index: Some(index), ..self }
    }

    /// Adds a column on the right. Of several with points or shapes, the first places the rows.
    pub fn with_column(mut self, heading: impl Into<String>, column: Column) -> Self {
        self.columns.push((heading.into(), column));
        self
    }

    /// The system of the points or shapes: a code such as `EPSG:27700`, WKT, or PROJJSON.
    pub fn with_crs(self, crs: impl Into<String>) -> Self {
        Self { crs: Some(crs.into()), ..self }
    }

    pub(super) fn contents(&self, name: &str) -> Result<Contents, Error> {
        if let Some(text) = &self.json {
            return Ok(Contents::Json { name: name.into(), text: text.to_string() });
        }
        let Some(values) = self.matrix.clone() else {
            let mut grid = self.grid(name)?;
            grid.is_frame = true;
            return Ok(grid.into());
        };
        if !self.columns.is_empty() {
            return Err(Error::at(name, "a matrix cannot have named columns too"));
        }
        let (unit, places) = (self.unit, Default::default());
        Ok(Contents::Matrix(Matrix { name: name.into(), values, unit, places, is_directed: true }))
    }

    pub(super) fn grid(&self, name: &str) -> Result<Grid, Error> {
        self.refuse_misshapen(name)?;
        let (mut headings, mut columns, mut placing) = (Vec::new(), Vec::new(), None);
        for (heading, Column(cells)) in &self.columns {
            if let Cells::Typed(cells) = cells {
                headings.push(trimmed(heading).to_owned());
                columns.push(Arc::clone(cells));
            } else {
                placing.get_or_insert((heading, cells));
            }
        }
        let mut geometry = None;
        if let Some((heading, cells)) = placing {
            let (points, found) = self.points(name, cells, columns.len())?;
            for axis in [|at: &Point| at.x, |at: &Point| at.y] {
                headings.push(heading.clone());
                columns
                    .push(Arc::new(Typed::new(Values::Numbers(points.iter().map(axis).collect()))));
            }
            geometry = Some(found);
        }
        let mut grid = Grid::of_columns(name, headings, columns);
        grid.geometry = geometry;
        grid.index = match &self.index {
            None => None,
            Some(Column(Cells::Typed(ids))) if ids.len() == grid.len() => Some(Arc::clone(ids)),
            Some(_) => return Err(grid.error("the index does not have an id for each row")),
        };
        Ok(grid)
    }

    fn refuse_misshapen(&self, name: &str) -> Result<(), Error> {
        let rows = self.columns.first().map_or(0, |(_, column)| column.len());
        limits::within(name, rows, limits::ROWS, "rows")?;
        limits::within(name, self.columns.len(), limits::COLUMNS, "columns")?;
        limits::within(name, rows * self.columns.len(), limits::CELLS, "cells")?;
        let Some((heading, column)) = self.columns.iter().find(|(_, column)| column.len() != rows)
        else {
            return Ok(());
        };
        let (heading, cells) = (quoted(heading), column.len());
        Err(Error::at(
            name,
            format_args!("the column {heading} has {cells} cells, and the first has {rows}"),
        ))
    }

    /// The rows' points, and how to find them once they are the columns from `first` on.
    fn points(
        &self,
        name: &str,
        cells: &Cells,
        first: usize,
    ) -> Result<(Vec<Point>, Geometry), Error> {
        let (mut points, shapes) = match cells {
            Cells::Points(points) => (points.to_vec(), &[][..]),
            Cells::Shapes(shapes) => (Vec::new(), &shapes[..]),
            Cells::Typed(_) => (Vec::new(), &[][..]),
        };
        let srid = || shapes.iter().find_map(|bytes| well_known::srid_of_binary(bytes));
        let crs = self.crs.as_deref().map(Crs::new).or_else(|| srid().map(Crs::from_code));
        let mut centroid = Centroid::new(crs.as_ref().is_some_and(|crs| !crs.is_geographic()));
        for (row, bytes) in (1..).zip(shapes) {
            points.push(well_known::point_of_binary(bytes, &mut centroid).map_err(|cause| {
                Error::at(
                    format_args!("{name}, row {row}"),
                    format_args!("the geometry is not WKB: {cause}"),
                )
            })?);
        }
        let has_shapes = centroid.has_seen_shapes();
        Ok((
            points,
            Geometry {
                columns: [first, first + 1],
                crs,
                implies_degrees: false,
                has_shapes,
                shapes: centroid.into_shapes(),
            },
        ))
    }
}
