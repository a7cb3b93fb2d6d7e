//! Columns of numbers. What `1.234` means is settled by the rest of its column, then by the option,
//! then by the table's other figures, and last by the delimiter.

use super::cell::{Figure, figure, is_placeholder};
use super::numeral::{DecimalMark, Numeral};
use super::role::Kind;
use super::table::Table;
use crate::error::quoted;
use crate::formats::{Origin, UNCALCULATED};
use crate::{Error, Note, parallel};

/// A row and a column.
type At = (usize, usize);

/// Reads the numbers of one table.
pub(crate) struct Figures<'a> {
    pub(crate) table: &'a Table,
    /// The columns of numbers, which bear witness for each other.
    pub(crate) witnesses: Vec<(usize, Kind)>,
    pub(crate) mark: Option<DecimalMark>,
}

/// The first cell of each sort that a stretch of rows has.
#[derive(Default)]
struct Seen {
    marked: Option<(DecimalMark, At)>,
    ambiguous: Option<(DecimalMark, At)>,
    nonzero: Option<At>,
    duration: Option<At>,
    missing: Option<At>,
    missing_count: usize,
}

impl Figures<'_> {
    /// The values of a column, with NaN for an empty cell.
    pub(crate) fn read(
        &self,
        column: usize,
        kind: Kind,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<f64>, Error> {
        Ok(self.values(0, &[column], kind, notes)?.0)
    }

    /// The distances or costs in `columns` row by row, and whether they are durations, in minutes.
    pub(crate) fn costs(
        &self,
        columns: &[usize],
        notes: &mut Vec<Note>,
    ) -> Result<(Vec<f64>, bool), Error> {
        self.costs_from(0, columns, notes)
    }

    /// As [`costs`](Self::costs), from the row `first` on.
    pub(crate) fn costs_from(
        &self,
        first: usize,
        columns: &[usize],
        notes: &mut Vec<Note>,
    ) -> Result<(Vec<f64>, bool), Error> {
        let (values, seen) = self.values(first, columns, Kind::Cost, notes)?;
        if columns.iter().all(|&column| self.table.grid.holds_minutes(column)) {
            notes.push(Note::remark(format!(
                "{}: durations are read in minutes",
                self.table.grid.name
            )));
            return Ok((values, true));
        }
        if let Some(at) = seen.missing {
            let (place, name, count) = (self.table.place(at.0), self.name(at), seen.missing_count);
            notes.push(Note::remark(format!(
                "{place}: {name} is a pair that is not allowed ({count} in all)"
            )));
        }
        let Some(at) = seen.duration else { return Ok((values, false)) };
        if let Some(other) = seen.nonzero {
            let (name, label) = (self.name(at), self.table.label(other.0));
            return Err(self
                .table
                .error(at.0, format_args!("{name} is a duration, but {label} has a bare number")));
        }
        let minutes = values[(at.0 - first) * columns.len()
            + columns.iter().position(|&column| column == at.1).unwrap_or(0)];
        let text = format!(
            "{}: durations are read in minutes: {} is {minutes}",
            self.table.place(at.0),
            self.name(at)
        );
        // With one colon, it might as well be minutes and seconds.
        let is_sure = self.table.cell(at.0, at.1).text.matches(':').count() != 1;
        notes.push(if is_sure { Note::remark(text) } else { Note::warning(text) });
        Ok((values, true))
    }

    fn values(
        &self,
        first: usize,
        columns: &[usize],
        kind: Kind,
        notes: &mut Vec<Note>,
    ) -> Result<(Vec<f64>, Seen), Error> {
        let mut values = vec![0.0; (self.table.len() - first) * columns.len()];
        let rows = self.table.len().div_ceil(parallel::threads_for(values.len()));
        let shares =
            (first..).step_by(rows.max(1)).zip(values.chunks_mut((rows * columns.len()).max(1)));
        let mut seen = Seen::default();
        for later in
            parallel::map(shares, |(first, values)| self.scan(first, columns, kind, values))
        {
            seen = self.merged(seen, later?)?;
        }
        if let Some((sign, at)) = seen.ambiguous {
            let mark = match seen.marked.map(|(mark, _)| mark).or(self.mark) {
                Some(mark) => mark,
                None => self.infer(sign, at, notes)?,
            };
            self.regroup(mark, first, columns, kind, &mut values);
        }
        Ok((values, seen))
    }

    /// Fills `values` from the row `first` on, reading an ambiguous sign as the decimal mark.
    fn scan(
        &self,
        first: usize,
        columns: &[usize],
        kind: Kind,
        values: &mut [f64],
    ) -> Result<Seen, Error> {
        let mut seen = Seen::default();
        for (row, values) in (first..).zip(values.chunks_mut(columns.len())) {
            for (&column, value) in columns.iter().zip(values) {
                *value = match self.table.number(row, column) {
                    Some(number) if !number.is_infinite() => number,
                    _ => self.parsed((row, column), kind, &mut seen)?,
                };
            }
        }
        Ok(seen)
    }

    #[inline]
    fn parsed(&self, at: At, kind: Kind, seen: &mut Seen) -> Result<f64, Error> {
        let value =
            match figure(self.table.cell(at.0, at.1), kind).ok_or_else(|| self.not_a_number(at))? {
                Figure::Number(Numeral::Plain(value)) => value,
                Figure::Number(Numeral::Marked(value, mark)) => {
                    match *seen.marked.get_or_insert((mark, at)) {
                        (first, witness) if first != mark => return Err(self.mixed(at, witness)),
                        _ => value,
                    }
                }
                Figure::Number(Numeral::Ambiguous { small, sign, .. }) => {
                    seen.ambiguous.get_or_insert((sign, at));
                    small
                }
                Figure::Minutes(minutes) => {
                    seen.duration.get_or_insert(at);
                    return Ok(minutes);
                }
                Figure::Missing => {
                    seen.missing.get_or_insert(at);
                    seen.missing_count += 1;
                    f64::NAN
                }
            };
        if seen.nonzero.is_none() && value != 0.0 && value.is_finite() {
            seen.nonzero = Some(at);
        }
        Ok(value)
    }

    fn merged(&self, earlier: Seen, later: Seen) -> Result<Seen, Error> {
        if let (Some((first, witness)), Some((mark, at))) = (earlier.marked, later.marked)
            && first != mark
        {
            return Err(self.mixed(at, witness));
        }
        Ok(Seen {
            marked: earlier.marked.or(later.marked),
            ambiguous: earlier.ambiguous.or(later.ambiguous),
            nonzero: earlier.nonzero.or(later.nonzero),
            duration: earlier.duration.or(later.duration),
            missing: earlier.missing.or(later.missing),
            missing_count: earlier.missing_count + later.missing_count,
        })
    }

    /// Reads again each ambiguous cell whose sign is not the decimal `mark`, and so groups thousands.
    fn regroup(
        &self,
        mark: DecimalMark,
        first: usize,
        columns: &[usize],
        kind: Kind,
        values: &mut [f64],
    ) {
        let other_sign = if mark == DecimalMark::Point { ',' } else { '.' };
        let cells = (first..self.table.len())
            .flat_map(|row| columns.iter().map(move |&column| self.table.cell(row, column)));
        for (value, cell) in
            values.iter_mut().zip(cells).filter(|(_, cell)| cell.text.contains(other_sign))
        {
            if let Some(Figure::Number(Numeral::Ambiguous { large, .. })) = figure(cell, kind) {
                *value = large;
            }
        }
    }

    #[cold]
    fn not_a_number(&self, at: At) -> Error {
        let text = self.table.cell(at.0, at.1).text;
        let hint = match () {
            () if is_placeholder(text) => "; leave the cell empty if it has no value",
            () if text == UNCALCULATED => {
                "; open the workbook in a spreadsheet, recalculate it and save it"
            }
            () => "",
        };
        self.table.error(at.0, format_args!("{} is not a number{hint}", self.name(at)))
    }

    fn name(&self, (row, column): (usize, usize)) -> String {
        format!(
            "{} in the column {}",
            quoted(self.table.cell(row, column).text),
            self.table.title(column)
        )
    }

    fn mixed(&self, at: (usize, usize), (row, column): (usize, usize)) -> Error {
        let (witness, label) = (quoted(self.table.cell(row, column).text), self.table.label(row));
        let cause = format!("{} has another decimal mark than {witness} in {label}", self.name(at));
        self.table.error(at.0, cause)
    }

    /// The decimal mark for the ambiguous cell `at`, which is written with `sign`.
    fn infer(
        &self,
        sign: DecimalMark,
        at: (usize, usize),
        notes: &mut Vec<Note>,
    ) -> Result<DecimalMark, Error> {
        use DecimalMark::{Comma, Point};
        let shown: Vec<DecimalMark> =
            self.witnesses.iter().filter_map(|&column| self.shown(column)).collect();
        let origin = self.table.grid.origin;
        let (has_commas, has_semicolons) =
            (origin == Origin::Delimited(b','), origin == Origin::Delimited(b';'));
        let (mark, is_sure) = match (shown.contains(&Point), shown.contains(&Comma)) {
            // Coordinates are often pasted into a decimal-comma file with their points.
            (true, false) => (Some(Point), !has_semicolons),
            (false, true) => (Some(Comma), true),
            (false, false) if has_commas => (Some(Point), sign == Point),
            (false, false) if has_semicolons => ((sign == Comma).then_some(Comma), false),
            (false, false) => ((sign == Point).then_some(Point), false),
            (true, true) => (None, false),
        };
        let Some(mark) = mark else {
            let cause = format!(
                "the {} of {} may mark decimals or thousands; give --decimal point or --decimal comma",
                sign.name(),
                self.name(at)
            );
            return Err(self.table.error(at.0, cause));
        };
        if !is_sure {
            notes.push(Note::warning(format!(
                "{}: the {} of {} is taken to mark {}; if it does not, give --decimal {}",
                self.table.place(at.0),
                sign.name(),
                self.name(at),
                if mark == sign { "decimals" } else { "thousands" },
                if mark == Point { Comma } else { Point }.name()
            )));
        }
        Ok(mark)
    }

    /// The mark that a column's numbers show, if any does.
    fn shown(&self, (column, kind): (usize, Kind)) -> Option<DecimalMark> {
        (0..self.table.len()).find_map(|row| match figure(self.table.cell(row, column), kind)? {
            Figure::Number(Numeral::Marked(_, mark)) => Some(mark),
            _ => None,
        })
    }
}
