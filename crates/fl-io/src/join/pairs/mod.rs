//! The table of costs or prizes, in its own ids.

mod layout;
mod long;
mod positional;
mod table;
mod wide;

use super::reading::Reading;
use super::roster::Roster;
use crate::Error;
pub(super) use layout::{CostTable, roles};
use layout::{Form, Known};
pub(super) use table::{Layout, Pairs};
pub(super) use wide::as_wide;

impl<'a> Pairs<'a> {
    pub(super) fn read(
        costs: &'a CostTable,
        rosters: &[&Roster<'a>],
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let (sides, known) = (costs.sides, Known::new(rosters));
        match &costs.form {
            Form::Long(table) => long::read(table, sides, &costs.named, &known, reading),
            Form::Wide(table) => wide::read(table, sides, &known, reading),
            Form::Unlabelled(table) => positional::read(table, sides, &known, reading),
            Form::Matrix(matrix) => Ok(positional::of_matrix(matrix, sides)),
        }
    }
}
