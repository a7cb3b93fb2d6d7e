//! Warnings for the unread columns that look like a rule or a cost. Each offers an option that
//! would read the column, so none is offered whose cells that option would refuse.

use fl_core::SiteStatus;

use super::{Roster, figure_roles, roles, status};
use crate::columns::role::{
    ALLOWED, CAPACITY, DEMAND, FIXED_COST, FORBIDDEN, OPEN, REQUIRED, SIZE, STATUS, UNIT_COST,
    WEIGHT,
};
use crate::columns::{Fit, Role, Side, is_numeral, yes_or_no};
use crate::error::argument;
use crate::join::reading::Reading;

/// Beyond this many for one table, warnings would bury each other.
const MOST_WARNINGS: usize = 6;

pub(super) fn warn_in(roster: &Roster, reading: &mut Reading) {
    let (columns, name) = (&roster.columns, roster.name());
    let stands_for_sites = roster.side == Side::Client && reading.request.sites.is_none();
    let (mut warnings, mut offered) = (Vec::new(), Vec::new());
    for column in columns.spare().filter(|&column| !roster.table.is_geometry(column)) {
        let title = roster.table.title(column);
        if let Some(role) = figure_role(roster, column).or_else(|| status_role(roster, column)) {
            let option = columns.option(&role, column);
            warnings.push(format!(
                "{name}: the column {title} is ignored{}, give {option}",
                condition(roster, &role, column)
            ));
            offered.push(role);
        } else if stands_for_sites && is_for_sites(roster, column) {
            let path =
                argument(&reading.request.clients.clone().unwrap_or_default().to_string_lossy());
            warnings.push(format!("{name}: the column {title} counts only for sites; to read it, also give --sites {path}"));
        }
    }
    warnings.truncate(MOST_WARNINGS);
    warnings.extend(missing_figure(roster, &offered, reading));
    warnings.into_iter().for_each(|warning| reading.warn(warning));
}

fn condition(roster: &Roster, role: &Role, column: usize) -> String {
    match role.name {
        "status" if roster.columns.words[column].is_any_of(&[OPEN]) => {
            ", since a plan's own sites.csv has one; if it marks the sites that must open".into()
        }
        "status" => "; if it says which sites must open".into(),
        "required" => "; if it marks the sites that must open".into(),
        "forbidden" => "; if it marks the sites that must not open".into(),
        "allowed" => "; if it marks the only sites that may open".into(),
        name => format!("; if it is the {name}"),
    }
}

/// Whether every cell is empty or a number that is not negative, and some are not 0.
fn holds_amounts(roster: &Roster, column: usize) -> bool {
    let is_amount = |text: &str| is_numeral(text) && !text.starts_with(['-', '(']);
    roster.table.holds(column, is_amount) && roster.table.sample(column).any(|text| text != "0")
}

/// The figure that the column's heading suggests.
fn figure_role(roster: &Roster, column: usize) -> Option<Role> {
    let (columns, words) = (&roster.columns, &roster.columns.words[column]);
    let unnamed = || figure_roles(roster.side).iter().filter(|role| !columns.named.has(role));
    let is_rival = |role: &&Role| match columns.get(role) {
        Some(_) => words.fit(role) == Some(Fit::Loose),
        None => words.fit(role) == Some(Fit::Near),
    };
    let is_cost = words.mentions(FIXED_COST.hints);
    let is_hinted = |role: &&Role| match **role {
        _ if words.is_derived() || roster.side.id_rank(words).is_some() => false,
        role if role == UNIT_COST => {
            let is_rate = words.mentions("per") && !words.mentions("year yr annum month week day");
            is_cost && (is_rate || words.mentions(role.hints))
        }
        // Costs add up, so a second one matters even where a first is read.
        role if role == FIXED_COST => is_cost,
        role => columns.get(&role).is_none() && words.mentions(role.hints),
    };
    let role = unnamed().find(is_rival).or_else(|| unnamed().find(is_hinted));
    role.copied().filter(|_| holds_amounts(roster, column))
}

/// The rule on opening that the column's cells, and then its heading, suggest.
fn status_role(roster: &Roster, column: usize) -> Option<Role> {
    let (table, columns, words) = (roster.table, &roster.columns, &roster.columns.words[column]);
    if roster.side == Side::Client || roster.are_required {
        return None;
    }
    let is_rule =
        |text| status::in_words(text).is_some_and(|status| status != SiteStatus::Candidate);
    let role = if table.holds(column, |text| status::in_words(text).is_some()) {
        table.texts(column).any(is_rule).then_some(STATUS)?
    } else if table.holds(column, |text| yes_or_no(text).is_some()) {
        let says = |answer| table.texts(column).any(|text| yes_or_no(text) == Some(answer));
        match [REQUIRED, FORBIDDEN, ALLOWED].into_iter().find(|role| words.mentions(role.hints)) {
            Some(role) if !says(role != ALLOWED) => return None,
            Some(_) if words.is_any_of(&[OPEN]) && columns.is_open(&STATUS) => STATUS,
            Some(role) => role,
            None if status::ROLES.iter().all(|role| columns.is_open(role))
                && says(true)
                && says(false) =>
            {
                may_be_a_mask(roster, column).then_some(REQUIRED)?
            }
            None => return None,
        }
    } else {
        return None;
    };
    (!columns.named.has(&role)).then_some(role)
}

/// Whether a column of yes and no could be a rule, though its heading does not say so. Several
/// such columns are more likely a list of amenities.
fn may_be_a_mask(roster: &Roster, column: usize) -> bool {
    let (table, words) = (roster.table, &roster.columns.words[column]);
    let is_answered = |&other: &usize| table.holds(other, |text| yes_or_no(text).is_some());
    !table.headings[column].is_empty()
        && roster.side.id_rank(words).is_none()
        && !words.mentions("has near with")
        && roster.columns.spare().filter(is_answered).nth(1).is_none()
}

/// Whether a column of the clients' table would be read if that were the sites' too.
fn is_for_sites(roster: &Roster, column: usize) -> bool {
    let is_called = |role: &Role| roster.columns.words[column].fit(role) == Some(Fit::Usual);
    let is_status = |text: &str| yes_or_no(text).is_some() || status::in_words(text).is_some();
    (figure_roles(Side::Site).iter().any(is_called) && holds_amounts(roster, column))
        || (status::ROLES.iter().any(is_called) && roster.table.holds(column, is_status))
}

/// A warning if a main figure is left at its default while a column of unknown figures is ignored.
fn missing_figure(roster: &Roster, offered: &[Role], reading: &Reading) -> Option<String> {
    let (table, columns, options) = (roster.table, &roster.columns, reading.options);
    let wanted = match roster.side {
        Side::Client => vec![(DEMAND, columns.get(&WEIGHT).is_none())],
        Side::Supplier => vec![(CAPACITY, true), (UNIT_COST, true)],
        _ => vec![
            (
                FIXED_COST,
                options.is_about_money() && options.fixed_cost.is_none() && !roster.are_required,
            ),
            (CAPACITY, options.capacity.is_none()),
        ],
    };
    let is_missing = |(role, is_wanted): &(Role, bool)| {
        *is_wanted && columns.is_open(role) && !offered.contains(role)
    };
    let missing: Vec<Role> = wanted.into_iter().filter(is_missing).map(|(role, _)| role).collect();
    let known = [roles(Side::Site), roles(Side::Client)].concat();
    let is_unknown = |&column: &usize| {
        let words = &columns.words[column];
        !table.headings[column].is_empty()
            && !table.is_geometry(column)
            && roster.side.id_rank(words).is_none()
            && (!words.is_any_of(&known) || words.is_any_of(&[SIZE]))
            && !words.is_derived()
            && !words.mentions(
                "year phone zip postcode fips shape leng elevation altitude z area sqm sqft",
            )
            && holds_amounts(roster, column)
            && figure_role(roster, column).or_else(|| status_role(roster, column)).is_none()
    };
    let option = columns.option(missing.first()?, columns.spare().find(is_unknown)?);
    let names: Vec<&str> = missing.iter().map(|role| role.name).collect();
    let default = if roster.side == Side::Client { ", so each client has 1" } else { "" };
    let (name, names) = (roster.name(), names.join(" or the "));
    Some(format!(
        "{name}: no column is read as the {names}{default}; if one is, name it as in {option}"
    ))
}
