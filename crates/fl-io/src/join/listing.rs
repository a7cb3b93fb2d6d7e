//! What the plain tables share: those of demand, lanes, periods, futures, products and handling.

use std::path::Path;

use super::reading::Reading;
use super::roster::unkept;
use crate::Error;
use crate::columns::role::{FORBIDDEN, LAT, LON, X, Y};
use crate::columns::{
    Columns, Distinct, Kind, Named, Role, Side, Stated, Table, Words, has, header_of_list, is_end,
    is_headless, is_total, total_cause, yes_or_no,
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

/// Says how the table was read. Refuses it if it is cut off, or has an unread column of figures or
/// of yes and no, unless that is a label or `is_harmless`.
pub(super) fn review(
    columns: &Columns,
    contents: &str,
    is_harmless: impl Fn(usize) -> bool,
    reading: &mut Reading,
) -> Result<(), Error> {
    let table = columns.table;
    reading.notes.push(columns.describe(contents));
    let rule = |column: usize| {
        let words = &columns.words[column];
        let is_free = is_label(words) || is_harmless(column) || table.is_geometry(column);
        match () {
            () if table.headings[column].is_empty() => None,
            () if is_free && !reading.speaks_of_measure(words) => None,
            () if is_switch(table, column, words) => Some((column, "a condition on each row")),
            () => table.has_figures(column).then_some((column, "figures")),
        }
    };
    unkept::refuse(table, &Vec::from_iter(columns.spare().filter_map(rule)))?;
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
        rate tariff freight toll fee duty tax penalty budget discount demand open";
    words.mentions(RULES)
}

/// Whether a heading is that of a name, a code, a place or a remark.
fn is_label(words: &Words) -> bool {
    const LABELS: &str = "name label note notes comment comments remark remarks description \
        address phone zip postcode lat latitude lon lng longitude unnamed";
    let is_id =
        [Side::Site, Side::Client, Side::Supplier].iter().any(|it| it.id_rank(words).is_some());
    let is_place = words.is_any_of(&[LAT, LON, X, Y])
        || words.all().last().is_some_and(|it| has("x y code", it));
    (is_id || is_place || words.mentions(LABELS) || words.is_just("index row lane route"))
        && !is_rule(words)
}

/// Whether the column's cells shut some rows out, or force them in.
fn is_switch(table: &Table, column: usize, words: &Words) -> bool {
    const RULINGS: &str = "closed inactive disabled suspended blocked banned forbidden prohibited \
        excluded unavailable notallowed required mandatory";
    let values = table.values(column);
    let answers: Option<Vec<bool>> = values.iter().map(|text| yes_or_no(text)).collect();
    match answers {
        Some(answers) if words.mentions(RULINGS) || words.mentions(FORBIDDEN.hints) => {
            answers.contains(&true)
        }
        Some(answers) => {
            answers.contains(&false)
                && values != [""]
                && (values != ["0"] || !is_rule(words) || words.is_just("open"))
        }
        None => values
            .iter()
            .any(|text| Words::new(text).is_just(RULINGS) || text.eq_ignore_ascii_case("no")),
    }
}
