//! A plan as a table of assignments, a table of sites, or a bare list of them.

use std::collections::HashMap;

use fl_core::Leg;

use super::known::{ALWAYS, When};
use super::{Found, Known};
use crate::answer::unguarded;
use crate::columns::role::{
    AMOUNT, CLIENT, FUTURE, ID, OPEN, PERIOD, PRODUCT, SHARE, SITE, SIZE, STATUS,
};
use crate::columns::{
    Columns, Figures, Named, Role, Side, Table, Words, header_of_list, is_end, yes_or_no,
};
use crate::error::quoted;
use crate::formats::Grid;
use crate::{Error, Note};

const DIMENSIONS: [Role; 3] = [PERIOD, FUTURE, PRODUCT];

pub(super) fn read<'a>(
    grid: Grid,
    known: &Known<'a>,
    notes: &mut Vec<Note>,
) -> Result<Found<'a>, Error> {
    if grid.len() == 0 {
        return Err(grid.error("the file is empty"));
    }
    let is_id = |text: &str| {
        [Side::Site, Side::Client].iter().any(|&side| known.position(side, text).is_ok())
    };
    if grid.headings.is_some() {
        return headed(&Table::new(grid, 0, is_id, notes)?, known, notes);
    }
    let is_heading = |text: &str| {
        let words = Words::new(text);
        is_end(&words)
            || Side::Site.id_rank(&words).is_some()
            || words.is_any_of(&[SHARE, AMOUNT, OPEN])
    };
    let is_site = |text| known.position_in_cell(Side::Site, text).is_ok();
    let is_list = grid.len() == 1 || (0..grid.len()).all(|row| grid.filled(row).count() == 1);
    let starts_with_site = grid.filled(0).next().is_some_and(|(_, cell)| is_site(cell.text));
    let header = header_of_list(&grid, is_heading)
        .filter(|&header| grid.filled(header).any(|(_, cell)| is_heading(cell.text)));
    match header {
        // A plan that serves nobody is a header alone.
        Some(0) if grid.len() == 1 && !starts_with_site && grid.filled(0).count() > 1 => {
            Ok(Found::new(known.problem, true))
        }
        Some(header) if !(is_list && starts_with_site) => {
            headed(&Table::new(grid, header, is_id, notes)?, known, notes)
        }
        _ if is_list => list(&grid, known),
        _ => {
            Err(Error::at(grid.place(0), "there is no header; add one, such as site,client,share"))
        }
    }
}

fn list<'a>(grid: &Grid, known: &Known<'a>) -> Result<Found<'a>, Error> {
    let cells = (0..grid.len()).flat_map(|row| grid.filled(row).map(move |(_, cell)| (row, cell)));
    let mut found = Found::new(known.problem, false);
    for (row, cell) in cells {
        let site = known.position_in_cell(Side::Site, cell.text);
        found.open(None, site.map_err(|cause| Error::at(grid.place(row), cause))?);
    }
    Ok(found)
}

fn headed<'a>(table: &Table, known: &Known<'a>, notes: &mut Vec<Note>) -> Result<Found<'a>, Error> {
    let named = Named::none();
    let mut columns = Columns::new(table, &named)?;
    columns.claim_ends([Side::Site, Side::Client], |_| true)?;
    if !known.problem.size_sets().is_empty() {
        columns.recognise(&[SIZE])?;
    }
    let named = DIMENSIONS.into_iter().enumerate().filter(|&(at, _)| known.has_dimension(at));
    columns.recognise(&Vec::from_iter(named.map(|(_, role)| role)))?;
    let ranked =
        columns.spare().filter_map(|at| Some((Side::Site.id_rank(&columns.words[at])?, at)));
    let id = ranked.min().map(|(_, column)| column);
    let is_site = |text| known.position_in_cell(Side::Site, text).is_ok();
    let found = match (columns.get(&SITE), columns.get(&CLIENT), id) {
        (Some(site), Some(client), _) => {
            assignments(table, &mut columns, [site, client], known, notes)
        }
        // A table of clients with the site of each, unless the ids are plainly the sites' own.
        (Some(site), None, Some(client))
            if table
                .texts(client)
                .all(|text| known.position_in_cell(Side::Client, text).is_ok())
                && (table.len() == known.problem.client_count()
                    || !table.texts(client).all(is_site)) =>
        {
            columns.set(&CLIENT, Some(client));
            assignments(table, &mut columns, [site, client], known, notes)
        }
        (Some(site), None, _) => sites(table, &mut columns, site, known),
        (None, None, Some(site)) => {
            columns.set(&ID, Some(site));
            sites(table, &mut columns, site, known)
        }
        (None, None, None) if table.headings.len() == 1 => {
            columns.set(&ID, Some(0));
            sites(table, &mut columns, 0, known)
        }
        _ => Err(table.grid.error("there is no column called site")),
    }?;
    notes.push(columns.describe("a plan"));
    Ok(found)
}

fn sites<'a>(
    table: &Table,
    columns: &mut Columns,
    ids: usize,
    known: &Known<'a>,
) -> Result<Found<'a>, Error> {
    columns.recognise(&[OPEN])?;
    if columns.get(&OPEN).is_none() {
        columns.recognise(&[STATUS])?;
    }
    // The sites of several periods are no one plan, so such a column is never passed over.
    let is_varied =
        |column: usize| table.texts(column).any(|text| text != table.cell(0, column).text);
    columns.claim(&PERIOD, |_, column| {
        (table.headings[column] == PERIOD.name && is_varied(column)).then_some(())
    })?;
    let flags = columns.get(&OPEN).or(columns.get(&STATUS));
    let (mut found, mut periods) = (Found::new(known.problem, false), Vec::new());
    for (row, id) in table.texts(ids).enumerate() {
        let site =
            known.position_in_cell(Side::Site, id).map_err(|cause| table.error(row, cause))?;
        let [period, ..] = when(columns, row, known)?;
        periods.push(period);
        let flag = flags.map_or("1", |column| table.cell(row, column).text);
        match (yes_or_no(flag), flag.to_lowercase().as_str()) {
            (Some(true), _) | (_, "open") => {
                give_size(&mut found, columns, row, (period, site))?;
                found.open(period, site);
            }
            (Some(false), _) | (_, "closed") => {}
            _ => {
                return Err(
                    table.error(row, format_args!("{} says neither open nor closed", quoted(flag)))
                );
            }
        }
    }
    known.has_every_period(&periods).map_err(|cause| table.grid.error(cause))?;
    Ok(found)
}

fn when(columns: &Columns, row: usize, known: &Known) -> Result<When, Error> {
    if DIMENSIONS.iter().all(|role| columns.get(role).is_none()) {
        return Ok(ALWAYS);
    }
    let name = |role| columns.get(role).map_or("", |column| columns.table.cell(row, column).text);
    known.when(DIMENSIONS.each_ref().map(name)).map_err(|cause| columns.table.error(row, cause))
}

fn give_size(
    found: &mut Found,
    columns: &Columns,
    row: usize,
    (period, site): (Option<usize>, usize),
) -> Result<(), Error> {
    let cell = columns.get(&SIZE).map_or("", |column| columns.table.cell(row, column).text);
    let given = found.give_size(period, site, unguarded(cell).unwrap_or(cell));
    given.map_err(|cause| columns.table.error(row, cause))
}

fn assignments<'a>(
    table: &Table,
    columns: &mut Columns,
    [sites, clients]: [usize; 2],
    known: &Known<'a>,
    notes: &mut Vec<Note>,
) -> Result<Found<'a>, Error> {
    columns.recognise(&[SHARE])?;
    if columns.get(&SHARE).is_none() {
        columns.recognise(&[AMOUNT])?;
    }
    let figures = Figures { table, witnesses: Vec::new(), mark: known.mark };
    let mut read = |role: &Role| match columns.get(role) {
        Some(column) => figures.read(column, role.kind, notes),
        None => Ok(Vec::new()),
    };
    let (shares, amounts) = (read(&SHARE)?, read(&AMOUNT)?);
    let (mut found, mut rows) = (Found::new(known.problem, true), HashMap::new());
    let mut parts: Vec<(When, usize, usize, f64)> = Vec::new();
    for row in 0..table.len() {
        // With no site the client is unserved; with no client the site is open and idle.
        let position = |side, column| match table.cell(row, column).text {
            "" => Ok(None),
            id => {
                known.position_in_cell(side, id).map(Some).map_err(|cause| table.error(row, cause))
            }
        };
        let figure = |figures: &[f64]| figures.get(row).copied().filter(|figure| !figure.is_nan());
        let (site, when) = (position(Side::Site, sites)?, when(columns, row, known)?);
        site.into_iter()
            .try_for_each(|site| give_size(&mut found, columns, row, (when[0], site)))?;
        match (site, position(Side::Client, clients)?) {
            (Some(site), Some(client)) => {
                let share = known.share(when, client, figure(&shares), figure(&amounts));
                let share = share.map_err(|cause| table.error(row, cause))?;
                let (first, at) = *rows.entry((when, site, client)).or_insert((row, parts.len()));
                // Rows without amounts would each be the whole client.
                let adds_up = figure(&shares).or(figure(&amounts)).is_some();
                if first == row {
                    parts.push((when, site, client, share));
                } else if adds_up && known.sums_repeats {
                    parts[at].3 += share;
                } else if !known.sums_repeats {
                    let remedy = "if such rows add up, give --sum-repeated";
                    let cause =
                        format!("the pair is repeated from {}; {remedy}", table.label(first));
                    return Err(table.error(row, cause));
                }
                (share != 0.0).then(|| found.open(when[0], site));
            }
            (site, _) => site.into_iter().for_each(|site| found.open(when[0], site)),
        }
    }
    for (when, site, client, share) in parts {
        found.add(when, Leg::Outbound, (site, client), share);
    }
    Ok(found)
}
