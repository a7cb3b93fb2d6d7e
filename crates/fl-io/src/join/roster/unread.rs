//! The columns that have no role. One whose heading or cells speak of a role is refused, with the
//! option for each reading. Of any other, nothing is guessed.

use fl_core::SiteStatus;

use super::{Roster, figure_roles, roles, status};
use crate::columns::role::{
    ALLOWED, CAPACITY, CLOSING_COST, DEMAND, FIXED_COST, FORBIDDEN, MIN_LOAD, RATE, REQUIRED, SIZE,
    STATUS, UNIT_COST, WEIGHT,
};
use crate::columns::{Fit, Role, Side, yes_or_no};
use crate::error::{argument, listed};
use crate::join::reading::Reading;
use crate::{Error, Note};

pub(super) fn settle_in(roster: &Roster, reading: &mut Reading) -> Result<(), Error> {
    let (table, columns) = (roster.table, &roster.columns);
    for column in columns.spare().filter(|&column| !table.is_geometry(column)) {
        let (name, title) = (roster.name(), table.title(column));
        let roles = match figure_role(roster, column, reading) {
            Some(role) if roster.has(&role) && role != RATE => {
                let role = role.name;
                reading.warn(format!("{name}: the column {title} is not added to the {role}"));
                continue;
            }
            Some(role) => vec![role],
            None => status_roles(roster, column),
        };
        let offer =
            |role: &Role| format!("if {}, give {}; ", meaning(role), columns.option(role, column));
        let mut readings: String =
            roles.iter().filter(|role| !columns.named.has(role)).map(offer).collect();
        if is_for_sites(roster, column, reading) {
            let path = reading.request.clients.clone().unwrap_or_default();
            readings += &format!(
                "if it is the sites', give --sites {}; ",
                argument(&path.to_string_lossy())
            );
        }
        if !readings.is_empty() {
            return Err(table.grid.error(format_args!(
                "the column {title} may bear on the plan: {readings}to leave it out, give {}",
                table.ignoring(&[column])
            )));
        }
    }
    reading.notes.extend(missing_figure(roster, reading).map(Note::warning));
    Ok(())
}

fn meaning(role: &Role) -> String {
    match role.name {
        "status" => "it says which sites must open".into(),
        "required" => "it marks the sites that must open".into(),
        "forbidden" => "it marks the sites that must not open".into(),
        "allowed" => "it marks the only sites that may open".into(),
        name => format!("it is the {name}"),
    }
}

/// Whether a figure from the tables would bear on the plan.
fn is_needed(role: &Role, reading: &Reading) -> bool {
    match *role {
        role if role == FIXED_COST => reading.options.needs_fixed_costs(),
        role if [UNIT_COST, CLOSING_COST, RATE].contains(&role) => reading.options.is_about_money(),
        role if role == CAPACITY => reading.options.capacity.is_none(),
        _ => true,
    }
}

/// The figure that the column's heading speaks of.
fn figure_role(roster: &Roster, column: usize, reading: &Reading) -> Option<Role> {
    let (columns, words) = (&roster.columns, &roster.columns.words[column]);
    let is_near = |role: &&Role| columns.is_open(role) && words.fit(role) == Some(Fit::Near);
    let is_cost = roster.side != Side::Client && words.mentions(FIXED_COST.hints);
    let is_rate = (words.mentions("per") || roster.table.headings[column].contains('/'))
        && !words.mentions("year yr annum month week day");
    let role = match () {
        () if words.is_derived() || roster.side.id_rank(words).is_some() => return None,
        // A rent for each square metre is no figure of the model's.
        () if is_cost && words.mentions("sqm sqft sq square m ft acre ha") && is_rate => {
            return None;
        }
        () if is_cost && words.mentions("km mi mile tkm") => RATE,
        () if is_cost && roster.side == Side::Site && words.mentions(CLOSING_COST.hints) => {
            CLOSING_COST
        }
        () if is_cost && (is_rate || words.mentions(UNIT_COST.hints)) => UNIT_COST,
        () if is_cost => FIXED_COST,
        // A weight in kilograms is a load.
        () => match *figure_roles(roster.side).iter().find(is_near)? {
            role if role == WEIGHT => Some(DEMAND).filter(|role| columns.is_open(role))?,
            role if role == MIN_LOAD && columns.get(&CAPACITY).is_some() => return None,
            role => role,
        },
    };
    let counts = !columns.named.has(&role) && is_needed(&role, reading);
    (counts && roster.table.holds_amounts(column)).then_some(role)
}

/// The rules on opening that the column's cells, or its heading, speak of.
fn status_roles(roster: &Roster, column: usize) -> Vec<Role> {
    let (table, columns, words) = (roster.table, &roster.columns, &roster.columns.words[column]);
    // In a plan's own sites.csv, `open` is an answer and no rule.
    let is_ours = table.headings[column] == "open" && table.headings.iter().any(|it| it == "load");
    if roster.side == Side::Client || roster.are_required || is_ours {
        return Vec::new();
    }
    let is_rule = |text| {
        status::in_words(text).is_some_and(|it| it != SiteStatus::Candidate)
            || status::is_today(text)
    };
    if table.holds(column, |text| status::in_words(text).is_some()) {
        return Vec::from_iter(table.texts(column).any(is_rule).then_some(STATUS));
    }
    let says = |answer| table.texts(column).any(|text| yes_or_no(text) == Some(answer));
    let is_meant = |role: &Role| {
        let is_either = *role == ALLOWED && words.spells("open active selected");
        (words.spells(role.hints) || is_either) && says(*role != ALLOWED)
    };
    let is_settled = status::ROLES.iter().any(|role| columns.named.has(role));
    let is_answered = table.holds(column, |text| yes_or_no(text).is_some());
    let roles = [REQUIRED, FORBIDDEN, ALLOWED].into_iter();
    let found = roles.filter(|role| is_answered && !is_settled && is_meant(role));
    let is_status = words.is_just("open") && columns.is_open(&STATUS);
    found.map(|role| if role == REQUIRED && is_status { STATUS } else { role }).collect()
}

/// Whether a column of the clients' table would be read if that were the sites' too.
fn is_for_sites(roster: &Roster, column: usize, reading: &Reading) -> bool {
    let is_called = |role: &Role| roster.columns.words[column].fit(role) == Some(Fit::Usual);
    let is_figure = |role: &Role| is_called(role) && is_needed(role, reading);
    let is_status = |text: &str| yes_or_no(text).is_some() || status::in_words(text).is_some();
    let is_rule = |text| {
        yes_or_no(text).unwrap_or_else(|| status::in_words(text) != Some(SiteStatus::Candidate))
    };
    let (table, request) = (roster.table, reading.request);
    (roster.side == Side::Client && request.sites.is_none())
        && ((figure_roles(Side::Site).iter().any(is_figure) && table.holds_amounts(column))
            || (status::ROLES.iter().any(is_called)
                && table.holds(column, is_status)
                && table.texts(column).any(is_rule)))
}

/// A warning if a main figure is left at its default beside columns of unknown figures.
fn missing_figure(roster: &Roster, reading: &Reading) -> Option<String> {
    let (table, columns) = (roster.table, &roster.columns);
    let wanted: &[Role] = match roster.side {
        Side::Client if columns.get(&WEIGHT).is_some() => &[],
        Side::Client => &[DEMAND],
        Side::Supplier => &[CAPACITY, UNIT_COST],
        Side::Site if roster.are_required => &[CAPACITY],
        Side::Site => &[FIXED_COST, CAPACITY],
    };
    let missing = wanted
        .iter()
        .filter(|role| columns.is_open(role) && !roster.has(role) && is_needed(role, reading));
    let missing: Vec<&str> = missing.map(|role| role.name).collect();
    let known = [roles(Side::Site), roles(Side::Client)].concat();
    let is_unknown = |&column: &usize| {
        let words = &columns.words[column];
        !table.headings[column].is_empty()
            && !table.is_geometry(column)
            && roster.side.id_rank(words).is_none()
            && (!words.is_any_of(&known) || words.is_any_of(&[SIZE]))
            && table.holds_amounts(column)
    };
    let first = missing.first()?;
    let unknown = Vec::from_iter(columns.spare().filter(is_unknown).map(|at| &table.headings[at]));
    let default = if roster.side == Side::Client { ", so each client has 1" } else { "" };
    (!unknown.is_empty()).then(|| {
        format!(
            "{}: no column is read as the {}{default}; the other figures are {}; name any with {} {first}=COLUMN",
            roster.name(),
            missing.join(" or the "),
            listed(unknown, 20),
            columns.named.flag
        )
    })
}
