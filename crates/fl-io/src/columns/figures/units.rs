//! Cells that have units of their own.

use super::{At, Block, Figures};
use crate::columns::cell::{Figure, figure};
use crate::columns::{Kind, Measure};
use crate::unit::Dimension;
use crate::{Error, Unit};

impl Figures<'_> {
    /// Brings cells that have units of their own into one unit, which it returns: that of the bare
    /// numbers among them, or else minutes, or else the largest, which was `found` in `witness`.
    pub(super) fn convert(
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
}
