//! Columns of numbers. What `1.234` means is settled by the rest of its column, then by the option,
//! then by the table's other figures, and last by the delimiter.

use std::ops::Range;

use super::Table;
use super::numeral::{DecimalMark, Numeral, parse};
use crate::error::quoted;
use crate::grid::{Cell, Origin};
use crate::{Error, Note};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Finite,
    /// May be infinite, in words.
    Limit,
    /// May be a percentage.
    Share,
    /// Never in thousands, and perhaps with these letters for its positive and negative halves.
    Degrees(char, char),
}

/// Reads the numbers of one table.
pub(crate) struct Figures<'a> {
    pub(crate) table: &'a Table,
    /// The columns of numbers, which bear witness for each other.
    pub(crate) columns: Vec<(usize, Kind)>,
    pub(crate) mark: Option<DecimalMark>,
}

impl Figures<'_> {
    /// The values in `span` row by row, with NaN for an empty cell.
    pub(crate) fn read(
        &self,
        span: Range<usize>,
        kind: Kind,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<f64>, Error> {
        let table = self.table;
        let cells =
            || (0..table.len()).flat_map(|row| span.clone().map(move |column| (row, column)));
        let mut values = Vec::with_capacity(table.len() * span.len());
        let (mut proof, mut doubt) = (None, None);
        for at in cells() {
            values.push(match self.numeral(at, kind)? {
                Numeral::Plain(value) => value,
                Numeral::Marked(value, mark) => match *proof.get_or_insert((mark, at)) {
                    (first, witness) if first != mark => return Err(self.mixed(at, witness)),
                    _ => value,
                },
                Numeral::Ambiguous { small, sign, .. } => {
                    doubt.get_or_insert((sign, at));
                    small
                }
            });
        }
        let Some((sign, at)) = doubt else { return Ok(values) };
        let mark = match proof.map(|(mark, _)| mark).or(self.mark) {
            Some(mark) => mark,
            None => self.infer(sign, at, notes)?,
        };
        for (value, at) in values.iter_mut().zip(cells()) {
            let text = table.cell(at.0, at.1).text;
            if text.contains(if mark == DecimalMark::Point { ',' } else { '.' })
                && let Numeral::Ambiguous { large, .. } = self.numeral(at, kind)?
            {
                *value = large;
            }
        }
        Ok(values)
    }

    #[inline]
    fn numeral(&self, (row, column): (usize, usize), kind: Kind) -> Result<Numeral, Error> {
        let cell = self.table.cell(row, column);
        numeral(cell, kind).ok_or_else(|| {
            let hint = match is_among(cell.text, "- -- – — na n/a #n/a nan null none nil ? x") {
                true => "; leave the cell empty if it has no value",
                false => "",
            };
            self.table
                .error(row, format_args!("{} is not a number{hint}", self.name((row, column))))
        })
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
            self.columns.iter().filter_map(|&column| self.shown(column)).collect();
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
        (0..self.table.len()).find_map(|row| match numeral(self.table.cell(row, column), kind)? {
            Numeral::Marked(_, mark) => Some(mark),
            _ => None,
        })
    }
}

fn is_among(text: &str, words: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

#[inline]
fn numeral(Cell { text, is_number }: Cell, kind: Kind) -> Option<Numeral> {
    match kind {
        _ if text.is_empty() => Some(Numeral::Plain(f64::NAN)),
        _ if is_number => text.parse().ok().filter(|v: &f64| v.is_finite()).map(Numeral::Plain),
        Kind::Finite => parse(text),
        Kind::Limit => parse(text).or_else(|| {
            is_among(text, "inf +inf infinity unlimited ∞").then_some(Numeral::Plain(f64::INFINITY))
        }),
        Kind::Share => match text.strip_suffix('%') {
            Some(percent) => without_thousands(percent.trim_end(), |value| Some(value / 100.0)),
            None => parse(text),
        },
        Kind::Degrees(positive, negative) => degrees(text, positive, negative),
    }
}

/// A number too small to have thousands, passed through `convert`.
#[inline]
fn without_thousands(text: &str, convert: impl Fn(f64) -> Option<f64>) -> Option<Numeral> {
    Some(match parse(text)? {
        Numeral::Plain(value) => Numeral::Plain(convert(value)?),
        Numeral::Marked(value, mark) | Numeral::Ambiguous { small: value, sign: mark, .. } => {
            Numeral::Marked(convert(value)?, mark)
        }
    })
}

fn degrees(text: &str, positive: char, negative: char) -> Option<Numeral> {
    if text.ends_with(|last: char| last.is_ascii_digit()) {
        return without_thousands(text, Some);
    }
    let (half, rest) = match (text.strip_suffix(positive), text.strip_suffix(negative)) {
        (Some(rest), _) => (Some(1.0), rest),
        (_, Some(rest)) => (Some(-1.0), rest),
        _ => (None, text),
    };
    let (sign, rest) = match rest.strip_prefix(['-', '−']) {
        Some(_) if half.is_some() => return None,
        Some(rest) => (-1.0, rest),
        None => (half.unwrap_or(1.0), rest),
    };
    sexagesimal(rest.trim(), sign)
}

/// `40.42`, `40.42°`, `40° 25.2'` or `40° 25' 12"`: only the last part may have a fraction.
fn sexagesimal(text: &str, sign: f64) -> Option<Numeral> {
    const UNITS: [(&[char], f64); 3] =
        [(&['°', 'º'], 1.0), (&['\'', '′', '’'], 60.0), (&['"', '″', '”'], 3600.0)];
    let (mut rest, mut whole) = (text, 0.0);
    for (marks, parts) in UNITS {
        let (figure, after) = rest.split_once(marks).or((parts == 1.0).then_some((rest, "")))?;
        let add = |value: f64| {
            (value >= 0.0 && (parts == 1.0 || value < 60.0)).then_some(whole + value / parts)
        };
        if after.is_empty() {
            return without_thousands(figure.trim(), |value| Some(sign * add(value)?));
        }
        (whole, rest) = (add(figure.trim().parse::<u16>().ok()?.into())?, after);
    }
    None
}
