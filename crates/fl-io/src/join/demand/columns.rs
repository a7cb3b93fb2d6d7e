//! The columns of a table of demand, and the amounts in them.

use super::across::{self, Across};
use super::{AXES, terms};
use crate::Error;
use crate::columns::role::{CLIENT, DEMAND, PERIOD, PRODUCT};
use crate::columns::{Columns, Named, Side, Stated, Table};
use crate::join::listing;
use crate::join::reading::Reading;
use crate::join::roster::{Roster, roles};
use crate::join::units::Units;

/// The roles of the columns of `--demand`.
pub(super) fn choose<'a>(
    table: &'a Table,
    named: &Named,
    clients: Option<&Roster>,
    reading: &mut Reading,
) -> Result<(Columns<'a>, Across), Error> {
    let mut columns = Columns::new(table, named)?;
    AXES.iter().try_for_each(|role| columns.claim_exactly(role))?;
    columns.claim(&PERIOD, |words, _| words.is_just("date season day").then_some(()))?;
    columns.claim(&PRODUCT, |words, _| words.is_just("item article").then_some(()))?;
    let known = std::cell::LazyCell::new(|| clients.map(Roster::index));
    let is_known = |id: &str| known.as_ref().is_some_and(|index| index.get(id).is_some());
    columns.claim(&CLIENT, |words, column| {
        Side::Client.id_rank(words).map(|rank| (!table.sample(column).any(is_known), rank))
    })?;
    let across = across::choose(&mut columns, reading.request.periods_across)?;
    columns.recognise(&[DEMAND])?;
    columns.claim(&DEMAND, |words, _| words.spells("amount units sales forecast").then_some(()))?;
    if across.is_empty() {
        listing::needed(&columns, &DEMAND).map_err(|error| error.and(across::offer(&columns)))?;
    }
    columns.claim(&CLIENT, |_, at| {
        (table.holds_words(at) && table.holds(at, is_known)).then_some(())
    })?;
    // A frame's index may hold the ids.
    if table.grid.indexed(0).is_none() {
        listing::needed(&columns, &CLIENT)?;
    }
    refuse_terms(&columns, &across)?;
    // A sum of the periods, or another demand than the one that the option chooses.
    let is_harmless = |column: usize| {
        let words = &columns.words[column];
        (words.mentions_total() && !across.is_empty())
            || (named.has(&DEMAND) && words.is_any_of(&[DEMAND]))
    };
    listing::review(&columns, &format!("{} rows of demand", table.len()), is_harmless, reading)?;
    Ok((columns, across))
}

/// Refuses, beside the demand, a figure that belongs in the table of periods, futures or products.
pub(super) fn refuse_terms(columns: &Columns, across: &Across) -> Result<(), Error> {
    const HINTS: [&str; 3] =
        ["discount", "p wahrscheinlichkeit probabilité probabilidad", "loadfactor"];
    let table = columns.table;
    for (([axis, figure], hints), column) in
        terms::ROLES.iter().zip(HINTS).flat_map(|it| columns.spare().map(move |at| (it, at)))
    {
        let words = &columns.words[column];
        let is_there = columns.get(axis).is_some() || (*axis == PERIOD && !across.is_empty());
        let is_meant =
            words.is_any_of(&[*figure]) || words.mentions(figure.usual) || words.spells(hints);
        if is_there && is_meant && table.has_figures(column) {
            let (title, remedy) = (table.title(column), table.ignoring(&[column]));
            let (axis, figure) = (axis.name, figure.name);
            return Err(table.grid.error(format_args!(
                "the column {title} is not read here; give each {axis}'s {figure} in a table for \
                 --{axis}s, and leave the column out with {remedy}"
            )));
        }
    }
    Ok(())
}

/// The amounts in each of the `wanted` columns, in the unit of the first. Without any, each is 1.
pub(super) fn amounts(
    columns: &Columns,
    wanted: &[usize],
    reading: &mut Reading,
) -> Result<(Vec<Vec<f64>>, Option<Stated>), Error> {
    let (table, mut all, mut first) = (columns.table, Vec::new(), None);
    let others = roles(Side::Client).into_iter().filter(|role| role.is_numeric());
    let others = others.filter_map(|role| Some((columns.get(&role)?, role.kind)));
    let witnesses = wanted.iter().map(|&column| (column, DEMAND.kind)).chain(others);
    let reader = reading.figures(table, witnesses.collect());
    for &column in wanted {
        if let Some(row) = table.first_row_short_of(column) {
            return Err(table.error(row, "the row ends before its demand"));
        }
        let (mut amounts, stated) = reader.measured(column, &DEMAND, &mut reading.notes)?;
        if amounts.iter().all(|amount| amount.is_nan()) && !reading.request.empty_as_zero {
            return Err(table
                .grid
                .error(format_args!("the column {} is empty", table.title(column))));
        } else if let Some(row) = amounts.iter().position(|&amount| amount < 0.0) {
            let title = table.title(column);
            return Err(
                table.error(row, format_args!("the demand in the column {title} is negative"))
            );
        }
        reading.settle_gaps(&DEMAND, &mut amounts, |row| Some(table.place(row)));
        let first = first.get_or_insert_with(|| stated.clone());
        Units::between_demands(&stated, first)?.apply(&mut amounts);
        all.push(amounts);
    }
    Ok((if all.is_empty() { vec![vec![1.0; table.len()]] } else { all }, first))
}
