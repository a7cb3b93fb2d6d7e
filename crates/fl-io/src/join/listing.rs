//! What the plain tables share: those of demand, lanes, periods, futures, products and handling.

use std::path::Path;

use super::reading::Reading;
use super::roster::unkept;
use crate::Error;
use crate::columns::{
    Columns, Distinct, Kind, Named, Role, Stated, Table, Words, header_of_list, is_end,
    is_headless, is_total, total_cause,
};
use crate::error::listed;

/// Finds the header, by the headings of the `roles`.
pub(super) fn open(
    path: &Path,
    named: &Named,
    roles: &[Role],
    reading: &mut Reading,
) -> Result<Table, Error> {
    let grid = reading.grid(path)?;
    let is_known = |text: &str| {
        let words = Words::new(text);
        named.mentions(text) || is_end(&words) || words.is_any_of(roles)
    };
    let header = header_of_list(&grid, is_known);
    if is_headless(&grid, header, named, roles) {
        return Table::headless(grid);
    }
    let header = header.ok_or_else(|| {
        let example = Vec::from_iter(roles.iter().take(3).map(|role| role.name)).join(",");
        Error::at(grid.place(0), format_args!("there is no header; add one, such as {example}"))
    })?;
    let table = Table::new(grid, header, |_| false, &mut reading.notes)?;
    Ok(reading.with_ignored(table))
}

/// The column of a role that the table cannot do without.
pub(super) fn needed(columns: &Columns, role: &Role) -> Result<usize, Error> {
    columns.get(role).ok_or_else(|| {
        let (headings, remedy) =
            (listed(&columns.table.headings, 20), columns.remedy(role, "COLUMN"));
        columns.table.grid.error(format_args!("which of {headings} is the {}? {remedy}", role.name))
    })
}

/// Says how the table was read. Refuses it if it is cut off, or has an unread column of figures
/// that `may_be_rule`.
pub(super) fn review(
    columns: &Columns,
    contents: &str,
    may_be_rule: impl Fn(&Words) -> bool,
    reading: &mut Reading,
) -> Result<(), Error> {
    let table = columns.table;
    reading.notes.push(columns.describe(contents));
    let is_rule = |&column: &usize| {
        let heading = &table.headings[column];
        (may_be_rule(&columns.words[column]) || reading.measure_in(heading).is_some())
            && !heading.is_empty()
            && !table.is_geometry(column)
            && table.holds_figures(column)
    };
    let found = columns.spare().filter(is_rule).map(|column| (column, "figures"));
    unkept::refuse(table, &Vec::from_iter(found))?;
    table.refuse_merged(&columns.in_use())?;
    reading.settle_short_rows(table, columns.in_use().last().copied())
}

/// The numbers in the column that has `role`, with NaN where a cell is empty. The other columns of
/// `roles` may show the decimal mark.
pub(super) fn figures(
    columns: &Columns,
    role: &Role,
    roles: &[Role],
    reading: &mut Reading,
) -> Result<Option<(Vec<f64>, Stated)>, Error> {
    let numeric = roles.iter().filter(|role| role.kind != Kind::Text);
    let witnesses = numeric.filter_map(|role| Some((columns.get(role)?, role.kind)));
    let reader = reading.figures(columns.table, witnesses.collect());
    columns.get(role).map(|column| reader.measured(column, role, &mut reading.notes)).transpose()
}

/// The distinct ids of a column, none of which may be empty.
pub(super) fn ids(table: &Table, column: usize) -> Result<Distinct, Error> {
    let distinct = Distinct::in_column(table, column);
    let Some(&row) = distinct.first_rows.iter().find(|&&row| table.is_empty(row, column)) else {
        return Ok(distinct);
    };
    Err(match table.filled(row).map(|(_, cell)| cell.text).find(|text| is_total(text)) {
        Some(label) => table.error(row, total_cause(label)),
        None => table.lacking_id(row, column, ""),
    })
}

/// Whether a heading speaks of a cost or a limit.
pub(super) fn is_rule(words: &Words) -> bool {
    const RULES: &str = "capacity cap max maximum min minimum limit fixed charge cost costs price \
        rate tariff freight toll fee duty penalty budget discount demand open";
    words.mentions(RULES)
}
