//! The table of groups, joined to the sites' column `group`.

use std::collections::HashMap;
use std::path::Path;

use fl_core::Group;

use super::list::List;
use super::reading::Reading;
use crate::columns::role::{GROUP, MAX_OPEN, MIN_OPEN};
use crate::columns::{Columns, Index, Named, Role, Side, Table, Words, header_of_list};
use crate::error::{listed, quoted};
use crate::{Error, Note};

const ROLES: [Role; 3] = [GROUP, MIN_OPEN, MAX_OPEN];

/// The groups in the table's order, and then those that only the sites name, without limits.
pub(super) fn read(path: &Path, sites: &List, reading: &mut Reading) -> Result<Vec<Group>, Error> {
    let cells = sites.text(&GROUP).ok_or_else(|| {
        let remedy =
            "add a column group to their table, or name one with --site-columns group=COLUMN";
        Error::Usage(format!("--groups needs each site's group; {remedy}"))
    })?;
    let named = Named::parse("--group-columns", &reading.request.group_columns, &ROLES)?;
    let table = open(path, &named, reading)?;
    let (columns, column) = choose(&table, &named)?;
    reading.notes.push(columns.describe(&format!("limits for {} of the groups", table.len())));
    let (least, most) =
        (counts(&columns, &MIN_OPEN, reading)?, counts(&columns, &MAX_OPEN, reading)?);

    let mut names: Vec<&str> = table.texts(column).collect();
    let index = Index::new(names.iter().copied()).map_err(|(first, row)| {
        table.error(
            row,
            format_args!(
                "the group {} is repeated from {}",
                quoted(names[row]),
                table.label(first)
            ),
        )
    })?;
    let (mut members, mut unlisted) = (vec![Vec::new(); names.len()], HashMap::new());
    for (site, &name) in cells.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let group = index.get(name).unwrap_or_else(|| {
            *unlisted.entry(name).or_insert_with(|| {
                names.push(name);
                members.push(Vec::new());
                names.len() - 1
            })
        });
        members[group].push(site);
    }
    let unlimited = &names[table.len()..];
    if let Some(row) = members.iter().position(Vec::is_empty) {
        let theirs = match unlimited {
            [] => String::new(),
            _ => format!("; the sites' other groups are {}", listed(unlimited.iter(), 10)),
        };
        return Err(table
            .error(row, format_args!("no site is in the group {}{theirs}", quoted(names[row]))));
    }
    if !unlimited.is_empty() {
        let text =
            format!("{}: there is no limit for {}", table.grid.name, listed(unlimited.iter(), 10));
        reading.notes.push(Note::remark(text));
    }
    let group = |(row, (name, sites)): (usize, (&str, Vec<usize>))| {
        let (least, most) =
            (least.get(row).copied().flatten().unwrap_or(0), most.get(row).copied().flatten());
        match most.filter(|&most| most < least) {
            Some(most) => {
                Err(table.error(row, format_args!("min_open {least} is above max_open {most}")))
            }
            None => Ok(Group::new(name, sites).with_min_open(least).with_max_open(most)),
        }
    };
    names.into_iter().zip(members).enumerate().map(group).collect()
}

fn open(path: &Path, named: &Named, reading: &mut Reading) -> Result<Table, Error> {
    let grid = reading.grid(path)?;
    let is_known = |heading: &str| named.mentions(heading) || Words::new(heading).is_any_of(&ROLES);
    let header = header_of_list(&grid, is_known).ok_or_else(|| {
        Error::at(grid.place(0), "there is no header; add one, such as group,min_open,max_open")
    })?;
    let table = Table::new(grid, header, |_| false, &mut reading.notes)?;
    Ok(reading.with_ignored(table))
}

/// The columns' roles, and the column of the groups' names.
fn choose<'a>(table: &'a Table, named: &Named) -> Result<(Columns<'a>, usize), Error> {
    let mut columns = Columns::new(table, named)?;
    columns.recognise(&ROLES)?;
    columns.claim(&GROUP, |words, _| Side::Site.id_rank(words))?;
    let lacks = |role: &Role| {
        let (headings, remedy) = (listed(&table.headings, 20), columns.remedy(role, "COLUMN"));
        table.grid.error(format_args!("which of {headings} is the {}? {remedy}", role.name))
    };
    // A limit under a heading that is not known would be dropped in silence.
    let has_unread_figures =
        columns.spare().any(|at| table.sample(at).next().is_some() && !table.holds_words(at));
    let open: Vec<Role> =
        [MIN_OPEN, MAX_OPEN].into_iter().filter(|role| columns.is_open(role)).collect();
    let names = columns.get(&GROUP).ok_or_else(|| lacks(&GROUP))?;
    match open.first().filter(|_| open.len() == 2 || has_unread_figures) {
        Some(role) => Err(lacks(role)),
        None => Ok((columns, names)),
    }
}

/// A count for each row, or none if there is no such column. An empty cell is no limit.
fn counts(
    columns: &Columns,
    role: &Role,
    reading: &mut Reading,
) -> Result<Vec<Option<usize>>, Error> {
    let Some(column) = columns.get(role) else { return Ok(Vec::new()) };
    let figures =
        reading.figures(columns.table, Vec::new()).read(column, role.kind, &mut reading.notes)?;
    let count = |(row, figure): (usize, f64)| match figure {
        _ if figure.is_nan() || figure == f64::INFINITY => Ok(None),
        _ if figure >= 0.0 && figure.fract() == 0.0 => Ok(Some(figure as usize)),
        _ => Err(columns
            .table
            .error(row, format_args!("{} {figure} is not a number of sites", role.name))),
    };
    figures.into_iter().enumerate().map(count).collect()
}
