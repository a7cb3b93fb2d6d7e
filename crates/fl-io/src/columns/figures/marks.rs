//! What `1.234` means where neither its column nor the option says: the table's other figures
//! decide, and last the delimiter.

use super::{At, Block, Figures, Seen};
use crate::Error;
use crate::columns::Kind;
use crate::columns::cell::{Figure, figure};
use crate::columns::numeral::{DecimalMark, Numeral};
use crate::formats::Origin;

impl Figures<'_> {
    /// Reads again each ambiguous cell whose sign is not the decimal `mark`, and so groups thousands.
    pub(super) fn regroup(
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

    /// The decimal mark for the ambiguous cell `at`, which is written with `sign`.
    pub(super) fn infer(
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
