//! What stands around a table's rows: titles, comments, and cells past its edge.

use super::measure::Measure;
use super::numeral::is_numeral;
use super::role::Counts;
use crate::error::quoted;
use crate::formats::{Grid, Origin};
use crate::{Error, Note};

/// A title does not say which of the columns it scales.
pub(super) fn refuse_scale_in_title(grid: &Grid, header: usize) -> Result<(), Error> {
    const MARKS: [&str; 6] = ["in thousand", "in million", "000s", "'000", "(000", "$000"];
    let is_scaled = |text: &str| Measure::of_heading(text, Counts::Load).scale != 1.0;
    let scales =
        |text: &str| is_scaled(text) && MARKS.iter().any(|mark| text.to_lowercase().contains(mark));
    let mut titles =
        (0..header).flat_map(|row| grid.filled(row).map(move |(_, cell)| (row, cell.text)));
    match titles.find(|(_, text)| scales(text)) {
        Some((row, text))
            if !grid.filled(header).take(100).any(|(_, cell)| is_scaled(cell.text)) =>
        {
            let cause = format!(
                "{} gives a scale; move it into each heading that it holds for",
                quoted(text)
            );
            Err(Error::at(grid.place(row), cause))
        }
        _ => Ok(()),
    }
}

/// Sorting a sheet may leave its header among the rows, and those above it would be lost.
pub(super) fn refuse_rows_above(grid: &Grid, header: usize) -> Result<(), Error> {
    let shape =
        |row| Vec::from_iter(grid.filled(row).map(|(at, cell)| (at, is_numeral(cell.text))));
    if header == 0 || header + 1 == grid.len() {
        return Ok(());
    }
    let below = shape(header + 1);
    let is_telling = below.len() > 2 && below.iter().any(|&(_, is_figure)| is_figure);
    if !is_telling || shape(header - 1) != below {
        return Ok(());
    }
    let cause = format!(
        "this looks like a row of the table, but the header is below it, in {}; move the header up",
        grid.label(header)
    );
    Err(Error::at(grid.place(header - 1), cause))
}

/// The rows below the header that are comments, or notes beside a sheet's table.
pub(super) fn asides(
    grid: &Grid,
    header: usize,
    width: usize,
    is_id: impl Fn(&str) -> bool,
    notes: &mut Vec<Note>,
) -> Vec<usize> {
    let (rows, start) = (header + 1..grid.len(), |row| grid.filled(row).next().unwrap_or_default());
    let is_beside = |column| column >= width && grid.origin == Origin::Sheet;
    let left = grid.filled(header).next().map_or(0, |(column, _)| column);
    let is_odd = |&row: &usize| {
        let (column, cell) = start(row);
        is_beside(column) || (column <= left && cell.text.starts_with('#') && !is_id(cell.text))
    };
    let odd: Vec<usize> = rows.clone().filter(is_odd).collect();
    // "#12" is a fair id, and so is anything that most rows start with. "#N/A" is a spreadsheet's.
    let is_aside = |&row: &usize| {
        let ((column, cell), is_rare) = (start(row), 2 * odd.len() <= rows.len());
        let rest = cell.text.trim_start_matches('#');
        let is_error = rest == "N/A" || rest.ends_with(['!', '?']) && !rest.contains(' ');
        is_beside(column)
            || rest.is_empty()
            || (rest.starts_with(' ') && odd.len() < rows.len())
            || (is_rare && !is_error && !rest.starts_with(char::is_numeric))
    };
    let (asides, kept): (Vec<usize>, Vec<usize>) = odd.iter().partition(|row| is_aside(row));
    if let Some(&row) = asides.first() {
        let (place, count) = (grid.place(row), asides.len());
        notes.push(Note::warning(format!(
            "{place}: ignored a comment or a note beside the table ({count} in all)"
        )));
    }
    if let Some(&row) = kept.first().filter(|_| 2 * odd.len() <= rows.len()) {
        let (place, text) = (grid.place(row), quoted(start(row).1.text));
        notes.push(Note::warning(format!(
            "{place}: the row {text} is read; to make it a comment, put a space after the #"
        )));
    }
    asides
}

/// A delimiter inside a name or a number shifts every cell after it.
pub(super) fn refuse_overflow(grid: &Grid, header: usize, row: usize) -> Result<(), Error> {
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
