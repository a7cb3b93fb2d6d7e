//! The figures that routers write where there is no route.

use super::table::{Layout, Pairs};
use crate::columns::{Measure, Side, Table};
use crate::unit::Dimension;
use crate::{Error, Note};

/// The greatest values of the integer types, and of the floats as C and NumPy print them.
const GREATEST: [f64; 9] = [
    i16::MAX as f64,
    u16::MAX as f64,
    i32::MAX as f64,
    u32::MAX as f64,
    i64::MAX as f64,
    u64::MAX as f64,
    f32::MAX as f64,
    3.402_823_5e38,
    f64::MAX,
];

/// The negative figures that are too often a marker to be taken for a cost unasked.
const USUAL: [f64; 6] = [-1.0, -9.0, -99.0, -999.0, -9999.0, -99999.0];

/// The `values` of a table's rows, with infinity for each marker.
pub(in crate::join) fn without_markers(
    table: &Table,
    values: Vec<f64>,
    measure: Measure,
    notes: &mut Vec<Note>,
) -> Result<Vec<f64>, Error> {
    let layout = Layout::Positional { shape: [values.len(), 1], first_row: 0 };
    let mut pairs = Pairs::new(&table.grid.name, layout, [Side::Site; 2], (values.into(), measure));
    pairs.table = Some(table);
    pairs.drop_markers(false, notes).map(|()| pairs.values.into_owned())
}

impl Pairs<'_> {
    /// Forbids each pair whose value marks it as having no route. The table `has_flag` if
    /// `--cost-unit` speaks of it.
    pub(super) fn drop_markers(
        &mut self,
        has_flag: bool,
        notes: &mut Vec<Note>,
    ) -> Result<(), Error> {
        let (mut least, mut most) = (0.0, 0.0);
        for &value in self.values.iter() {
            least = if value < least { value } else { least };
            most = if value > most && value < f64::INFINITY { value } else { most };
        }
        let is_money = self.measure.dimension == Some(Dimension::Money);
        // A cost of 65,535 is likelier to be meant than a trip of as many seconds.
        if GREATEST[if is_money { 2 } else { 0 }..].contains(&most) {
            self.forbid(most, notes);
        }
        if least == 0.0 || is_money {
            return Ok(());
        }
        let at = |test: &dyn Fn(f64) -> bool| self.values.iter().position(|&value| test(value));
        let other = at(&|value| value < 0.0 && value != least);
        let place = self.place_of_value(at(&|value| value == least).unwrap_or(0));
        match (self.measure.dimension, other) {
            (Some(_), None) if most > 0.0 => self.forbid(least, notes),
            (Some(_), _) if self.measure.unit.is_some() => {
                let cause = format!(
                    "{least} is no length or time; leave the cell of a pair with no route empty"
                );
                return Err(Error::at(place, cause));
            }
            (None, None) if most > 0.0 && USUAL.contains(&least) && self.table.is_some() => {
                let remedy = match has_flag {
                    true => {
                        "if the figures are times or lengths, name their unit, as in --cost-unit min; \
                             if they are costs, give --cost-unit money"
                    }
                    false => "head the figures with their unit, or with cost",
                };
                return Err(Error::at(
                    place,
                    format!("{least} may be a cost, or mark a pair with no route; {remedy}"),
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn forbid(&mut self, marker: f64, notes: &mut Vec<Note>) {
        let first = self.values.iter().position(|&value| value == marker).unwrap_or(0);
        let marked = self.values.to_mut().iter_mut().filter(|value| **value == marker);
        let mut count = 0;
        marked.for_each(|value| (*value, count) = (f64::INFINITY, count + 1));
        let place = self.place_of_value(first);
        notes.push(Note::remark(format!(
            "{place}: {marker} marks a pair with no route ({count} in all)"
        )));
    }
}
