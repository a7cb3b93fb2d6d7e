//! Tells a long table from a wide one.

use std::cell::LazyCell;

use super::asked::Asked;
use crate::Error;
use crate::columns::{
    Index, Named, Role, Side, Table, Words, header_of_list, header_of_matrix, is_cost, is_end,
    is_headless, role,
};
use crate::error::listed;
use crate::formats::{self, Contents, Grid, Matrix, Origin, router};
use crate::join::reading::Reading;
use crate::join::roster::{Roster, figure_roles};

/// The rows whose cells are held against the other tables' ids.
const SAMPLE_ROWS: usize = 30;

pub(in crate::join) fn roles(sides: [Side; 2]) -> Vec<Role> {
    [
        &[sides[0].role(), sides[1].role(), role::COST],
        figure_roles(sides[0]),
        figure_roles(sides[1]),
    ]
    .concat()
}

/// The ids of the other tables.
pub(super) struct Known<'r, 'a> {
    rosters: &'r [&'r Roster<'a>],
    indexes: Vec<Index<'a>>,
}

impl<'r, 'a> Known<'r, 'a> {
    pub(super) fn new(rosters: &'r [&'r Roster<'a>]) -> Self {
        Self { rosters, indexes: rosters.iter().map(|roster| roster.index()).collect() }
    }

    pub(super) fn has(&self, id: &str) -> bool {
        self.indexes.iter().any(|index| index.exactly(id).is_some())
    }

    pub(super) fn has_on(&self, side: Side, id: &str) -> bool {
        let mut both = self.rosters.iter().zip(&self.indexes);
        both.any(|(roster, index)| roster.side == side && index.exactly(id).is_some())
    }

    /// The rows that a side's tables have, if it has a table of more than existing sites.
    pub(super) fn count(&self, side: Side) -> Option<usize> {
        let own = || self.rosters.iter().filter(|roster| roster.side == side);
        own()
            .any(|roster| !roster.are_required)
            .then(|| own().map(|roster| roster.member_count()).sum())
    }

    pub(super) fn reads(&self, role: &Role) -> bool {
        self.rosters.iter().any(|roster| roster.columns.get(role).is_some())
    }
}

pub(super) enum Form {
    Long(Table),
    Wide(Table),
    /// Cells to be read by position, with any ids still among them.
    Unlabelled(Table),
    Matrix(Matrix),
}

/// A cost table whose header has been found.
pub(in crate::join) struct CostTable {
    pub(super) form: Form,
    pub(super) sides: [Side; 2],
    pub(super) named: Named,
    pub(super) asked: Asked,
}

impl CostTable {
    pub(in crate::join) fn new(
        contents: Contents,
        sides: [Side; 2],
        named: Named,
        asked: Asked,
        rosters: &[&Roster],
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let wanted = (named.flag, named.heading(&role::COST), asked.dimension);
        let routed = match &contents {
            Contents::Json { name, text } => router::read(name, text, wanted, &mut reading.notes)?,
            _ => None,
        };
        let mut form = match routed.map_or(contents, Contents::Matrix) {
            Contents::Matrix(matrix) if matrix.values.is_empty() => {
                return Err(Error::at(matrix.name, "the table is empty"));
            }
            Contents::Matrix(matrix) => Form::Matrix(matrix),
            contents if reading.request.costs_by_position && sides[1] == Side::Client => {
                if !named.is_empty() {
                    return Err(Error::Usage(format!(
                        "give {} or --costs-by-position, not both",
                        named.flag
                    )));
                }
                Form::Unlabelled(unlabelled(formats::into_grid(contents)?))
            }
            contents => labelled(formats::into_grid(contents)?, (sides, &named), rosters, reading)?,
        };
        if let Form::Long(table) | Form::Wide(table) | Form::Unlabelled(table) = &mut form {
            table.takes_cost_unit = asked.is_outbound;
        }
        Ok(Self { form, sides, named, asked })
    }
}

fn unlabelled(mut grid: Grid) -> Table {
    if let Some(headings) = grid.headings.take() {
        let mut table = Table::bare(grid, 0, 0);
        table.headings = headings;
        return table;
    }
    // A title or a comment is a cell on its own, above rows of several.
    let is_title = |&row: &usize| {
        grid.filled(row).count() == 1 && grid.filled(row).all(|(_, cell)| !is_cost(cell.text))
    };
    let has_several = grid.filled(grid.len() - 1).count() > 1;
    let first = (0..grid.len()).find(|row| !has_several || !is_title(row)).unwrap_or(0);
    let width =
        (first..grid.len()).filter_map(|row| Some(grid.filled(row).next_back()?.0 + 1)).max();
    Table::bare(grid, first, width.unwrap_or(0))
}

fn labelled(
    grid: Grid,
    (sides, named): ([Side; 2], &Named),
    rosters: &[&Roster],
    reading: &mut Reading,
) -> Result<Form, Error> {
    let known = LazyCell::new(|| Known::new(rosters));
    let heads_costs = |heading: &str| Words::new(heading).is_any_of(&[role::COST]);
    let is_role = |heading: &str| {
        named.mentions(heading) || heads_costs(heading) || is_end(&Words::new(heading))
    };
    let looks_long = |header: usize| {
        let headings: Vec<&str> = match &grid.headings {
            Some(headings) => headings.iter().map(String::as_str).take(100).collect(),
            None => grid.filled(header).map(|(_, cell)| cell.text).take(100).collect(),
        };
        let Some((_, later @ [_, _, ..])) = headings.split_first() else { return false };
        let by_headings = later.iter().any(|heading| heads_costs(heading))
            || headings.iter().filter(|heading| is_role(heading)).count() >= 2;
        match later.iter().filter(|heading| known.has(heading)).count() {
            0 => by_headings || columns_of_ids(&grid, header, &known) >= 2,
            ids => by_headings && 2 * ids < later.len(),
        }
    };
    let header = header_of_list(&grid, is_role);
    if is_headless(&grid, header, named, &roles(sides)) {
        return Table::headless(grid).map(Form::Long);
    }
    let is_long =
        !named.is_empty() || grid.origin == Origin::Features || header.is_some_and(looks_long);
    let header = if is_long { header.unwrap_or(0) } else { header_of_matrix(&grid) };
    let table = Table::new(grid, header, |id| known.has(id), &mut reading.notes)?;
    refuse_summaries(&table, |id| known.has(id))?;
    let table = reading.with_ignored(table);
    Ok(if is_long { Form::Long(table) } else { Form::Wide(table) })
}

/// A GIS may give each place's mean, least and greatest distance in place of the matrix.
fn refuse_summaries(table: &Table, is_id: impl Fn(&str) -> bool) -> Result<(), Error> {
    const SUMMARIES: &str =
        "mean average avg median stddev std stdev sd min max minimum maximum sum count";
    let is_summary = |heading: &&String| Words::new(heading).is_just(SUMMARIES) && !is_id(heading);
    let found: Vec<&String> = table.headings.iter().take(100).filter(is_summary).collect();
    if found.len() < 2 || found.len() + 1 < table.headings.len() {
        return Ok(());
    }
    Err(table.grid.error(format_args!(
        "{} are summaries, so the table has no pairs; export the whole matrix instead",
        listed(found, 5)
    )))
}

/// How many columns hold nothing but the other tables' ids, in the rows below `header`.
fn columns_of_ids(grid: &Grid, header: usize, known: &Known) -> usize {
    let rows = || (header + 1..grid.len()).take(SAMPLE_ROWS);
    let holds_ids = |&column: &usize| rows().all(|row| known.has(grid.cell(row, column).text));
    rows().next().map_or(0, |row| {
        grid.filled(row).map(|(column, _)| column).take(100).filter(holds_ids).count()
    })
}
