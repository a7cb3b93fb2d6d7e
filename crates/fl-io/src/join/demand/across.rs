//! Demand with a column for each period, as in `Demand 2027` and `Demand 2028`.

use super::order::Moment;
use crate::columns::role::{DEMAND, PERIOD};
use crate::columns::{Columns, Fit, Words};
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
    Ok(found)
}
