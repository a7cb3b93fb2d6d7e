//! Columns that plainly state a rule which the model cannot keep. A plan that passed over one would
//! answer another question.

use super::Roster;
use crate::Error;
use crate::columns::role::{CLOSING_COST, FUTURE, MAX_DISTANCE, MIN_LOAD, PERIOD, PRODUCT, SIZE};
use crate::columns::{Columns, Distinct, Role, Side, Table};
use crate::error::listed;
use crate::join::reading::Reading;

pub(super) fn refuse_in(
    roster: &Roster,
    clients: Option<&Roster>,
    reading: &Reading,
) -> Result<(), Error> {
    let table = roster.table;
    let shared =
        clients.filter(|clients| roster.side != Side::Client && is_same(table, clients.table));
    let is_clients = |column| shared.is_some_and(|it| it.columns.spare().all(|at| at != column));
    let spare = roster.columns.spare().filter(|&at| !is_clients(at));
    let found: Vec<(usize, &str)> =
        spare.filter_map(|column| Some((column, rule_in(roster, column, reading)?))).collect();
    let Err(error) = refuse(table, &found) else { return Ok(()) };
    // `--ignore` holds for every table, so a column of the clients' that is so called must be named.
    let kept = clients.and_then(|clients| {
        let own = clients.columns.get(&MAX_DISTANCE)?;
        let is_alike =
            |&(column, _): &(usize, _)| table.headings[column] == clients.table.headings[own];
        found.iter().any(is_alike).then(|| clients.columns.option(&MAX_DISTANCE, own))
    });
    Err(error.and(kept.map(|option| format!(" {option}")).unwrap_or_default()))
}

pub(super) fn is_same(table: &Table, other: &Table) -> bool {
    other.headings == table.headings
        && (0..table.headings.len()).all(|column| other.texts(column).eq(table.texts(column)))
}

/// Refuses the columns, each of which states a rule.
pub(in crate::join) fn refuse(table: &Table, found: &[(usize, &str)]) -> Result<(), Error> {
    let (columns, mut rules): (Vec<usize>, Vec<&str>) = found.iter().copied().unzip();
    rules.dedup();
    let (noun, verb, them) = match columns.len() {
        0 => return Ok(()),
        1 => ("column", "gives", "it"),
        _ => ("columns", "give", "them"),
    };
    Err(table.grid.error(format_args!(
        "the {noun} {} {verb} {}, which the model cannot take; to leave {them} out, give {}",
        listed(columns.iter().map(|&column| &table.headings[column]), 10),
        rules.join(" and "),
        table.ignoring(&columns)
    )))
}

fn varies(table: &Table, column: usize) -> bool {
    Distinct::in_column(table, column).first_rows.len() > 1
}

/// Refuses a column that tells products apart, where `cause` keeps them from being read.
pub(in crate::join) fn refuse_products(
    table: &Table,
    column: usize,
    cause: &str,
) -> Result<(), Error> {
    let (title, remedy) = (table.title(column), table.ignoring(&[column]));
    let cause =
        format!("the column {title} gives products, but {cause}; to leave it out, give {remedy}");
    if varies(table, column) { Err(table.grid.error(cause)) } else { Ok(()) }
}

/// Refuses an unread column that would make rows hold only in some periods or futures, or on the
/// terms of one of `others`.
pub(in crate::join) fn refuse_conditions(columns: &Columns, others: &[Role]) -> Result<(), Error> {
    let is_called = |column: usize, role: &Role| {
        [role.usual, role.hints].iter().any(|list| columns.words[column].is_just(list))
    };
    let is_condition = |&column: &usize| {
        [PERIOD, FUTURE].iter().chain(others).any(|role| is_called(column, role))
            && (varies(columns.table, column)
                || (is_called(column, &SIZE) && columns.table.sample(column).next().is_some()))
    };
    let found =
        columns.spare().filter(is_condition).map(|column| (column, "a condition on each row"));
    refuse(columns.table, &Vec::from_iter(found))
}

/// Refuses the columns of a table of pairs that only a table of lanes may have.
pub(in crate::join) fn refuse_lanes(columns: &Columns, reading: &Reading) -> Result<(), Error> {
    let table = columns.table;
    for column in columns.spare() {
        if columns.words[column].is_just(PRODUCT.usual) {
            refuse_products(table, column, "only a table of lanes has them")?;
        } else if reading.speaks_of_measure(&columns.words[column]) && table.has_figures(column) {
            let (title, remedy) = (table.title(column), table.ignoring(&[column]));
            return Err(table.grid.error(format_args!(
                "the column {title} gives a second measure, but only a table of lanes has them; \
                 to leave it out, give {remedy}"
            )));
        }
    }
    Ok(())
}

fn rule_in(roster: &Roster, column: usize, reading: &Reading) -> Option<&'static str> {
    let (table, words) = (roster.table, &roster.columns.words[column]);
    if roster.side == Side::Client || table.is_geometry(column) {
        return None;
    }
    let is_money = words.mentions("cost costs fee charge") && reading.options.is_about_money();
    let is_timed = [PERIOD, FUTURE].iter().any(|role| words.is_just(role.usual));
    let rule = match () {
        () if is_timed && roster.varies_within_members(column) => {
            return Some("figures by period or future");
        }
        () if reading.speaks_of_measure(words) && table.has_figures(column) => {
            return Some("a second measure under a heading other than its name");
        }
        () if words.is_just(PRODUCT.usual) && varies(table, column) => {
            return Some("products outside a table for --site-products");
        }
        () if roster.side == Side::Supplier && is_money && words.mentions(CLOSING_COST.hints) => {
            "a supplier's cost of closing"
        }
        () if words.is_any_of(&[MAX_DISTANCE]) || words.spells("serviceradius coverageradius") => {
            if roster.side == Side::Site {
                "a second radius"
            } else {
                "a supplier's own radius"
            }
        }
        () if roster.side == Side::Supplier && words.is_any_of(&[MIN_LOAD]) => {
            "a supplier's minimum"
        }
        () => return None,
    };
    table.holds_amounts(column).then_some(rule)
}
