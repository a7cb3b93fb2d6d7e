//! The columns of a site's size and group, and those that mean something else for a supplier.

use super::Roster;
use crate::Error;
use crate::columns::role::{
    ATTRACTION, FIXED_COST, GROUP, ID, MAX_DISTANCE, OPENING_COST, PRICES, PRODUCT, RATE, SIZE,
    UNIT_COST,
};
use crate::columns::{Columns, Counts, Distinct, Fit, Measure, Words, has};
use crate::join::reading::Reading;

/// Headings such as `region` are the group only where there are limits on groups.
pub(super) fn choose_for_sites(columns: &mut Columns, reading: &Reading) -> Result<(), Error> {
    let is_called = |role, words: &Words| words.fit(role) == Some(Fit::Usual);
    // An old table may have several such columns, and then none of them is surely the one.
    for role in [&SIZE, &GROUP] {
        let called: Vec<usize> =
            columns.spare().filter(|&at| is_called(role, &columns.words[at])).collect();
        if let (&[column], true) = (&called[..], columns.is_open(role)) {
            columns.set(role, Some(column));
        }
    }
    let table = columns.table;
    columns.claim(&MAX_DISTANCE, |words, column| {
        let fit = words
            .fit(&MAX_DISTANCE)
            .or(words.spells("serviceradius coverageradius").then_some(Fit::Usual));
        fit.filter(|_| table.holds_amounts(column)).map(|fit| fit != Fit::Usual)
    })?;
    if reading.options.is_market_share() {
        columns.recognise(&[ATTRACTION])?;
        // ArcGIS calls it a facility's weight.
        let is_esri = super::status::esri_column(columns).is_some();
        columns
            .claim(&ATTRACTION, |words, _| (is_esri && words.is_just("weight")).then_some(()))?;
    }
    if reading.request.groups.is_some() { columns.recognise(&[GROUP]) } else { Ok(()) }
}

/// Chooses the rate of a site or a supplier, and keeps a running cost for each unit from being
/// taken for a fixed one.
pub(super) fn choose_costs(columns: &mut Columns, reading: &Reading) -> Result<(), Error> {
    let table = columns.table;
    let stated = |column: usize| Measure::of_heading(&table.headings[column], Counts::Money);
    let is_for_unit = |&column: &usize| {
        columns.words[column].mentions("operating") && stated(column).per.is_some()
    };
    let found = columns.spare().find(is_for_unit);
    if found.is_some() && columns.is_open(&UNIT_COST) {
        columns.set(&UNIT_COST, found);
    }
    columns.claim(&RATE, |words, column| {
        let is_rate = words.is_just("rate freightrate transportrate shippingrate")
            || (words.starts_with("rate") && stated(column).along.is_some());
        (is_rate && reading.options.is_about_money() && !table.holds_words(column)).then_some(())
    })?;
    let is_other = |&column: &usize| {
        let (words, heading) = (&columns.words[column], &table.headings[column]);
        let has_divisor = heading.contains('/') || words.mentions("per");
        words.mentions("pct percent") || (has_divisor && stated(column).along.is_none())
    };
    let guessed = columns.get(&RATE).filter(|_| !columns.named.has(&RATE));
    let Some(column) = guessed.filter(is_other) else { return Ok(()) };
    Err(table.grid.error(format_args!(
        "the column {} is no rate for a distance or a time; if it is the cost of each unit, give \
         {}; to leave it out, give {}",
        table.title(column),
        columns.option(&UNIT_COST, column),
        table.ignoring(&[column])
    )))
}

/// What a supplier charges is for each unit, where a site's `cost` is that of opening it.
pub(super) fn choose_for_suppliers(columns: &mut Columns) -> Result<(), Error> {
    columns.recognise(&[UNIT_COST])?;
    columns.claim(&UNIT_COST, |words, _| words.is_just(PRICES).then_some(()))?;
    columns.claim_exactly(&PRODUCT)?;
    let bare = columns.spare().find(|&column| has("cost costs", &columns.words[column].joined()));
    let Some(column) = bare.filter(|_| columns.is_open(&UNIT_COST)) else { return Ok(()) };
    let table = columns.table;
    let is_fixed = |other: usize| {
        [FIXED_COST, OPENING_COST]
            .iter()
            .any(|role| columns.words[other].fit(role) == Some(Fit::Usual))
    };
    let has_fixed_cost = !columns.is_open(&FIXED_COST) || columns.spare().any(is_fixed);
    if has_fixed_cost
        || table.headings[column].contains('/')
        || columns.words[column].mentions("per")
    {
        columns.set(&UNIT_COST, Some(column));
        return Ok(());
    }
    Err(table.grid.error(format_args!(
        "the column {} may be a cost for each unit or a fixed cost; give {} or {}",
        table.title(column),
        columns.option(&UNIT_COST, column),
        columns.option(&FIXED_COST, column)
    )))
}

impl Roster<'_> {
    /// The number of rows, with the sizes of a site as one, and the slices of a client.
    pub(in crate::join) fn member_count(&self) -> usize {
        let ids =
            self.columns.get(&ID).filter(|_| self.columns.get(&SIZE).is_some() || self.is_sliced());
        ids.map_or(self.table.len(), |ids| Distinct::in_column(self.table, ids).first_rows.len())
    }

    /// Whether the column `size` is something else, such as a floor area: it holds figures and no
    /// id repeats, or the ids are doubtful and repeat at different places.
    pub(super) fn is_size_a_mere_figure(&self) -> bool {
        let Some(size) = self.columns.get(&SIZE).filter(|_| !self.columns.named.has(&SIZE)) else {
            return false;
        };
        let Some(id) = self.columns.get(&ID) else { return true };
        let Distinct { first_rows, positions } = Distinct::in_column(self.table, id);
        if first_rows.len() == positions.len() {
            return !self.table.holds_words(size);
        }
        let is_moved =
            |(row, &site): (usize, &u32)| !self.is_one_place(first_rows[site as usize], row);
        !self.is_id_sure && positions.iter().enumerate().any(is_moved)
    }
}
