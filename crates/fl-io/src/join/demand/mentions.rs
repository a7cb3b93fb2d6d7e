//! Columns of other tables that name periods, futures or products, as if they held only for those.

use super::{AXES, Demand};
use crate::Error;
use crate::columns::{Columns, Words, is_numeral, yes_or_no};
use crate::file::folded;
use crate::join::roster::{Roster, figure_roles, unkept};

const RULES: [&str; 3] = ["figures by period", "figures by future", "figures by product"];

/// For each axis, further words that let a heading's cells be its names.
const HINTS: [&str; 3] = [
    "available earliest latest from until start end valid open opens opening close closes closing",
    "case",
    "item items article makes handles family",
];

impl Demand<'_> {
    /// Refuses an unread column whose cells or heading name some of them.
    pub(in crate::join) fn refuse_names_in(&self, columns: &Columns) -> Result<(), Error> {
        let table = columns.table;
        let rule = |column: usize| {
            let is_filled =
                || table.has_figures(column) || table.holds(column, |it| yes_or_no(it).is_some());
            let headed = || self.axis_in(&table.headings[column]).filter(|_| is_filled());
            let axis =
                (0..3).find(|&axis| self.is_in_cells(axis, columns, column)).or_else(headed)?;
            Some((column, RULES[axis]))
        };
        let spare = columns.spare().filter(|&column| !table.is_geometry(column));
        let found = Vec::from_iter(spare.filter_map(rule));
        let own = self.rows.iter().flat_map(|rows| &rows.table.headings);
        let own = Vec::from_iter(own.map(|heading| folded(heading)));
        // `--ignore` holds for every table, so it would drop the demand's column too.
        if let Some(&(column, rule)) =
            found.iter().find(|it| own.contains(&folded(&table.headings[it.0])))
        {
            return Err(table.grid.error(format_args!(
                "the column {} gives {rule}, which this table cannot take; delete it, as --ignore \
                 would leave out the demand's column too",
                table.title(column)
            )));
        }
        unkept::refuse(table, &found)
    }

    /// Also refuses what would be read as a size or as the whole site's, such as `Capacity (frozen)`.
    pub(in crate::join) fn refuse_names_in_roster(&self, roster: &Roster) -> Result<(), Error> {
        let (table, columns) = (roster.table, &roster.columns);
        // One size may be `medium`, as a future is, by chance.
        let are_sizes = roster.sizes.iter().filter(|it| self.axis_in(it).is_some()).count() < 2;
        let sized = roster.parts.iter().filter(|_| !are_sizes).map(|part| part.1);
        let guessed = figure_roles(roster.side).iter().filter(|role| !columns.named.has(role));
        let read = guessed.filter_map(|role| columns.get(role)).chain(sized);
        let found = read.filter_map(|at| Some((at, RULES[self.axis_in(&table.headings[at])?])));
        let refusal = unkept::refuse(table, &Vec::from_iter(found))
            .and_then(|()| self.refuse_names_in(columns));
        refusal.map_err(|error| match error.to_string().contains(RULES[2]) {
            true => error.and(format_args!(
                "; --{}-products takes the terms for each product",
                roster.side.noun()
            )),
            false => error,
        })
    }

    fn is_in_cells(&self, axis: usize, columns: &Columns, column: usize) -> bool {
        let (names, words) = (&self.terms[axis].names, &columns.words[column]);
        if names.len() < 2 {
            return false;
        }
        let is_called = words.mentions(AXES[axis].usual)
            || words.is_just(AXES[axis].usual)
            || words.mentions(HINTS[axis]);
        // Under any other heading, a number is a name only by chance.
        let is_name =
            |text: &str| names.position(text).is_some() && (is_called || !is_numeral(text));
        let has_name = |text: &str| {
            is_name(text) || text.split([',', ';', '/', '|', '+', '&']).any(|it| is_name(it.trim()))
        };
        match is_called || axis == 2 {
            true => columns.table.values(column).into_iter().any(has_name),
            false => columns.table.holds(column, has_name),
        }
    }

    /// The axis of a name that the heading mentions.
    fn axis_in(&self, heading: &str) -> Option<usize> {
        let runs = Words::new(heading).runs();
        let last = heading.rsplit(|it: char| !it.is_alphanumeric()).find(|it| !it.is_empty())?;
        let is_mentioned = |name: &String| {
            let words = Words::new(name);
            let joined = String::from_iter(words.all());
            // The 2 of `m2` is no period, and the unit in `Capacity (pallets)` no product.
            let is_unit = words.changes_nothing() && !words.has_number();
            !is_unit
                && runs.contains(&joined)
                && (joined.len() > 1 || last.eq_ignore_ascii_case(name))
        };
        self.terms.iter().position(|it| it.names.len() > 1 && it.names.all.iter().any(is_mentioned))
    }
}
