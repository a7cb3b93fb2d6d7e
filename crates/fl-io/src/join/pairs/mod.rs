//! The table of costs or prizes, in its own ids.

mod asked;
mod layout;
mod long;
mod markers;
mod own_places;
mod positional;
mod table;
mod wide;

use super::reading::Reading;
use super::roster::Roster;
use crate::unit::scaled;
use crate::{Error, Note};
pub(super) use asked::Asked;
pub(super) use layout::{CostTable, roles};
use layout::{Form, Known};
pub(super) use markers::without_markers;
pub(super) use table::{Layout, Pairs};
pub(super) use wide::as_wide;

impl<'a> Pairs<'a> {
    pub(super) fn read(
        costs: &'a CostTable,
        rosters: &[&Roster<'a>],
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let known = Known::new(rosters);
        let mut pairs = match &costs.form {
            Form::Long(table) => long::read(table, costs, &known, reading),
            Form::Wide(table) => wide::read(table, costs, &known, reading),
            Form::Unlabelled(table) => positional::read(table, costs, &known, reading),
            Form::Matrix(matrix) => positional::of_matrix(matrix, costs),
        }?;
        if !costs.asked.is_prizes {
            pairs.drop_markers(costs.asked.is_outbound, &mut reading.notes)?;
        }
        let (name, scale) = (pairs.name, pairs.measure.scale);
        if scale != 1.0 {
            pairs.values.to_mut().iter_mut().for_each(|value| *value = scaled(*value, scale, 1.0));
            reading
                .notes
                .push(Note::remark(format!("{name}: its figures are multiplied by {scale}")));
        }
        Ok(pairs)
    }
}
