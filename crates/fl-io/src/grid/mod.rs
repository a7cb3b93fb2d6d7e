//! The cells of a text file, a sheet or a GeoJSON layer, before any meaning is given to them.

mod centroid;
mod delimited;
mod geojson;
mod source;
mod workbook;

use std::fmt::Display;

use crate::{Error, limits};
pub(crate) use source::{Contents, load};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Delimited(u8),
    Sheet,
    /// Columns 0 and 1 hold each feature's point.
    Features {
        is_geographic: bool,
    },
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    /// Whether the file stores it as a number, so that no locale is in question.
    pub(crate) is_number: bool,
}

#[derive(Clone, Copy)]
struct Stored {
    end: u32,
    /// The column, doubled, plus one for a number.
    tag: u32,
}

#[derive(Clone, Copy)]
struct Row {
    end: u32,
    number: u32,
    width: u32,
}

/// Only filled cells and rows are kept, so a far-off cell costs no more than a near one.
pub(crate) struct Grid {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    /// Headings that are not a row of the file.
    pub(crate) headings: Option<Vec<String>>,
    text: String,
    /// Both begin with a sentinel, so that each item starts where the one before it ends.
    cells: Vec<Stored>,
    rows: Vec<Row>,
}

impl Grid {
    fn new(name: &str, origin: Origin) -> Self {
        let (cells, rows) =
            (vec![Stored { end: 0, tag: 0 }], vec![Row { end: 1, number: 0, width: 0 }]);
        Self { name: name.into(), origin, headings: None, text: String::new(), cells, rows }
    }

    /// Adds a cell to the right of those in the current row.
    #[inline]
    fn push(&mut self, column: usize, cell: Cell) -> Result<(), Error> {
        let text = trimmed(cell.text);
        if text.is_empty() {
            return Ok(());
        }
        self.within(column + 1, limits::COLUMNS, "columns")?;
        self.within(self.cells.len(), limits::CELLS, "cells")?;
        self.within(self.text.len() + text.len(), limits::FILE_BYTES as usize, "bytes of text")?;
        self.text.push_str(text);
        let tag = 2 * column as u32 + u32::from(cell.is_number);
        self.cells.push(Stored { end: self.text.len() as u32, tag });
        Ok(())
    }

    /// Ends the row that the file knows as `number`, and which has `width` cells, filled or not.
    fn end_row(&mut self, number: usize, width: usize) -> Result<(), Error> {
        let end = self.cells.len() as u32;
        if end > self.rows[self.len()].end {
            self.within(self.rows.len(), limits::ROWS, "rows")?;
            self.rows.push(Row { end, number: number as u32, width: width as u32 });
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn within(&self, count: usize, limit: usize, unit: &str) -> Result<(), Error> {
        if count > limit {
            return Err(self.error(format_args!("the table is past the limit of {limit} {unit}")));
        }
        Ok(())
    }

    /// The number of rows that are not blank.
    pub(crate) fn len(&self) -> usize {
        self.rows.len() - 1
    }

    /// The number of cells that the row was written with, filled or not.
    pub(crate) fn width(&self, row: usize) -> usize {
        self.rows[row + 1].width as usize
    }

    #[inline]
    fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.rows[row].end as usize..self.rows[row + 1].end as usize
    }

    #[inline]
    fn stored(&self, at: usize) -> (usize, Cell<'_>) {
        let Stored { end, tag } = self.cells[at];
        let text = &self.text[self.cells[at - 1].end as usize..end as usize];
        (tag as usize / 2, Cell { text, is_number: tag % 2 == 1 })
    }

    /// The filled cells of a row with their columns, from left to right. There is at least one.
    pub(crate) fn filled(
        &self,
        row: usize,
    ) -> impl DoubleEndedIterator<Item = (usize, Cell<'_>)> + ExactSizeIterator + Clone {
        self.span(row).map(|at| self.stored(at))
    }

    #[inline]
    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let span = self.span(row);
        let (cells, column_of) = (&self.cells[span.clone()], |cell: &Stored| cell.tag as usize / 2);
        let found = match cells.get(column) {
            Some(cell) if column_of(cell) == column => Ok(column),
            _ => cells.binary_search_by_key(&column, column_of),
        };
        found.map_or(Cell::default(), |at| self.stored(span.start + at).1)
    }

    /// "line 7", "row 7" or "feature 7".
    pub(crate) fn label(&self, row: usize) -> String {
        let unit = match self.origin {
            Origin::Delimited(_) => "line",
            Origin::Sheet => "row",
            Origin::Features { .. } => "feature",
        };
        format!("{unit} {}", self.rows[row + 1].number)
    }

    pub(crate) fn place(&self, row: usize) -> String {
        format!("{}, {}", self.name, self.label(row))
    }

    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::at(&self.name, cause)
    }
}

/// Without the spaces around it, invisible ones included.
#[inline]
pub(crate) fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace()
                || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
        }),
    }
}
