//! One table of sites, clients or suppliers: which of its columns is which.

mod axes;
mod ids;
pub(super) mod opening;
mod rules;
mod side_by_side;
mod slices;
mod status;
mod totals;
pub(super) mod unkept;
mod unread;

use std::path::Path;

use fl_core::SiteStatus;

use super::demand::AXES;
use super::demand::across::{self, Across};
use super::reading::Reading;
use crate::Error;
use crate::columns::{
    Columns, Figures, Kind, Named, Role, Side, Stated, Table, Words, has, header_of_list,
    is_headless, is_missing, role,
};
use crate::geometry::well_known;

const PLACE_ROLES: [Role; 7] =
    [role::ID, role::NAME, role::LAT, role::LON, role::X, role::Y, role::GEOMETRY];

/// The roles whose cells are numbers, but for coordinates.
pub(super) fn figure_roles(side: Side) -> &'static [Role] {
    match side {
        Side::Site => &[
            role::UNIT_COST,
            role::OPENING_COST,
            role::CLOSING_COST,
            role::FIXED_COST,
            role::MIN_LOAD,
            role::CAPACITY,
        ],
        Side::Supplier => &[role::UNIT_COST, role::OPENING_COST, role::FIXED_COST, role::CAPACITY],
        Side::Client => &[role::WEIGHT, role::PENALTY, role::MAX_DISTANCE, role::DEMAND],
    }
}

/// The further roles that only a side's own table may have, and no table of pairs.
pub(super) fn own_roles(side: Side) -> &'static [Role] {
    match side {
        Side::Site => &[role::RATE, role::TIER, role::MAX_DISTANCE, role::ATTRACTION],
        Side::Supplier => &[role::RATE, role::PRODUCT],
        Side::Client => &AXES,
    }
}

/// The roles whose cells are kept as they are written, but for the id.
pub(super) fn text_roles(side: Side) -> &'static [Role] {
    if side == Side::Site { &[role::NAME, role::SIZE, role::GROUP] } else { &[role::NAME] }
}

pub(super) fn roles(side: Side) -> Vec<Role> {
    let statuses = if side == Side::Client { &[][..] } else { &status::ROLES };
    [&PLACE_ROLES[..], figure_roles(side), statuses, &text_roles(side)[1..], own_roles(side)]
        .concat()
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
    if is_headless(&grid, header, named, &roles) {
        return Table::headless(grid);
    }
    let header = header.ok_or_else(|| {
        let example =
            if side == Side::Client { "id,lat,lon,demand" } else { "id,lat,lon,fixed_cost" };
        let cause = format!(
            "there is no header; add one, such as {example}, or name every column by its \
             position with {} NAME=#NUMBER",
            named.flag
        );
        Error::at(grid.place(0), cause)
    })?;
    let table = Table::new(grid, header, |_| false, &mut reading.notes)?;
    Ok(reading.with_ignored(table))
}

pub(super) struct Roster<'a> {
    pub(super) side: Side,
    pub(super) table: &'a Table,
    pub(super) columns: Columns<'a>,
    /// Whether this is the table of existing sites.
    pub(super) are_required: bool,
    /// Whether rows may share an id.
    pub(super) may_repeat: bool,
    /// The columns of a demand that has one for each period.
    pub(super) across: Across,
    /// The names of the sizes that stand side by side.
    pub(super) sizes: Vec<String>,
    /// The columns of those sizes, and of the second measures.
    pub(super) parts: Vec<(Role, usize)>,
    /// Whether the heading or the option leaves no doubt that the id column is one.
    is_id_sure: bool,
    /// Whether the longitude comes first, where one column holds both.
    is_lon_first: bool,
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
        let is_lon_first = axes::is_lon_first(&columns)?;
        let (mut across, mut sizes, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        let has_demand = side == Side::Client && reading.request.demand.is_none();
        match side {
            Side::Client if has_demand => {
                across = across::choose(&mut columns, reading.request.periods_across)?
            }
            Side::Client => leave_demand(&mut columns)?,
            Side::Site => sizes = side_by_side::choose(&mut columns, &mut parts)?,
            Side::Supplier => rules::choose_for_suppliers(&mut columns)?,
        }
        if side != Side::Client {
            rules::choose_costs(&mut columns, reading)?;
        }
        columns.recognise(figure_roles(side))?;
        if side == Side::Site {
            rules::choose_for_sites(&mut columns, reading)?;
        }
        if side != Side::Client {
            match are_required {
                true => status::choose_for_existing(&mut columns, reading)?,
                false => status::choose(&mut columns)?,
            }
            parts.extend(reading.measures_in(&mut columns)?);
            reading.has_tiers |= columns.get(&role::TIER).is_some();
        }
        reading.tests_distances |= columns.get(&role::MAX_DISTANCE).is_some();
        let has_sizes = columns.get(&role::SIZE).is_some() && sizes.is_empty();
        let may_repeat = has_sizes || (side == Side::Client && reading.request.sum_repeated);
        let mut roster = Self {
            side,
            table,
            columns,
            are_required,
            may_repeat,
            across,
            sizes,
            parts,
            is_id_sure: true,
            is_lon_first,
        };
        match has_demand {
            true => roster.choose_slices(reading)?,
            false => roster.choose_id(reading),
        }
        if has_sizes && roster.is_size_a_mere_figure() {
            roster.columns.set(&role::SIZE, None);
            roster.choose_id_of_single_rows(reading);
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
        Ok(match self.columns.get(role) {
            Some(column)
                if [role::LAT, role::LON]
                    .iter()
                    .all(|axis| self.columns.get(axis) == Some(column)) =>
            {
                let part = usize::from((*role == role::LAT) == self.is_lon_first);
                Some(axes::part_of_pairs(self.table, column, part)?)
            }
            Some(column) => {
                Some(self.reader(reading).read(column, role.kind, &mut reading.notes)?)
            }
            None => None,
        })
    }

    /// As [`figures`](Self::figures), for a role that has units.
    pub(super) fn measured(
        &self,
        role: &Role,
        reading: &mut Reading,
    ) -> Result<Option<(Vec<f64>, Stated)>, Error> {
        let read = |column| self.reader(reading).measured(column, role, &mut reading.notes);
        self.columns.get(role).map(read).transpose()
    }

    /// The figures of each of the [`parts`](Self::parts).
    pub(super) fn measured_part(
        &self,
        (role, column): (Role, usize),
        reading: &mut Reading,
    ) -> Result<(Vec<f64>, Stated), Error> {
        match role.is_second_measure() {
            true => reading.measure(self.table, column),
            false => self.reader(reading).measured(column, &role, &mut reading.notes),
        }
    }

    fn reader(&self, reading: &Reading) -> Figures<'a> {
        let numeric = roles(self.side).into_iter().filter(|role| role.kind != Kind::Text);
        let witnesses = numeric.filter_map(|role| Some((self.columns.get(&role)?, role.kind)));
        reading.figures(self.table, witnesses.collect())
    }

    /// The cells of the column that has `role`.
    pub(super) fn texts(&self, role: &Role) -> Option<Vec<&'a str>> {
        Some(self.table.texts(self.columns.get(role)?).collect())
    }

    /// Each row's status; none for clients.
    pub(super) fn statuses(&self) -> Result<Vec<SiteStatus>, Error> {
        match self.side {
            Side::Client => Ok(Vec::new()),
            _ if self.are_required => Ok(vec![SiteStatus::Required; self.table.len()]),
            _ => status::read(&self.columns),
        }
    }

    /// Whether each row is open before the first period; none for clients.
    pub(super) fn were_open(&self) -> Vec<bool> {
        if self.side == Side::Client { Vec::new() } else { status::were_open(&self.columns) }
    }

    /// The figures of [`role::COMPETITOR`], if any row is one.
    pub(super) fn competitors(&self, reading: &mut Reading) -> Option<Vec<f64>> {
        let are_competitors =
            status::competitors(&self.columns).filter(|_| self.side == Side::Site)?;
        let place = self.table.place(are_competitors.iter().position(|&it| it)?);
        if !reading.options.is_market_share() {
            reading.warn(format!(
                "{place}: a competitor is read as a forbidden site, and draws no demand"
            ));
        }
        Some(are_competitors.into_iter().map(|it| if it { 1.0 } else { f64::NAN }).collect())
    }

    /// One table may list both the sites and the clients, and then a radius is the clients'.
    pub(super) fn leave_radius_to(&mut self, clients: &Self) {
        let limit = &role::MAX_DISTANCE;
        if self.columns.get(limit) == clients.columns.get(limit)
            && !self.columns.named.has(limit)
            && self.columns.get(limit).is_some()
            && unkept::is_same(self.table, clients.table)
        {
            self.columns.set(limit, None);
        }
    }

    /// Whether the row leaves a coordinate empty.
    pub(super) fn lacks_place(&self, row: usize) -> bool {
        let mut axes = PLACE_ROLES[2..].iter().filter_map(|axis| self.columns.get(axis));
        axes.any(|axis| {
            self.table.is_empty(row, axis) || is_missing(self.table.cell(row, axis).text)
        })
    }

    /// In Esri's layout, a facility's `Capacity` limits the `Weight` of its demand points.
    pub(super) fn take_weight_as_demand(&mut self) {
        let columns = &mut self.columns;
        if columns.is_open(&role::DEMAND) && !columns.named.has(&role::WEIGHT) {
            columns.set(&role::DEMAND, columns.get(&role::WEIGHT));
            columns.set(&role::WEIGHT, None);
        }
    }

    pub(super) fn is_in_esri_layout(&self) -> bool {
        let is_marked = |words: &Words| has("curbapproach curbapproa", &words.joined());
        status::esri_column(&self.columns).is_some() || self.columns.words.iter().any(is_marked)
    }

    /// Says how the table was read, and refuses what leaves that in doubt. The `clients` may come
    /// from the same table.
    pub(super) fn review(
        &self,
        clients: Option<&Self>,
        reading: &mut Reading,
    ) -> Result<(), Error> {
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
        unkept::refuse_in(self, clients, reading)?;
        unread::settle_in(self, reading)?;
        for role in
            roles(self.side).iter().filter(|role| role.kind == Kind::Text && **role != role::NAME)
        {
            table.refuse_merged(self.columns.get(role).as_slice())?;
        }
        let last = roles(self.side).iter().filter_map(|role| self.columns.get(role)).max();
        let last = last.max(self.parts.iter().map(|part| part.1).max());
        if let Some(row) =
            self.columns.get(&role::DEMAND).and_then(|column| table.first_row_short_of(column))
        {
            return Err(table.error(row, "the row ends before its demand"));
        }
        reading.settle_short_rows(table, last)
    }
}

/// `--demand` takes the place of any demand in the clients' table.
fn leave_demand(columns: &mut Columns) -> Result<(), Error> {
    if let Some(role) = AXES.iter().chain([&role::DEMAND]).find(|role| columns.get(role).is_some())
    {
        let name = role.name;
        return Err(Error::Usage(format!("with --demand, name the {name} in --demand-columns")));
    }
    columns.close(&role::DEMAND);
    Ok(())
}
