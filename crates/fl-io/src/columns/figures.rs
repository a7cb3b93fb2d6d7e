//! Columns of numbers. What `1.234` means is settled by the rest of its column, then by the option,
//! then by the table's other figures, and last by the delimiter.

use super::cell::{Figure, figure, is_placeholder};
use super::measure::{Currency, Measure, Stated};
use super::numeral::{DecimalMark, Numeral, currency_in};
use super::role::{Counts, Kind, Role};
use super::table::Table;
use crate::error::quoted;
use crate::formats::{Origin, UNCALCULATED};
use crate::unit::{Dimension, scaled};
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

    /// Brings cells that have units of their own into one unit, which it returns: that of the bare
    /// numbers among them, or else minutes, or else the largest, which was `found` in `witness`.
    fn convert(
        &self,
        block: Block,
        (found, witness): (Unit, At),
        stated: Measure,
        values: &mut [f64],
    ) -> Result<Unit, Error> {
        let is_clock = |unit: &Unit| [Unit::HOUR, Unit::MINUTE].contains(unit);
        let own_unit = |at: At| match figure(self.table.cell(at.0, at.1), block.kind) {
            _ if self.table.grid.holds_minutes(at.1) => Ok(Some(Unit::MINUTE)),
            Some(Figure::Measured(_, unit)) => Ok(Some(unit)),
            Some(Figure::Clock(_)) => match stated.clock.or(stated.unit.filter(is_clock)) {
                None => Err(self.two_clocks(at, block.kind)),
                unit => Ok(unit),
            },
            _ => Ok(None),
        };
        // Nothing, and no limit, are the same in any unit.
        let counts = |value: f64| value != 0.0 && value.is_finite();
        let is_bare =
            |&at: &usize| counts(values[at]) && matches!(own_unit(block.at(at)), Ok(None));
        let target = match ((0..values.len()).find(is_bare), stated.unit) {
            (Some(_), Some(unit)) => unit,
            (Some(bare), None) => {
                let (name, label) = (self.name(witness), self.table.label(block.at(bare).0));
                let what =
                    if found.dimension == Dimension::Time { "is a duration" } else { "has a unit" };
                let cause = format!("{name} {what}, but {label} has a bare number");
                return Err(self.table.error(witness.0, cause));
            }
            _ if found.dimension == Dimension::Time => Unit::MINUTE,
            _ => stated.unit.unwrap_or(found),
        };
        for (position, value) in values.iter_mut().enumerate().filter(|(_, it)| counts(**it)) {
            let at = block.at(position);
            *value = own_unit(at)?.unwrap_or(target).convert(*value, target).ok_or_else(|| {
                let cause = format!("{} cannot be given in {target}, as others are", self.name(at));
                self.table.error(at.0, cause)
            })?;
        }
        Ok(target)
    }

    fn two_clocks(&self, at: At, kind: Kind) -> Error {
        let remedy = match kind {
            Kind::Cost if self.table.takes_cost_unit => "give --cost-unit h or --cost-unit min",
            _ => "put (h:mm) or (mm:ss) in its heading",
        };
        let name = self.name(at);
        let cause = format!("{name} may be hours and minutes, or minutes and seconds; {remedy}");
        self.table.error(at.0, cause)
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

    /// Reads again each ambiguous cell whose sign is not the decimal `mark`, and so groups thousands.
    fn regroup(
        &self,
        mark: DecimalMark,
        first: usize,
        columns: &[usize],
        kind: Kind,
        values: &mut [f64],
    ) {
        let other_sign = if mark == DecimalMark::Point { [',', '，'] } else { ['.', '．'] };
        let cells = (first..self.table.len())
            .flat_map(|row| columns.iter().map(move |&column| self.table.cell(row, column)));
        for (value, cell) in
            values.iter_mut().zip(cells).filter(|(_, cell)| cell.text.contains(other_sign))
        {
            if let Some(Numeral::Ambiguous { large, .. }) =
                figure(cell, kind).and_then(Figure::numeral)
            {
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

    fn mixed(&self, what: &str, at: At, (row, column): At) -> Error {
        let (witness, label) = (quoted(self.table.cell(row, column).text), self.table.label(row));
        let cause = format!("{} has another {what} than {witness} in {label}", self.name(at));
        self.table.error(at.0, cause)
    }

    /// The decimal mark for the ambiguous cell `at`, which is written with `sign`.
    fn infer(
        &self,
        sign: DecimalMark,
        at: At,
        block: Block,
        seen: &Seen,
    ) -> Result<DecimalMark, Error> {
        use DecimalMark::{Comma, Point};
        let origin = self.table.grid.origin;
        let (has_commas, has_semicolons) =
            (origin == Origin::Delimited(b','), origin == Origin::Delimited(b';'));
        let shown = |mark, are_places_heard: bool| {
            let is_heard = |&&(_, kind): &&(usize, Kind)| {
                are_places_heard || !matches!(kind, Kind::Coordinate | Kind::Degrees(..))
            };
            self.witnesses.iter().filter(is_heard).any(|&column| self.shown(column) == Some(mark))
        };
        // Decimals come in all lengths or in one. Whole numbers beside threes show thousands.
        let has_whole_numbers = || {
            let cells = (0..(self.table.len() - block.first) * block.columns.len())
                .map(|position| block.at(position))
                .filter_map(|(row, column)| figure(self.table.cell(row, column), block.kind));
            cells.filter_map(Figure::numeral).any(|it| matches!(it, Numeral::Plain(1.0..1000.0)))
        };
        let is_english =
            seen.currency.is_some_and(|(it, _)| matches!(&*it.name(), "$" | "USD" | "GBP"));
        let mark = match (shown(Point, true), shown(Comma, true)) {
            // Coordinates are often pasted into a decimal-comma file with their points.
            (true, false) => (!has_semicolons || shown(Point, false)).then_some(Point),
            (false, true) => Some(Comma),
            (false, false) if has_commas => {
                (sign == Point || is_english || has_whole_numbers()).then_some(Point)
            }
            (false, false) if has_semicolons => {
                (sign == Comma && !has_whole_numbers()).then_some(Comma)
            }
            _ => None,
        };
        mark.ok_or_else(|| {
            let cause = format!(
                "the {} of {} may mark decimals or thousands; give --decimal point or --decimal comma",
                sign.name(),
                self.name(at)
            );
            self.table.error(at.0, cause)
        })
    }

    /// The mark that a column's numbers show, if any does.
    fn shown(&self, (column, kind): (usize, Kind)) -> Option<DecimalMark> {
        let numeral = |row| figure(self.table.cell(row, column), kind)?.numeral();
        (0..self.table.len()).find_map(|row| match numeral(row)? {
            Numeral::Marked(_, mark) => Some(mark),
            _ => None,
        })
    }
}

fn larger(earlier: Option<(Unit, At)>, later: Option<(Unit, At)>) -> Option<(Unit, At)> {
    match earlier.zip(later) {
        Some(((one, _), (other, _))) if other.size > one.size => later,
        _ => earlier.or(later),
    }
}
