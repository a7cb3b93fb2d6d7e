//! A grid with its header found: named columns, and rows of data.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use super::cell::{is_cost, is_figure};
use super::ids::Distinct;
use super::measure::is_measure;
use super::numeral::is_numeral;
use super::surroundings::{asides, refuse_overflow, refuse_rows_above, refuse_scale_in_title};
use crate::error::{argument, quoted};
use crate::formats::{Cell, Grid, Origin};
use crate::{Error, Note};

/// How many of a column's cells are looked at to tell what it holds.
const SAMPLE_CELLS: usize = 50;

pub(crate) struct Table {
    pub(crate) grid: Grid,
    /// One for each column up to the last that has one; empty where there is none.
    pub(crate) headings: Vec<String>,
    /// The columns that the user leaves out.
    pub(crate) ignored: Vec<usize>,
    /// Whether `--cost-unit` speaks of this table.
    pub(crate) takes_cost_unit: bool,
    /// The grid's first row below the header.
    first: usize,
    /// The grid's rows that hold data, unless all from `first` on do.
    body: Option<Vec<u32>>,
}

impl Table {
    /// Takes the grid's row `header` for the headings, unless the grid has its own. A row that starts
    /// with `#` is a comment, unless `is_id` knows what it starts with.
    pub(crate) fn new(
        mut grid: Grid,
        header: usize,
        is_id: impl Fn(&str) -> bool,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let table = match grid.headings.take() {
            Some(headings) => {
                let blank: Vec<usize> = (0..grid.len()).filter(|&row| grid.is_blank(row)).collect();
                Self::without(grid, headings, 0, &blank)
            }
            None => Self::below(grid, header, is_id, notes)?,
        };
        match table.len() {
            0 => Err(table.grid.error("there are no rows below the header")),
            _ => Ok(table),
        }
    }

    /// For a grid whose data starts at the row `first`, with no header.
    pub(crate) fn bare(grid: Grid, first: usize, width: usize) -> Self {
        Self::without(grid, vec![String::new(); width], first, &[])
    }

    /// For a file with no header, whose columns are named by their positions.
    pub(crate) fn headless(grid: Grid) -> Result<Self, Error> {
        (1..grid.len()).try_for_each(|row| refuse_overflow(&grid, 0, row))?;
        let ends = (0..grid.len()).filter_map(|row| Some(grid.filled(row).next_back()?.0 + 1));
        let width = ends.max().unwrap_or(0);
        Ok(Self::bare(grid, 0, width))
    }

    fn without(grid: Grid, headings: Vec<String>, first: usize, skipped: &[usize]) -> Self {
        let is_kept = |row: &usize| skipped.binary_search(row).is_err();
        let body = (!skipped.is_empty())
            .then(|| (first..grid.len()).filter(is_kept).map(|row| row as u32).collect());
        Self { grid, headings, ignored: Vec::new(), takes_cost_unit: false, first, body }
    }

    fn below(
        grid: Grid,
        header: usize,
        is_id: impl Fn(&str) -> bool,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let mut headings = Vec::new();
        for (column, cell) in grid.filled(header) {
            headings.resize(column, String::new());
            headings.push(cell.text.to_owned());
        }
        refuse_rows_above(&grid, header)?;
        refuse_scale_in_title(&grid, header)?;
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
        let asides = asides(&grid, header, headings.len(), is_id, notes);
        for row in (header + 1..grid.len()).filter(|row| asides.binary_search(row).is_err()) {
            refuse_overflow(&grid, header, row)?;
        }
        Ok(Self::without(grid, headings, header + 1, &asides))
    }

    /// The number of rows of data.
    pub(crate) fn len(&self) -> usize {
        self.body.as_ref().map_or(self.grid.len() - self.first, Vec::len)
    }

    #[inline]
    fn in_grid(&self, row: usize) -> usize {
        self.body.as_ref().map_or(self.first + row, |body| body[row] as usize)
    }

    #[inline(always)]
    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        self.grid.cell(self.in_grid(row), column)
    }

    /// Unlike a look at its text, this spells out no number.
    #[inline]
    pub(crate) fn is_empty(&self, row: usize, column: usize) -> bool {
        self.number(row, column).map_or_else(|| self.cell(row, column).text.is_empty(), f64::is_nan)
    }

    /// As [`Grid::number`].
    #[inline]
    pub(crate) fn number(&self, row: usize, column: usize) -> Option<f64> {
        self.grid.number(self.in_grid(row), column)
    }

    /// As [`Grid::keys`].
    pub(super) fn keys(&self, column: usize) -> Option<impl Iterator<Item = u64>> {
        let key = self.grid.keys(column)?;
        Some((0..self.len()).map(move |row| key(self.in_grid(row))))
    }

    pub(crate) fn filled(&self, row: usize) -> impl DoubleEndedIterator<Item = (usize, Cell<'_>)> {
        self.grid.filled(self.in_grid(row))
    }

    pub(crate) fn last_filled(&self, row: usize) -> Option<usize> {
        self.filled(row).next_back().map(|(column, _)| column)
    }

    /// Whether the table may start in any column.
    pub(crate) fn is_in_sheet(&self) -> bool {
        self.grid.origin == Origin::Sheet
    }

    pub(crate) fn texts(&self, column: usize) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(move |row| self.cell(row, column).text)
    }

    /// The column's first filled cells.
    pub(crate) fn sample(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.texts(column).filter(|text| !text.is_empty()).take(SAMPLE_CELLS)
    }

    /// Whether the column starts with filled cells, and they all pass the test.
    pub(crate) fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let mut sample = self.sample(column).peekable();
        sample.peek().is_some() && sample.all(test)
    }

    /// Whether the column holds words, and nothing that could be a figure.
    pub(crate) fn holds_words(&self, column: usize) -> bool {
        self.holds(column, |text| !is_cost(text))
    }

    /// Whether the column holds figures that are not negative, and not only 0.
    pub(crate) fn holds_amounts(&self, column: usize) -> bool {
        let is_amount = |text: &str| is_figure(text) && !text.starts_with(['-', '(']);
        self.holds(column, is_amount) && self.sample(column).any(|text| text != "0")
    }

    /// Whether any cell is a figure or starts as one, as a date or `5%` does, and not every one is 0.
    pub(crate) fn has_figures(&self, column: usize) -> bool {
        let counts = |text: &str| {
            text.starts_with(char::is_numeric) || (text.contains(char::is_numeric) && is_cost(text))
        };
        self.texts(column).any(counts) && self.texts(column).any(|text| text != "0")
    }

    /// The column's cells, each once.
    pub(crate) fn values(&self, column: usize) -> Vec<&str> {
        let rows = Distinct::in_column(self, column).first_rows;
        rows.into_iter().map(|row| self.cell(row, column).text).collect()
    }

    /// Whether the column is one of the two that stand for a layer's shapes.
    pub(crate) fn is_geometry(&self, column: usize) -> bool {
        self.grid.geometry.as_ref().is_some_and(|geometry| geometry.columns.contains(&column))
    }

    /// The first row whose line of text ends before `column`, as that of a cut-off file does.
    pub(crate) fn first_row_short_of(&self, column: usize) -> Option<usize> {
        let rows = if matches!(self.grid.origin, Origin::Delimited(_)) { self.len() } else { 0 };
        (0..rows).find(|&row| self.grid.width(self.in_grid(row)) <= column)
    }

    /// Whether the file stops in the middle of this row, with no end to its line.
    pub(crate) fn is_cut_off_in(&self, row: usize) -> bool {
        self.grid.lacks_last_line_end && self.in_grid(row) + 1 == self.grid.len()
    }

    /// A cell that is merged over several rows may hold for each of them, or be their total.
    pub(crate) fn refuse_merged(&self, columns: &[usize]) -> Result<(), Error> {
        if self.grid.merged.is_empty() {
            return Ok(());
        }
        let top = self.grid.row_number(self.in_grid(0));
        let bottom = self.grid.row_number(self.in_grid(self.len().max(1) - 1));
        let read = |(row, area): &(usize, Range<usize>)| {
            let next = *columns.get(columns.partition_point(|&column| column < area.start))?;
            ((top..=bottom).contains(row) && area.contains(&next)).then_some((*row, next))
        };
        let Some((row, column)) = self.grid.merged.iter().find_map(read) else { return Ok(()) };
        let cause = format!(
            "a cell of the column {} is merged over several rows; unmerge it, and fill in each row",
            self.title(column)
        );
        Err(Error::at(format_args!("{}, row {row}", self.grid.name), cause))
    }

    /// The error for a row that lacks its id. A first row of no figures goes with the header.
    pub(crate) fn lacking_id(&self, row: usize, column: usize, remedy: &str) -> Error {
        let is_aside = |(_, cell): (usize, Cell)| {
            cell.text.starts_with(['(', '[']) || is_measure(&cell.text.to_lowercase())
        };
        match row == 0 && self.filled(row).all(is_aside) {
            true => self.error(row, "this is a row of units; move each into its column's heading"),
            false => self.error(
                row,
                format_args!("the id in the column {} is empty{remedy}", self.title(column)),
            ),
        }
    }

    /// The option that leaves these columns out, as it would be typed.
    pub(crate) fn ignoring(&self, columns: &[usize]) -> String {
        let headings =
            columns.iter().map(|&column| self.headings[column].replace(['\r', '\n'], " "));
        format!("--ignore {}", argument(&Vec::from_iter(headings).join(",")))
    }

    /// A column as messages name it.
    pub(crate) fn title(&self, column: usize) -> String {
        match self.headings.get(column).filter(|heading| !heading.is_empty()) {
            Some(heading) => quoted(heading),
            None => format!("#{}", column + 1),
        }
    }

    /// A column as an option names it: by position, if its heading is shared or would not come
    /// through a shell and the option's own commas unchanged.
    pub(crate) fn argument(&self, column: usize) -> String {
        let (heading, title) = (&self.headings[column], self.title(column));
        let is_safe = title == format!("\"{heading}\"")
            && !heading.contains(['"', '$', '`', '\\', '!', '=', ',']);
        let is_shared = self.headings.iter().filter(|other| *other == heading).count() > 1;
        if is_safe && !is_shared { title } else { format!("#{}", column + 1) }
    }

    /// A row's id where no column holds one: that of a frame's index, or else its number.
    pub(crate) fn default_id(&self, row: usize) -> Cow<'_, str> {
        let indexed = self.grid.indexed(self.in_grid(row));
        indexed.map_or_else(|| (row + 1).to_string().into(), Cow::Borrowed)
    }

    pub(crate) fn row_number(&self, row: usize) -> usize {
        self.grid.row_number(self.in_grid(row))
    }

    pub(crate) fn label(&self, row: usize) -> String {
        self.grid.label(self.in_grid(row))
    }

    pub(crate) fn place(&self, row: usize) -> String {
        self.grid.place(self.in_grid(row))
    }

    pub(crate) fn error(&self, row: usize, cause: impl Display) -> Error {
        Error::at(self.place(row), cause)
    }
}
