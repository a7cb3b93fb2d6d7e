//! Demand with a column for each period, as in `Demand 2027` and `Demand 2028`.

use std::collections::HashMap;

use super::order::Moment;
use crate::columns::role::{DEMAND, PERIOD};
use crate::columns::{Columns, Fit, Table, Words};
use crate::{Error, limits};

/// Each period's name and column.
pub(in crate::join) type Across = Vec<(String, usize)>;

/// What is left of a heading without the word for demand and its units.
fn period_in(heading: &str) -> &str {
    let mut pieces = Vec::new();
    for piece in heading.split(|letter: char| !letter.is_alphanumeric()) {
        // `pop2020` is two pieces, and `Q1` one.
        let (letters, digits) = piece.split_at(piece.find(char::is_numeric).unwrap_or(piece.len()));
        let is_demand = |text: &str| Words::new(text).is_any_of(&[DEMAND]);
        pieces.push(if is_demand(letters) { digits } else { piece });
    }
    let is_filler = |piece: &str| {
        let words = Words::new(piece);
        let is_scale = piece.starts_with("00") && piece.len() > 2;
        piece.is_empty()
            || is_scale
            || (!words.has_number() && words.changes_nothing() && !Moment::new(piece).is_plain())
    };
    pieces.retain(|piece| !is_filler(piece));
    let start = |piece: &str| piece.as_ptr().addr() - heading.as_ptr().addr();
    let ends = pieces.first().zip(pieces.last());
    ends.map_or("", |(first, last)| &heading[start(first)..start(last) + last.len()])
}

/// The columns that may be one period each: those that are surest to be demand, else those that
/// are headed by a time alone. A column of totals is none.
fn candidates(columns: &Columns) -> Across {
    let table = columns.table;
    let spare = Vec::from_iter(columns.spare().filter(|&at| !columns.words[at].mentions_total()));
    let fitting = |fits: &[Fit]| {
        let fits =
            |&&at: &&usize| columns.words[at].fit(&DEMAND).is_some_and(|it| fits.contains(&it));
        Vec::from_iter(spare.iter().filter(fits).copied())
    };
    let is_timed = |&&at: &&usize| Moment::new(period_in(&table.headings[at])).is_plain();
    let is_counted = |&&at: &&usize| {
        let words = &columns.words[at];
        words.has_number() && words.starts_with(DEMAND.possible)
    };
    let all = [
        fitting(&[Fit::Usual, Fit::Loose]),
        Vec::from_iter(spare.iter().filter(is_counted).copied()),
        fitting(&[Fit::Possible]),
        Vec::from_iter(spare.iter().filter(is_timed).copied()),
    ];
    let found = all.into_iter().find(|found| found.len() > 1).unwrap_or_default();
    found.into_iter().map(|at| (period_in(&table.headings[at]).into(), at)).collect()
}

/// What to add to a refusal of the columns, if they may be periods.
pub(in crate::join) fn offer(columns: &Columns) -> &'static str {
    let found = candidates(columns);
    match found.is_empty() || found.iter().any(|(name, _)| name.is_empty()) {
        true => "",
        false => "; if the columns are periods, give --periods-across",
    }
}

/// Gives the role of demand to a column if there is just one, or under `--periods-across` to all.
pub(in crate::join) fn choose(columns: &mut Columns, is_asked: bool) -> Result<Across, Error> {
    let table = columns.table;
    if !is_asked {
        let offer = offer(columns);
        if !offer.is_empty() {
            columns.recognise(&[DEMAND]).map_err(|error| error.and(offer))?;
        }
        return Ok(Vec::new());
    }
    if let Some(role) = [DEMAND, PERIOD].iter().find(|role| columns.get(role).is_some()) {
        return Err(table.grid.error(format_args!(
            "--periods-across reads a column for each period, but one column is the {}",
            role.name
        )));
    }
    let found = candidates(columns);
    limits::within(&table.grid.name, found.len(), limits::COLUMNS_ACROSS, "columns of periods")?;
    if found.is_empty() {
        return Err(table.grid.error(
            "--periods-across needs a column for each period, headed as Demand 2027 and Demand 2028 are",
        ));
    }
    if let Some(&(_, column)) = found.iter().find(|(name, _)| name.is_empty()) {
        return Err(table.grid.error(format_args!(
            "the column {} names no period; rename it, or give {}",
            table.title(column),
            table.ignoring(&[column])
        )));
    }
    found.iter().for_each(|&(_, column)| columns.take("demands", column));
    columns.close(&DEMAND);
    refuse_strays(columns, &found).map(|()| found)
}

/// Refuses a further period under another heading, as `Forecast 2029` is beside `Demand 2028`.
fn refuse_strays(columns: &Columns, found: &Across) -> Result<(), Error> {
    let table = columns.table;
    let moments = Vec::from_iter(found.iter().map(|(name, _)| Moment::new(name)));
    let times = Vec::from_iter(moments.iter().filter_map(Moment::time));
    let is_stray = |&column: &usize| {
        let moment = Moment::new(period_in(&table.headings[column]));
        let Some(time @ (year, numbers)) = moment.time() else { return false };
        (year.is_some() || moment.is_plain())
            && times
                .iter()
                .any(|it| (it.0.is_some(), it.1.len()) == (year.is_some(), numbers.len()))
            && !times.contains(&time)
            && !columns.words[column].mentions_total()
            && table.has_figures(column)
    };
    let Some(column) = columns.spare().find(is_stray) else { return Ok(()) };
    Err(table.grid.error(format_args!(
        "the column {} may be one more period; if it is, head it as {} is; to leave it out, give {}",
        table.title(column),
        table.title(found[0].1),
        table.ignoring(&[column])
    )))
}

/// Refuses two columns for one time, as `Demand 2027 low` and `Demand 2027 high` are.
pub(super) fn refuse_twins(table: &Table, across: &Across) -> Result<(), Error> {
    let moments = Vec::from_iter(across.iter().map(|(name, at)| (Moment::new(name), *at)));
    let mut seen = HashMap::new();
    for (moment, column) in moments.iter().filter(|it| !it.0.is_season()) {
        if let Some(first) = moment.time().and_then(|time| seen.insert(time, *column)) {
            let [one, other] = [first, *column].map(|column| table.title(column));
            return Err(table.grid.error(format_args!(
                "the columns {one} and {other} seem to be for the same period; for futures or \
                 products, give --demand a row for each; if they are periods, list them in --periods"
            )));
        }
    }
    Ok(())
}
