//! Columns that plainly state a rule which the model cannot keep. A plan that passed over one would
//! answer another question.

use super::Roster;
use crate::Error;
use crate::columns::role::{GEOMETRY, ID, LAT, LON, MAX_DISTANCE, MIN_LOAD, NAME, X, Y};
use crate::columns::{Distinct, Side, Table, Words};
use crate::error::listed;
use crate::join::reading::Reading;

const PRODUCTS: &str = "product products productid productname producttype sku commodity";
const PERIODS: &str =
    "year period month quarter week scenario future jahr année año ano 年份 年度 연도";
const CLOSING: &str = "closing closure close shutdown exit decommissioning";

pub(super) fn refuse_in(
    roster: &Roster,
    clients: Option<&Roster>,
    reading: &Reading,
) -> Result<(), Error> {
    let table = roster.table;
    // One table may list both the sites and the clients, and then a radius is the clients'.
    let is_same = |other: &Table| {
        other.headings == table.headings
            && (0..table.headings.len()).all(|column| other.texts(column).eq(table.texts(column)))
    };
    let shared = clients.filter(|clients| roster.side != Side::Client && is_same(clients.table));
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

/// Whether the column tells products apart.
pub(in crate::join) fn has_products(table: &Table, words: &Words, column: usize) -> bool {
    words.is_just(PRODUCTS) && Distinct::in_column(table, column).first_rows.len() > 1
}

fn rule_in(roster: &Roster, column: usize, reading: &Reading) -> Option<&'static str> {
    let (table, words) = (roster.table, &roster.columns.words[column]);
    if words.is_just(PERIODS) && varies_within_members(roster, column) {
        return Some("periods or futures");
    }
    // Clients' products count alike until a site or a supplier handles only some.
    if roster.side == Side::Client || table.is_geometry(column) {
        return None;
    }
    let is_money = words.mentions("cost costs fee charge") && reading.options.is_about_money();
    let is_rate = words.is_just("rate") && reading.options.is_about_money();
    let rule = match () {
        () if has_products(table, words, column) => return Some("products"),
        () if is_money && words.mentions(CLOSING) => "a cost of closing",
        () if is_rate || (is_money && words.mentions("km mi mile")) => "a rate for each place",
        () if words.is_any_of(&[MAX_DISTANCE]) || words.spells("serviceradius coverageradius") => {
            "a site's own radius"
        }
        () if roster.side == Side::Supplier && words.is_any_of(&[MIN_LOAD]) => {
            "a supplier's minimum"
        }
        () => return None,
    };
    table.holds_amounts(column).then_some(rule)
}

/// Whether rows of one site or client differ in the column. Without ids, their places tell them.
fn varies_within_members(roster: &Roster, column: usize) -> bool {
    let (table, columns) = (roster.table, &roster.columns);
    let keys = match columns.get(&ID) {
        Some(id) => vec![id],
        None => {
            [NAME, LAT, LON, X, Y, GEOMETRY].iter().filter_map(|role| columns.get(role)).collect()
        }
    };
    let key =
        |row| std::array::from_fn::<_, 3, _>(|at| keys.get(at).map(|&it| table.cell(row, it).text));
    let Distinct { first_rows, positions } = Distinct::of((0..table.len()).map(key));
    let differs = |(row, &member): (usize, &u32)| {
        table.cell(row, column).text != table.cell(first_rows[member as usize], column).text
    };
    !keys.is_empty() && positions.iter().enumerate().any(differs)
}
