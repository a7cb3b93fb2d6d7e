//! One table of sites, clients or suppliers: which of its columns is which.

mod axes;
mod ids;
mod rules;
mod status;
mod totals;
mod unread;

use std::path::Path;

use fl_core::SiteStatus;

use super::reading::Reading;
use crate::columns::{Columns, Kind, Named, Role, Side, Table, Words, header_of_list, role};
use crate::geometry::well_known;
use crate::{Error, Note};

const PLACE_ROLES: [Role; 7] =
    [role::ID, role::NAME, role::LAT, role::LON, role::X, role::Y, role::GEOMETRY];

/// The roles whose cells are numbers, but for coordinates.
pub(super) fn figure_roles(side: Side) -> &'static [Role] {
    match side {
        Side::Site => &[role::UNIT_COST, role::FIXED_COST, role::MIN_LOAD, role::CAPACITY],
        Side::Supplier => &[role::UNIT_COST, role::FIXED_COST, role::CAPACITY],
        Side::Client => &[role::WEIGHT, role::PENALTY, role::MAX_DISTANCE, role::DEMAND],
    }
}

/// The roles whose cells are kept as they are written, but for the id.
pub(super) fn text_roles(side: Side) -> &'static [Role] {
    if side == Side::Site { &[role::NAME, role::SIZE, role::GROUP] } else { &[role::NAME] }
}

pub(super) fn roles(side: Side) -> Vec<Role> {
    let statuses = if side == Side::Client { &[][..] } else { &status::ROLES };
    [&PLACE_ROLES[..], figure_roles(side), statuses, &text_roles(side)[1..]].concat()
}

pub(super) fn open(
    path: &Path,
    side: Side,
    named: &Named,
    reading: &mut Reading,
) -> Result<Table, Error> {
    let (grid, roles) = (reading.grid(path)?, roles(side));
    let is_shape = |row| grid.filled(row).any(|(_, cell)| well_known::is_geometry(cell.text));
    if grid.headings.is_none() && is_shape(0) && grid.filled(0).count() == 1 {
        let width = grid.filled(0).next().map_or(1, |(column, _)| column + 1);
        return Ok(Table::bare(grid, 0, width));
    }
    let is_known = |heading: &str| {
        let words = Words::new(heading);
        named.mentions(heading) || words.is_any_of(&roles) || side.id_rank(&words).is_some()
    };
    let header =
        header_of_list(&grid, is_known).filter(|&row| grid.headings.is_some() || !is_shape(row));
    let header = header.ok_or_else(|| {
        let example =
            if side == Side::Client { "id,lat,lon,demand" } else { "id,lat,lon,fixed_cost" };
        Error::at(grid.place(0), format_args!("there is no header; add one, such as {example}"))
    })?;
    Table::new(grid, header, |_| false, &mut reading.notes)
}

pub(super) struct Roster<'a> {
    pub(super) side: Side,
    pub(super) table: &'a Table,
    pub(super) columns: Columns<'a>,
    /// Whether this is the table of existing sites.
    pub(super) are_required: bool,
    /// Whether rows may share an id.
    pub(super) may_repeat: bool,
    /// Whether the heading or the option leaves no doubt that the id column is one.
    is_id_sure: bool,
}

impl<'a> Roster<'a> {
    pub(super) fn new(
        side: Side,
        table: &'a Table,
        named: &Named,
        are_required: bool,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let mut columns = Columns::new(table, named)?;
        // A title in the corner, as in "Capacity (t)" over the names, is not that column's heading.
        if table.holds_words(0) && columns.words[0].is_any_of(figure_roles(side)) {
            columns.words[0] = Words::default();
        }
        axes::choose(&mut columns, side, reading)?;
        if side == Side::Supplier {
            rules::choose_for_suppliers(&mut columns, reading)?;
        }
        columns.recognise(figure_roles(side))?;
        if side == Side::Site {
            rules::choose_for_sites(&mut columns, reading)?;
        }
        if side != Side::Client && !are_required {
            status::choose(&mut columns)?;
        }
        let has_sizes = columns.get(&role::SIZE).is_some();
        let may_repeat = has_sizes || (side == Side::Client && reading.request.sum_repeated);
        let mut roster = Self { side, table, columns, are_required, may_repeat, is_id_sure: true };
        roster.choose_id(reading);
        if roster.is_size_a_mere_figure() {
            roster.may_repeat = false;
            roster.columns.set(&role::SIZE, None);
            if !named.has(&role::ID) {
                roster.columns.set(&role::ID, None);
                roster.columns.set(
                    &role::NAME,
                    roster.columns.get(&role::NAME).filter(|_| named.has(&role::NAME)),
                );
            }
            roster.choose_id(reading);
        }
        Ok(roster)
    }

    pub(super) fn name(&self) -> &'a str {
        &self.table.grid.name
    }

    /// The numbers in the column that has `role`, with NaN where a cell is empty.
    pub(super) fn figures(
        &self,
        role: &Role,
        reading: &mut Reading,
    ) -> Result<Option<Vec<f64>>, Error> {
        let Some(column) = self.columns.get(role) else { return Ok(None) };
        let numeric = roles(self.side).into_iter().filter(|role| role.kind != Kind::Text);
        let witnesses = numeric.filter_map(|role| Some((self.columns.get(&role)?, role.kind)));
        reading
            .figures(self.table, witnesses.collect())
            .read(column, role.kind, &mut reading.notes)
            .map(Some)
    }

    /// The cells of the column that has `role`.
    pub(super) fn texts(&self, role: &Role) -> Option<Vec<&'a str>> {
        Some(self.table.texts(self.columns.get(role)?).collect())
    }

    /// Each row's status; none for clients.
    pub(super) fn statuses(&self, notes: &mut Vec<Note>) -> Result<Vec<SiteStatus>, Error> {
        match self.side {
            Side::Client => Ok(Vec::new()),
            _ if self.are_required => Ok(vec![SiteStatus::Required; self.table.len()]),
            _ => status::read(&self.columns, notes),
        }
    }

    /// Says how the table was read and what about it is suspect, and refuses a row of totals.
    pub(super) fn review(&self, reading: &mut Reading) -> Result<(), Error> {
        let (table, noun) = (self.table, self.side.noun());
        let count = self.member_count();
        let kind = if self.are_required { "existing " } else { "" };
        let plural = if count == 1 { "" } else { "s" };
        let heading = self.columns.get(&role::ID).map(|column| table.headings[column].clone());
        let numbered = match (&heading, table.grid.indexed(0)) {
            (Some(_), _) => "",
            (None, Some(_)) => ", known by their index",
            (None, None) => ", numbered from 1",
        };
        reading.id_columns.push((self.name().into(), heading));
        reading
            .notes
            .push(self.columns.describe(&format!("{count} {kind}{noun}{plural}{numbered}")));
        totals::refuse_in(self, reading)?;
        unread::warn_in(self, reading);
        let last = roles(self.side).iter().filter_map(|role| self.columns.get(role)).max();
        let Some(row) = last.and_then(|column| table.first_row_short_of(column)) else {
            return Ok(());
        };
        if let Some(row) =
            self.columns.get(&role::DEMAND).and_then(|column| table.first_row_short_of(column))
        {
            return Err(table.error(row, "the row ends before its demand"));
        }
        let place = table.place(row);
        reading.warn(format!(
            "{place}: the row is shorter than the header; the missing cells count as empty"
        ));
        Ok(())
    }
}
