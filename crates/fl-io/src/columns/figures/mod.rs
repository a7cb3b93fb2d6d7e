//! Columns of numbers, each in one unit and under one decimal mark.

mod marks;
mod units;

use super::cell::{Figure, figure, is_placeholder};
use super::measure::{Currency, Measure, Stated};
use super::numeral::{DecimalMark, Numeral, bare, currency_in};
use super::role::{Counts, Kind, Role};
use super::table::Table;
use crate::error::quoted;
use crate::formats::{Cell, UNCALCULATED};
use crate::unit::scaled;
use crate::{Error, Note, Unit, parallel};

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
    /// The largest unit in any cell.
    unit: Option<(Unit, At)>,
    clock: Option<At>,
    currency: Option<(Currency, At)>,
    missing: Option<At>,
    missing_count: usize,
}

/// Some columns from a row on, and what their cells hold.
#[derive(Clone, Copy)]
struct Block<'a> {
    first: usize,
    columns: &'a [usize],
    kind: Kind,
}

impl Block<'_> {
    fn at(&self, position: usize) -> At {
        (self.first + position / self.columns.len(), self.columns[position % self.columns.len()])
    }
}

impl Figures<'_> {
    /// The values of a column that has no units, with NaN for an empty cell.
    pub(crate) fn read(
        &self,
        column: usize,
        kind: Kind,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<f64>, Error> {
        let block = Block { first: 0, columns: &[column], kind };
        Ok(self.values(block, Measure::default(), |_| false, notes)?.0)
    }

    /// The values of a column, times the scale in its heading, and what they are counted in.
    pub(crate) fn measured(
        &self,
        column: usize,
        role: &Role,
        notes: &mut Vec<Note>,
    ) -> Result<(Vec<f64>, Stated), Error> {
        let (name, title) = (&self.table.grid.name, self.table.title(column));
        let stated = Measure::of_heading(&self.table.headings[column], role.counts);
        if stated.has_vague_m {
            return Err(self.table.grid.error(format_args!(
                "the m in the heading {title} may be for millions or metres; spell it out"
            )));
        }
        let is_fit = |unit: Unit| match role.counts {
            Counts::Load => true,
            Counts::Distance => unit.is_distance(),
            Counts::Money | Counts::Nothing => false,
        };
        let block = Block { first: 0, columns: &[column], kind: role.kind };
        let (mut values, measure) = self.values(block, stated, is_fit, notes)?;
        if measure.scale != 1.0 {
            values.iter_mut().for_each(|value| *value = scaled(*value, measure.scale, 1.0));
            let scale = measure.scale;
            notes.push(Note::remark(format!("{name}: {title} is multiplied by {scale}")));
        }
        Ok((values, Stated { measure, table: name.clone(), title }))
    }

    /// The distances or costs in `columns`, row by row from the row `first` on, and what they are
    /// counted in. The scale that is `stated` is left to the caller.
    pub(crate) fn costs(
        &self,
        (first, columns): (usize, &[usize]),
        stated: Measure,
        notes: &mut Vec<Note>,
    ) -> Result<(Vec<f64>, Measure), Error> {
        self.values(Block { first, columns, kind: Kind::Cost }, stated, Unit::is_distance, notes)
    }

    fn values(
        &self,
        block: Block,
        stated: Measure,
        is_fit: impl Fn(Unit) -> bool,
        notes: &mut Vec<Note>,
    ) -> Result<(Vec<f64>, Measure), Error> {
        let (Block { first, columns, kind }, grid) = (block, &self.table.grid);
        self.table.refuse_merged(columns)?;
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
                None => self.infer(sign, at, block, &seen)?,
            };
            self.regroup(mark, first, columns, kind, &mut values);
        }
        if let Some(at) = seen.missing.filter(|_| kind == Kind::Cost) {
            let (place, name, count) = (self.table.place(at.0), self.name(at), seen.missing_count);
            notes.push(Note::remark(format!(
                "{place}: {name} is a pair that is not allowed ({count} in all)"
            )));
        }
        let currency = seen.currency.map(|(currency, _)| currency).or(stated.currency);
        let typed = columns.iter().find(|&&column| grid.holds_minutes(column));
        let timed = typed.map(|&column| (first, column)).or(seen.clock);
        let Some((found, at)) = seen.unit.or(timed.map(|at| (Unit::MINUTE, at))) else {
            return Ok((values, Measure { currency, ..stated }));
        };
        if !is_fit(found) {
            return Err(self.not_a_number(at));
        }
        let unit = match columns.iter().all(|&column| grid.holds_minutes(column)) {
            true => Unit::MINUTE,
            false => self.convert(block, (found, at), stated, &mut values)?,
        };
        let (name, what) = (&grid.name, if unit == Unit::MINUTE { "durations" } else { "figures" });
        let unit_name = if unit == Unit::MINUTE { "minutes".into() } else { unit.to_string() };
        notes.push(Note::remark(format!("{name}: {what} are read in {unit_name}")));
        Ok((values, Measure { currency, ..stated }.in_unit(Some(unit))))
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
                *value = match self.undoubted((row, column), &seen) {
                    Some(number) => number,
                    None => self.parsed((row, column), kind, &mut seen)?,
                };
            }
        }
        Ok(seen)
    }

    /// The value of a cell that adds nothing to what has been `seen`, as most do.
    #[inline]
    fn undoubted(&self, (row, column): At, seen: &Seen) -> Option<f64> {
        if let Some(number) = self.table.number(row, column) {
            return Some(number).filter(|number| !number.is_infinite());
        }
        let Cell { text, is_number } = self.table.cell(row, column);
        let is_settled = is_number || matches!(seen.marked, Some((DecimalMark::Point, _)));
        bare(text).filter(|_| is_settled || text.bytes().all(|byte| byte != b'.'))
    }

    fn parsed(&self, at: At, kind: Kind, seen: &mut Seen) -> Result<f64, Error> {
        let cell = self.table.cell(at.0, at.1);
        let numeral = match figure(cell, kind).ok_or_else(|| self.not_a_number(at))? {
            Figure::Number(numeral) => {
                if let Some(currency) = currency_in(cell.text) {
                    seen.currency = self.one_currency(seen.currency, Some((currency, at)))?;
                }
                numeral
            }
            Figure::Measured(numeral, unit) => {
                seen.unit = larger(seen.unit, Some((unit, at)));
                numeral
            }
            Figure::Clock(value) => {
                seen.clock.get_or_insert(at);
                return Ok(value);
            }
            Figure::Missing => {
                seen.missing.get_or_insert(at);
                seen.missing_count += 1;
                return Ok(f64::NAN);
            }
        };
        match numeral {
            Numeral::Plain(value) => Ok(value),
            Numeral::Marked(value, mark) => match *seen.marked.get_or_insert((mark, at)) {
                (first, witness) if first != mark => Err(self.mixed("decimal mark", at, witness)),
                _ => Ok(value),
            },
            Numeral::Ambiguous { small, sign, .. } => {
                seen.ambiguous.get_or_insert((sign, at));
                Ok(small)
            }
        }
    }

    fn one_currency(
        &self,
        earlier: Option<(Currency, At)>,
        later: Option<(Currency, At)>,
    ) -> Result<Option<(Currency, At)>, Error> {
        match earlier.zip(later) {
            Some(((one, witness), (other, at))) if one.clashes_with(other) => {
                Err(self.mixed("currency", at, witness))
            }
            _ => Ok(earlier.or(later)),
        }
    }

    fn merged(&self, earlier: Seen, later: Seen) -> Result<Seen, Error> {
        if let (Some((first, witness)), Some((mark, at))) = (earlier.marked, later.marked)
            && first != mark
        {
            return Err(self.mixed("decimal mark", at, witness));
        }
        Ok(Seen {
            marked: earlier.marked.or(later.marked),
            ambiguous: earlier.ambiguous.or(later.ambiguous),
            unit: larger(earlier.unit, later.unit),
            clock: earlier.clock.or(later.clock),
            currency: self.one_currency(earlier.currency, later.currency)?,
            missing: earlier.missing.or(later.missing),
            missing_count: earlier.missing_count + later.missing_count,
        })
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

    fn mixed(&self, what: &str, at: At, (row, column): At) -> Error {
        let (witness, label) = (quoted(self.table.cell(row, column).text), self.table.label(row));
        let cause = format!("{} has another {what} than {witness} in {label}", self.name(at));
        self.table.error(at.0, cause)
    }
}

fn larger(earlier: Option<(Unit, At)>, later: Option<(Unit, At)>) -> Option<(Unit, At)> {
    match earlier.zip(later) {
        Some(((one, _), (other, _))) if other.size > one.size => later,
        _ => earlier.or(later),
    }
}
