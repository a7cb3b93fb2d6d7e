//! A grid with its header found: named columns, and rows of data.

mod columns;
mod figures;
mod header;
pub(crate) mod headings;
mod numeral;

use std::fmt::Display;

use crate::error::quoted;
use crate::grid::{Cell, Grid, Origin};
use crate::{Error, Note};
pub(crate) use columns::{Columns, Named};
pub(crate) use figures::{Figures, Kind};
pub(crate) use header::{header_of_list, header_of_matrix};
pub use numeral::DecimalMark;
pub(crate) use numeral::is_numeral;

pub(crate) struct Table {
    pub(crate) grid: Grid,
    /// One for each column up to the last that has one; empty where there is none.
    pub(crate) headings: Vec<String>,
    /// The grid's rows that hold data.
    body: Vec<u32>,
}

impl Table {
    /// Takes the grid's row `header` for the headings, unless the grid has its own.
    pub(crate) fn new(mut grid: Grid, header: usize, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let table = match grid.headings.take() {
            Some(headings) => Self { headings, body: (0..grid.len() as u32).collect(), grid },
            None => Self::below(grid, header, notes)?,
        };
        match table.len() {
            0 => Err(table.grid.error("there are no rows below the header")),
            _ => Ok(table),
        }
    }

    fn below(grid: Grid, header: usize, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let mut headings = Vec::new();
        for (column, cell) in grid.filled(header) {
            headings.resize(column, String::new());
            headings.push(cell.text.to_owned());
        }
        if header > 0 {
            let text =
                format!("{}: this is the header; what is above it is ignored", grid.place(header));
            let has_figures = |row| grid.filled(row).any(|(_, cell)| is_numeral(cell.text));
            notes.push(if (0..header).any(has_figures) {
                Note::warning(text)
            } else {
                Note::remark(text)
            });
        }
        let (mut body, mut asides) = (Vec::with_capacity(grid.len()), Vec::new());
        for row in header + 1..grid.len() {
            let (first, cell) = grid.filled(row).next().unwrap_or_default();
            let is_comment =
                headings.len() > 1 && grid.filled(row).len() == 1 && cell.text.starts_with("# ");
            if is_comment || (first >= headings.len() && grid.origin == Origin::Sheet) {
                asides.push(row);
            } else {
                refuse_overflow(&grid, header, row)?;
                body.push(row as u32);
            }
        }
        if let Some(&row) = asides.first() {
            let (place, count) = (grid.place(row), asides.len());
            notes.push(Note::warning(format!(
                "{place}: ignored a note beside the table ({count} in all)"
            )));
        }
        Ok(Self { grid, headings, body })
    }

    /// The number of rows of data.
    pub(crate) fn len(&self) -> usize {
        self.body.len()
    }

    #[inline]
    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        self.grid.cell(self.body[row] as usize, column)
    }

    pub(crate) fn filled(&self, row: usize) -> impl DoubleEndedIterator<Item = (usize, Cell<'_>)> {
        self.grid.filled(self.body[row] as usize)
    }

    pub(crate) fn texts(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(move |row| self.cell(row, column).text)
    }

    /// The first row whose line of text ends before `column`, as that of a cut-off file does.
    pub(crate) fn first_row_short_of(&self, column: usize) -> Option<usize> {
        let is_short = |&row: &u32| (1..=column).contains(&self.grid.width(row as usize));
        self.body.iter().position(is_short)
    }

    /// A column as messages name it.
    pub(crate) fn title(&self, column: usize) -> String {
        match self.headings.get(column).filter(|heading| !heading.is_empty()) {
            Some(heading) => quoted(heading),
            None => format!("#{}", column + 1),
        }
    }

    pub(crate) fn label(&self, row: usize) -> String {
        self.grid.label(self.body[row] as usize)
    }

    pub(crate) fn place(&self, row: usize) -> String {
        self.grid.place(self.body[row] as usize)
    }

    pub(crate) fn error(&self, row: usize, cause: impl Display) -> Error {
        Error::at(self.place(row), cause)
    }
}

/// A delimiter inside a name or a number shifts every cell after it.
fn refuse_overflow(grid: &Grid, header: usize, row: usize) -> Result<(), Error> {
    let Origin::Delimited(delimiter) = grid.origin else { return Ok(()) };
    let (width, expected) = (grid.width(row), grid.width(header));
    if width <= expected {
        return Ok(());
    }
    // Empty cells at the end are harmless if they leave the last column empty, or are everywhere.
    let last = grid.filled(row).next_back().map_or(0, |(column, _)| column);
    let is_habit = || [header + 1, grid.len() - 1].iter().all(|&other| grid.width(other) == width);
    if last + 1 < expected || (last < expected && is_habit()) {
        return Ok(());
    }
    let delimiter = quoted(&char::from(delimiter).to_string());
    let cause = format!(
        "there are {width} cells under a header of {expected}; \
         a name or number with {delimiter} in it needs quotes"
    );
    Err(Error::at(grid.place(row), cause))
}
