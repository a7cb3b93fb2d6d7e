//! The cells of a table, whatever its format, before any meaning is given to them.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use fl_core::Point;

use super::rows::{Cell, Rows};
use super::typed::Typed;
use crate::geometry::{Crs, Lying, Shapes};
use crate::{Error, limits};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Delimited(u8),
    Sheet,
    Features,
    /// A data frame or a database's table.
    Records,
    /// Its cells that hold something, or squares of them.
    Raster {
        is_summed: bool,
    },
}

/// The points that stand for a layer's shapes.
pub(crate) struct Geometry {
    /// The columns of their x and y.
    pub(crate) columns: [usize; 2],
    /// The system that the file names.
    pub(crate) crs: Option<Crs>,
    /// Whether the format has degrees where no system is named, as GeoJSON does.
    pub(crate) implies_degrees: bool,
    /// Whether any shape is more than a point.
    pub(crate) has_shapes: bool,
    pub(crate) shapes: Shapes,
}

/// The cells of a raster, or the squares that they were summed into.
pub(crate) struct Lattice {
    /// The width and the height, in the raster's unit. A square's are in degrees of latitude.
    pub(crate) size: [f64; 2],
    /// The middle of each square; empty for cells.
    pub(crate) centres: Vec<Point>,
    /// The zone of each square's cells, if they were summed zone by zone.
    pub(crate) zones: Vec<Lying>,
}

enum Store {
    /// Runs of rows, one for each thread that read them.
    Rows(Vec<Rows>),
    Columns(Vec<Arc<Typed>>),
}

pub(crate) struct Grid {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    /// Headings that are not a row of the file.
    pub(crate) headings: Option<Vec<String>>,
    pub(crate) geometry: Option<Geometry>,
    pub(crate) lattice: Option<Lattice>,
    /// The first row's number, and the columns, of each area that is merged over several rows.
    pub(crate) merged: Vec<(usize, Range<usize>)>,
    pub(crate) lacks_last_line_end: bool,
    /// Whether it was handed over in memory, and is no file.
    pub(crate) is_frame: bool,
    /// A frame's own ids for its rows.
    pub(super) index: Option<Arc<Typed>>,
    store: Store,
    len: usize,
}

impl Grid {
    fn new(name: String, origin: Origin, store: Store, len: usize) -> Self {
        Self {
            name,
            origin,
            headings: None,
            geometry: None,
            lattice: None,
            merged: Vec::new(),
            lacks_last_line_end: false,
            is_frame: false,
            index: None,
            store,
            len,
        }
    }

    pub(super) fn of_rows(rows: Rows, origin: Origin) -> Self {
        let (name, len) = (rows.name.clone(), rows.len());
        Self::new(name, origin, Store::Rows(vec![rows]), len)
    }

    pub(super) fn of_runs(name: &str, runs: Vec<Rows>, origin: Origin) -> Result<Self, Error> {
        let len = runs.iter().map(Rows::len).sum();
        limits::within(name, len, limits::ROWS, "rows")?;
        limits::within(name, runs.iter().map(Rows::cell_count).sum(), limits::CELLS, "cells")?;
        Ok(Self::new(name.into(), origin, Store::Rows(runs), len))
    }

    /// The columns must be equally long.
    pub(super) fn of_columns(name: &str, headings: Vec<String>, columns: Vec<Arc<Typed>>) -> Self {
        let len = columns.first().map_or(0, |column| column.len());
        let grid = Self::new(name.into(), Origin::Records, Store::Columns(columns), len);
        Self { headings: Some(headings), ..grid }
    }

    /// The number of rows. Blank ones count only among typed columns.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The run that holds a row, and the row's position in it.
    #[inline]
    fn run(&self, mut row: usize) -> Option<(&Rows, usize)> {
        let Store::Rows(runs) = &self.store else { return None };
        for run in runs {
            if row < run.len() {
                return Some((run, row));
            }
            row -= run.len();
        }
        None
    }

    #[inline]
    fn typed(&self) -> &[Arc<Typed>] {
        match &self.store {
            Store::Columns(columns) => columns,
            Store::Rows(_) => &[],
        }
    }

    /// The number of cells that a line of text was written with, filled or not; else 0.
    #[inline]
    pub(crate) fn width(&self, row: usize) -> usize {
        self.run(row).map_or(0, |(run, row)| run.width(row))
    }

    #[inline]
    pub(crate) fn is_blank(&self, row: usize) -> bool {
        matches!(&self.store, Store::Columns(columns) if columns.iter().all(|column| column.is_empty(row)))
    }

    /// The filled cells of a row with their columns, from left to right.
    #[inline]
    pub(crate) fn filled(
        &self,
        row: usize,
    ) -> impl DoubleEndedIterator<Item = (usize, Cell<'_>)> + Clone {
        let run = self.run(row);
        let span = run.map_or(0..self.typed().len(), |(run, row)| run.span(row));
        let stored = move |at| match run {
            Some((run, _)) => run.stored(at),
            None => (at, self.typed()[at].cell(row)),
        };
        span.map(stored).filter(|(_, cell)| !cell.text.is_empty())
    }

    #[inline(always)]
    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        match self.run(row) {
            Some((run, row)) => run.cell(row, column),
            None => self.typed().get(column).map_or(Cell::default(), |cells| cells.cell(row)),
        }
    }

    /// The cell's value, with no text in between, if its column holds nothing but numbers.
    #[inline]
    pub(crate) fn number(&self, row: usize, column: usize) -> Option<f64> {
        self.typed().get(column)?.number(row)
    }

    /// Whether the column's type is a length of time.
    pub(crate) fn holds_minutes(&self, column: usize) -> bool {
        self.typed().get(column).is_some_and(|cells| cells.holds_minutes())
    }

    pub(crate) fn holds_integers(&self, column: usize) -> bool {
        self.typed().get(column).is_some_and(|cells| cells.holds_integers())
    }

    /// For a typed column, each row's key. Cells with the same key have the same text.
    pub(crate) fn keys(&self, column: usize) -> Option<impl Fn(usize) -> u64> {
        let cells = self.typed().get(column)?;
        Some(|row| cells.key(row))
    }

    /// A row's id in the index of a frame that has one.
    pub(crate) fn indexed(&self, row: usize) -> Option<&str> {
        self.index.as_ref().filter(|_| row < self.len).map(|ids| ids.cell(row).text)
    }

    /// "line 7", "row 7" or "feature 7".
    pub(crate) fn label(&self, row: usize) -> String {
        let unit = match self.origin {
            Origin::Delimited(_) => "line",
            Origin::Sheet | Origin::Records => "row",
            Origin::Features => "feature",
            Origin::Raster { .. } => "cell",
        };
        format!("{unit} {}", self.row_number(row))
    }

    /// The number by which the file knows a row.
    pub(crate) fn row_number(&self, row: usize) -> usize {
        self.run(row).map_or(row + 1, |(run, row)| run.number(row))
    }

    pub(crate) fn place(&self, row: usize) -> String {
        format!("{}, {}", self.name, self.label(row))
    }

    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::at(&self.name, cause)
    }
}
