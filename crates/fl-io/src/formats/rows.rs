//! Cells kept row by row as text, as text files and sheets deliver them.

use std::ops::Range;

use crate::number::Exact;
use crate::{Error, limits};

/// About how many bytes a cell takes.
pub(super) const CELL_BYTES: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    /// Whether the file stores it as a number, so that no locale is in question.
    pub(crate) is_number: bool,
}

impl<'a> Cell<'a> {
    pub(super) fn text(text: &'a str) -> Self {
        Self { text, is_number: false }
    }

    pub(super) fn number(text: &'a str) -> Self {
        Self { text, is_number: true }
    }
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
pub(super) struct Rows {
    pub(super) name: String,
    text: String,
    /// Both begin with a sentinel, so that each item starts where the one before it ends.
    cells: Vec<Stored>,
    rows: Vec<Row>,
    /// The file's lines that come before these rows and are not counted in their numbers.
    pub(super) lines_before: usize,
}

impl Rows {
    pub(super) fn new(name: &str) -> Self {
        let (cells, rows) =
            (vec![Stored { end: 0, tag: 0 }], vec![Row { end: 1, number: 0, width: 0 }]);
        Self { name: name.into(), text: String::new(), cells, rows, lines_before: 0 }
    }

    /// Makes room for about this much text, in cells of a usual length.
    pub(super) fn reserve(&mut self, bytes: usize) {
        self.text.reserve(bytes);
        self.cells.reserve(bytes / CELL_BYTES);
    }

    /// Adds a cell to the right of those in the current row.
    #[inline(always)]
    pub(super) fn push(&mut self, column: usize, cell: Cell) -> Result<(), Error> {
        let text = trimmed(cell.text);
        if text.is_empty() {
            return Ok(());
        }
        let bytes = self.text.len() + text.len();
        limits::within(&self.name, column + 1, limits::COLUMNS, "columns")?;
        limits::within(&self.name, self.cells.len(), limits::CELLS, "cells")?;
        limits::within(&self.name, bytes, limits::FILE_BYTES as usize, "bytes of text")?;
        self.text.push_str(text);
        let tag = 2 * column as u32 + u32::from(cell.is_number);
        self.cells.push(Stored { end: bytes as u32, tag });
        Ok(())
    }

    /// Adds a number, unless it is NaN.
    pub(super) fn push_number(&mut self, column: usize, value: f64) -> Result<(), Error> {
        if value.is_nan() {
            Ok(())
        } else {
            Exact(value).spelled(|text| self.push(column, Cell::number(text)))
        }
    }

    /// Ends the row that the file knows as `number`, and which has `width` cells, filled or not.
    pub(super) fn end_row(&mut self, number: usize, width: usize) -> Result<(), Error> {
        let end = self.cells.len() as u32;
        if end > self.rows[self.len()].end {
            limits::within(&self.name, self.rows.len(), limits::ROWS, "rows")?;
            self.rows.push(Row { end, number: number as u32, width: width as u32 });
        }
        Ok(())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.rows.len() - 1
    }

    pub(super) fn cell_count(&self) -> usize {
        self.cells.len() - 1
    }

    pub(super) fn text_bytes(&self) -> u64 {
        self.text.len() as u64
    }

    #[inline]
    pub(super) fn width(&self, row: usize) -> usize {
        self.rows[row + 1].width as usize
    }

    pub(super) fn number(&self, row: usize) -> usize {
        self.lines_before + self.rows[row + 1].number as usize
    }

    /// Where a row's cells are, for [`stored`](Self::stored).
    #[inline]
    pub(super) fn span(&self, row: usize) -> Range<usize> {
        self.rows[row].end as usize..self.rows[row + 1].end as usize
    }

    #[inline]
    pub(super) fn stored(&self, at: usize) -> (usize, Cell<'_>) {
        let Stored { end, tag } = self.cells[at];
        let text = &self.text[self.cells[at - 1].end as usize..end as usize];
        (tag as usize / 2, Cell { text, is_number: tag % 2 == 1 })
    }

    #[inline(always)]
    pub(super) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let span = self.span(row);
        let (cells, column_of) = (&self.cells[span.clone()], |cell: &Stored| cell.tag as usize / 2);
        let found = match cells.get(column) {
            Some(cell) if column_of(cell) == column => Ok(column),
            _ => cells.binary_search_by_key(&column, column_of),
        };
        found.map_or(Cell::default(), |at| self.stored(span.start + at).1)
    }
}

/// Without the spaces around it, invisible ones included.
#[inline]
pub(super) fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace()
                || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
        }),
    }
}
