//! The columns of a clients' table that tell periods, futures and products apart.

use super::Roster;
use crate::Error;
use crate::columns::role::{GEOMETRY, ID, LAT, LON, NAME, X, Y};
use crate::columns::{Distinct, Side};
use crate::join::demand::AXES;
use crate::join::reading::Reading;

impl Roster<'_> {
    /// Whether it holds the demand of several periods, futures or products.
    pub(in crate::join) fn is_sliced(&self) -> bool {
        let has_axes = AXES.iter().any(|role| self.columns.get(role).is_some());
        self.side == Side::Client && (has_axes || !self.across.is_empty())
    }

    /// Chooses those columns, and the ids. A `year` may as well be when a client was founded, so it
    /// counts only if a client's rows differ in it, or another table speaks of periods.
    pub(super) fn choose_slices(&mut self, reading: &mut Reading) -> Result<(), Error> {
        let (request, may_repeat) = (reading.request, self.may_repeat);
        let open = Vec::from_iter(AXES.iter().filter(|role| self.columns.is_open(role)));
        for role in &open {
            let is_called = |&at: &usize| self.columns.words[at].is_just(role.usual);
            let called = Vec::from_iter(self.columns.spare().filter(is_called));
            called.into_iter().for_each(|column| self.columns.take(role.name, column));
        }
        if AXES.iter().all(|role| self.columns.get(role).is_none()) {
            self.choose_id(reading);
            return Ok(());
        }
        self.may_repeat = true;
        self.choose_id(reading);
        let is_expected =
            [request.periods.is_some(), request.futures.is_some(), reading.has_products];
        for (axis, role) in AXES.iter().enumerate().filter(|(_, role)| open.contains(role)) {
            self.columns.set(role, None);
            // Products count alike until something treats them differently.
            let is_summed = axis == 2 && request.sum_repeated;
            let called =
                self.columns.spare().filter(|&at| self.columns.words[at].is_just(role.usual));
            let (mut read, steady): (Vec<usize>, Vec<usize>) =
                called.partition(|&at| !is_summed && self.varies_within_members(at));
            if read.is_empty() && is_expected[axis] && (axis > 0 || self.across.is_empty()) {
                read = steady;
            }
            self.columns.claim(role, |_, column| read.contains(&column).then_some(()))?;
        }
        if !self.across.is_empty()
            && let Some(column) = self.columns.get(&AXES[0])
        {
            let title = self.table.title(column);
            return Err(self.table.grid.error(format_args!(
                "--periods-across reads a column for each period, but the column {title} names periods too"
            )));
        } else if !may_repeat && AXES.iter().all(|role| self.columns.get(role).is_none()) {
            self.choose_id_of_single_rows(reading);
        }
        Ok(())
    }

    /// Whether rows of one site or client differ in the column. Without ids, their places tell them.
    pub(super) fn varies_within_members(&self, column: usize) -> bool {
        let (table, columns) = (self.table, &self.columns);
        let Distinct { first_rows, positions } = match columns.get(&ID) {
            Some(id) => Distinct::in_column(table, id),
            None => {
                let roles = [NAME, LAT, LON, X, Y, GEOMETRY];
                let keys = Vec::from_iter(roles.iter().filter_map(|role| columns.get(role)));
                let cell = |row, at| keys.get(at).map(|&key| table.cell(row, key).text);
                let key = |row| (keys.is_empty().then_some(row), [0, 1, 2].map(|at| cell(row, at)));
                Distinct::of((0..table.len()).map(key))
            }
        };
        // Two towns may share a name.
        let is_one = |first, row| {
            self.is_one_place(first, row) || self.lacks_place(first) || self.lacks_place(row)
        };
        positions.iter().enumerate().any(|(row, &member)| {
            let first = first_rows[member as usize];
            table.cell(row, column).text != table.cell(first, column).text && is_one(first, row)
        })
    }
}
