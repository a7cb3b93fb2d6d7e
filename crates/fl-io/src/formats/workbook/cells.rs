//! A sheet's cells, as its reader sees them.

use std::ops::Range;

use calamine::{DataRef, ExcelDateTime};

use super::looks::{HiddenRows, Looks};
use crate::formats::grid::{Grid, Origin};
use crate::formats::rows::{Cell, Rows};
use crate::number::Exact;
use crate::{Error, Note, limits};

/// Left empty or 0, such a cell would pass for a figure.
pub(crate) const UNCALCULATED: &str = "(a formula that was never calculated)";

/// Dates count days from 1900, so none that is meant is as early as this. It is a time.
const EARLIEST_DATE: f64 = 60.0;

/// Gathers cells that come row by row, from left to right.
pub(super) struct Sheet {
    rows: Rows,
    last: Option<(u32, u32)>,
    allowance: u64,
    looks: Looks,
    choice: Option<HiddenRows>,
    /// The numbers of the hidden rows that have anything in them.
    hidden: Vec<u64>,
}

impl Sheet {
    pub(super) fn new(
        name: &str,
        file_bytes: usize,
        looks: Looks,
        choice: Option<HiddenRows>,
    ) -> Self {
        let allowance = limits::unpacked_bytes(file_bytes);
        Self { rows: Rows::new(name), last: None, allowance, looks, choice, hidden: Vec::new() }
    }

    pub(super) fn push(&mut self, position: (u32, u32), cell: Cell) -> Result<(), Error> {
        if self.last >= Some(position) {
            return Err(Error::at(
                &self.rows.name,
                "the workbook is damaged: its cells are out of order",
            ));
        }
        if let Some((row, _)) = self.last.replace(position).filter(|&(row, _)| row != position.0) {
            self.rows.end_row(row as usize + 1, 0)?;
        }
        if self.looks.hides(position.0) && !cell.text.trim().is_empty() {
            let number = u64::from(position.0) + 1;
            self.hidden.extend(Some(number).filter(|number| self.hidden.last() != Some(number)));
            if self.choice == Some(HiddenRows::Skip) {
                return Ok(());
            }
        }
        self.rows.push(position.1 as usize, cell)?;
        // One long string may be shared by any number of cells.
        if self.rows.text_bytes() > self.allowance {
            return Err(limits::inflated(&self.rows.name, self.allowance));
        }
        Ok(())
    }

    pub(super) fn push_value(
        &mut self,
        position: (u32, u32),
        value: &DataRef,
    ) -> Result<(), Error> {
        let mut push = |cell: Cell| self.push(position, cell);
        match value {
            DataRef::Int(number) => push(Cell::number(&number.to_string())),
            DataRef::Float(number) => Exact(*number).spelled(|text| push(Cell::number(text))),
            DataRef::SharedString(text) => push(Cell::text(text)),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                push(Cell::text(text))
            }
            DataRef::Bool(value) => push(Cell::text(&value.to_string())),
            DataRef::DateTime(moment) => push(Cell::text(&date_or_time(moment))),
            DataRef::Error(error) => push(Cell::text(&error.to_string())),
            DataRef::Empty => push(Cell::default()),
        }
    }

    pub(super) fn finish(mut self, notes: &mut Vec<Note>) -> Result<Grid, Error> {
        self.rows.end_row(self.last.map_or(0, |(row, _)| row as usize + 1), 0)?;
        if !self.hidden.is_empty() {
            notes.push(self.settle_hidden()?);
        }
        let mut grid = Grid::of_rows(self.rows, Origin::Sheet);
        let wide = |range: Range<u32>| range.start as usize..range.end as usize;
        grid.merged =
            self.looks.merged.into_iter().map(|(row, it)| (row as usize + 1, wide(it))).collect();
        Ok(grid)
    }

    /// A hidden row may have been filtered out for good, or only for a look at the others.
    fn settle_hidden(&self) -> Result<Note, Error> {
        const MOST_NAMED: usize = 10;
        let (name, count) = (&self.rows.name, self.hidden.len());
        let named =
            Vec::from_iter(self.hidden.iter().take(MOST_NAMED).map(u64::to_string)).join(", ");
        let rows = match count {
            1 => format!("row {named} is"),
            2..=MOST_NAMED => format!("rows {named} are"),
            _ => format!("rows {named} and {} more are", count - MOST_NAMED),
        };
        match self.choice {
            Some(HiddenRows::Keep) => Ok(Note::remark(format!("{name}: {rows} hidden, and kept"))),
            Some(HiddenRows::Skip) => {
                Ok(Note::remark(format!("{name}: {rows} hidden, and left out")))
            }
            None => Err(Error::at(
                name,
                format!(
                    "{rows} hidden or filtered out; give --hidden-rows keep or --hidden-rows skip"
                ),
            )),
        }
    }
}

fn date_or_time(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if !(0.0..3e6).contains(&days) {
        return "(a date)".into();
    }
    if moment.is_duration() || days < EARLIEST_DATE {
        let milliseconds = (days * 86_400_000.0).round() as u64;
        let (minutes, seconds) = (milliseconds / 60_000, (milliseconds % 60_000) as f64 / 1000.0);
        let zero = if seconds < 10.0 { "0" } else { "" };
        return format!("{}:{:02}:{zero}{seconds}", minutes / 60, minutes % 60);
    }
    let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}").trim_end_matches(" 00:00").into()
}

/// A whole number as a pattern such as `00000` or `00000-0000` shows it: a postcode, or another id.
pub(super) fn zero_padded(value: &DataRef, pattern: &str) -> Option<String> {
    let number = match *value {
        DataRef::Int(number) => u64::try_from(number).ok()?,
        DataRef::Float(number) if number.fract() == 0.0 && (0.0..1e15).contains(&number) => {
            number as u64
        }
        _ => return None,
    };
    let width = pattern.matches('0').count();
    let padded = format!("{number:0width$}");
    let (overflow, rest) = padded.split_at(padded.len() - width);
    let mut digits = rest.chars();
    let shown =
        pattern.chars().filter_map(|mark| if mark == '0' { digits.next() } else { Some(mark) });
    Some(overflow.chars().chain(shown).collect())
}

/// The zeros and dashes of a format that has nothing else.
pub(super) fn padding_pattern(format: &str) -> Option<String> {
    let pattern = format.replace(['\\', '"'], "");
    let is_padding =
        pattern.starts_with("00") && pattern.chars().all(|mark| matches!(mark, '0' | '-'));
    (is_padding && pattern.len() <= 32).then_some(pattern)
}
