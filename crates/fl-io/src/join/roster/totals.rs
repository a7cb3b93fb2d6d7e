//! A row of totals would double the demand, or add a site as large as all the others.

use super::Roster;
use crate::columns::{Role, Words, is_total, role, total_cause};
use crate::join::reading::Reading;
use crate::{Error, Note};

pub(super) fn refuse_in(roster: &Roster, reading: &mut Reading) -> Result<(), Error> {
    let (table, columns) = (roster.table, &roster.columns);
    let last = table.len() - 1;
    let axis = columns.get(&role::LAT).or(columns.get(&role::Y)).or(columns.get(&role::GEOMETRY));
    let is_placed = |row| axis.is_some_and(|column| !table.is_empty(row, column));
    let id = |row| columns.get(&role::ID).map_or("", |column| table.cell(row, column).text);
    if let Some(row) = (0..=last).find(|&row| !is_placed(row) && is_total(id(row))) {
        return Err(table.error(row, total_cause(id(row))));
    }
    let label = table
        .filled(last)
        .map(|(_, cell)| cell.text)
        .find(|text| Words::new(text).mentions_total());
    let lacks_id = columns.get(&role::ID).is_some() && id(last).is_empty();
    let is_suspect = label.is_some() || id(last).is_empty() || !is_placed(last);
    if last == 0 || !is_suspect {
        return Ok(());
    }
    let is_unplaced = axis.is_some() && !is_placed(last);
    // Evenly spaced points sum by chance, so places count only in a row that is odd anyway.
    let roles = [role::DEMAND, role::WEIGHT, role::CAPACITY, role::FIXED_COST, role::X, role::LAT];
    let heard = if label.is_some() || lacks_id { &roles[..] } else { &roles[..4] };
    let sum = summed_role(roster, heard, reading);
    match (label, sum) {
        (Some(label), _) if sum.is_some() || is_unplaced || lacks_id => {
            Err(table.error(last, total_cause(label)))
        }
        (None, Some(name)) => {
            let cause = format!(
                "the {name} is the sum of those above; delete the row if it is one of totals"
            );
            if is_unplaced || lacks_id {
                return Err(table.error(last, cause));
            }
            if last >= 3 {
                reading.notes.push(Note::warning(format!("{}: {cause}", table.place(last))));
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

/// A role whose last figure is the sum of the others, but for rounding.
fn summed_role(roster: &Roster, roles: &[Role], reading: &mut Reading) -> Option<&'static str> {
    // The columns are read again in earnest later, with their notes and errors.
    let noted = reading.notes.len();
    let found = roles.iter().find(|role| {
        let measured = roster.measured(role, reading).ok().flatten();
        let figures = measured.map(|(figures, _)| figures).unwrap_or_default();
        figures.split_last().is_some_and(|(&last, others)| {
            let sum: f64 = others.iter().filter(|value| !value.is_nan()).sum();
            last > 0.0 && (sum - last).abs() < 1e-4 * last
        })
    });
    reading.notes.truncate(noted);
    found.map(|role| role.name)
}
