//! Turns rows into sites and clients.

use fl_core::{Client, Objective, Site, SiteStatus};

use super::Reading;
use super::roster::{Roster, own_roles, roles};
use crate::error::quoted;
use crate::table::headings::{self as role, Fit, Role, Side, Words, id_rank};
use crate::table::{Table, is_numeral};
use crate::{Error, Note, Options};

/// Calls `set` with each filled cell of the column that has `role`, and its row's member.
fn fill<T: Copy>(
    members: &mut [T],
    (roster, role): (&Roster, &Role),
    reading: &mut Reading,
    set: impl Fn(T, f64) -> T,
) -> Result<(), Error> {
    let figures = roster.figures(role, reading)?.unwrap_or_default();
    for (member, &value) in members.iter_mut().zip(&figures).filter(|(_, value)| !value.is_nan()) {
        *member = set(*member, value);
    }
    // A gap in a limit or a penalty is an everyday way to say "none"; in these it may be a slip.
    let default = match role.name {
        "demand" => "1",
        "fixed_cost" => "0",
        "weight" => "the demand",
        _ => return Ok(()),
    };
    let mut gaps = (0..figures.len()).filter(|&row| figures[row].is_nan());
    if let Some(row) = gaps.next() {
        let (place, count) = (roster.table.place(row), 1 + gaps.count());
        reading.notes.push(Note::warning(format!(
            "{place}: the {} is empty and counts as {default} ({count} in all)",
            role.name
        )));
    }
    Ok(())
}

pub(super) fn sites(roster: &Roster, reading: &mut Reading) -> Result<Vec<Site>, Error> {
    let mut sites = vec![Site::default(); roster.table.len()];
    fill(&mut sites, (roster, &role::FIXED_COST), reading, Site::with_fixed_cost)?;
    fill(&mut sites, (roster, &role::CAPACITY), reading, Site::with_capacity)?;
    fill(&mut sites, (roster, &role::MIN_LOAD), reading, Site::with_min_load)?;
    if let Some(column) = roster.columns.get(&role::STATUS) {
        for (row, (site, text)) in sites.iter_mut().zip(roster.table.texts(column)).enumerate() {
            *site = site.with_status(status(text).ok_or_else(|| {
                let cause = format!(
                    "the status {} is not candidate, required or forbidden; \
                     to ignore the column, give --site-columns status=",
                    quoted(text)
                );
                roster.table.error(row, cause)
            })?);
        }
    }
    Ok(sites)
}

/// Words like "open" and "existing" are left out: they do not say whether the site may close.
fn status(text: &str) -> Option<SiteStatus> {
    match Words::new(text).joined().as_str() {
        _ if text.is_empty() => Some(SiteStatus::Candidate),
        "candidate" | "optional" => Some(SiteStatus::Candidate),
        "required" | "mandatory" | "mustopen" => Some(SiteStatus::Required),
        "forbidden" | "prohibited" | "excluded" => Some(SiteStatus::Forbidden),
        _ => None,
    }
}

pub(super) fn clients(roster: &Roster, reading: &mut Reading) -> Result<Vec<Client>, Error> {
    let (table, columns) = (roster.table, &roster.columns);
    let demand = columns.get(&role::DEMAND);
    if let Some(row) = demand.and_then(|column| table.first_row_short_of(column)) {
        return Err(table.error(row, "the row ends before its demand"));
    }
    if columns.is_open(&role::DEMAND)
        && columns.get(&role::WEIGHT).is_none()
        && columns.spare().any(|column| has_figures(table, column))
    {
        reading.notes.push(Note::warning(format!(
            "{}: no column is read as the demand, so each client has 1; \
             if there is one, give --client-columns demand=COLUMN",
            table.grid.name
        )));
    }
    let mut clients = vec![Client::new(1.0); table.len()];
    fill(&mut clients, (roster, &role::DEMAND), reading, |_, demand| Client::new(demand))?;
    fill(&mut clients, (roster, &role::WEIGHT), reading, Client::with_weight)?;
    fill(&mut clients, (roster, &role::PENALTY), reading, Client::with_penalty)?;
    fill(&mut clients, (roster, &role::MAX_DISTANCE), reading, Client::with_max_distance)?;
    Ok(clients)
}

fn has_figures(table: &Table, column: usize) -> bool {
    table.texts(column).take(5).all(is_numeral)
}

/// A warning if sites are left free or unlimited while a column of unknown figures is ignored.
pub(super) fn unknown_site_figures(sites: &Roster, options: &Options) -> Option<Note> {
    let (table, columns) = (sites.table, &sites.columns);
    let is_about_money =
        matches!(options.objective, None | Some(Objective::Cost | Objective::Profit));
    let wanted = [
        (role::FIXED_COST, is_about_money && options.fixed_cost.is_none()),
        (role::CAPACITY, options.capacity.is_none()),
    ];
    let missing = wanted.iter().filter(|(role, is_wanted)| *is_wanted && columns.is_open(role));
    let missing: Vec<&str> = missing.map(|(role, _)| role.name).collect();
    let is_unknown = |&column: &usize| {
        let words = &columns.words[column];
        !table.headings[column].is_empty()
            && id_rank(words, Side::Site).is_none()
            && !words.is_any_of(&roles(Side::Client))
            && has_figures(table, column)
    };
    let (first, title) = (missing.first()?, table.title(columns.spare().find(is_unknown)?));
    Some(Note::warning(format!(
        "{}: no column is read as the {}; if one is, name it as in --site-columns {first}={title}",
        table.grid.name,
        missing.join(" or the ")
    )))
}

/// A warning if the clients' table, standing in for the sites', has figures meant for sites.
pub(super) fn unread_site_figures(clients: &Roster) -> Option<Note> {
    let is_for_sites = |&column: &usize| {
        own_roles(Side::Site)
            .iter()
            .any(|role| clients.columns.words[column].fit(role) == Some(Fit::Usual))
    };
    let title = clients.table.title(clients.columns.spare().find(is_for_sites)?);
    let name = &clients.table.grid.name;
    Some(Note::warning(format!(
        "{name}: the column {title} counts only if this table is also given as --sites"
    )))
}

/// A warning if the clients' limits seem to be in another unit than great-circle distances.
pub(super) fn limits_not_in_kilometres(clients: &Roster) -> Option<Note> {
    let column = clients.columns.get(&role::MAX_DISTANCE)?;
    clients.columns.words[column].mentions("m mi miles meters metres min mins minutes hours").then(
        || {
            let (name, title) = (&clients.table.grid.name, clients.table.title(column));
            Note::warning(format!(
                "{name}: the column {title} is read as kilometres, whatever its heading says"
            ))
        },
    )
}
