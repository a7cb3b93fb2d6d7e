//! Which sums of rows to round: paths through continuous columns, and rows of the tableau.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::rounding::{Rounding, Summand};
use super::{AT_BOUND, Point};
use crate::program::{Row, fractionality};
use crate::simplex::Simplex;
use crate::sparse::{Accumulator, Entry};

const LONGEST_PATH: usize = 9;

/// A row whose scaled slack is larger seldom helps a cut.
const MOST_SLACK: f64 = 0.1;

/// A cut from the tableau is too dense above this many entries, plus a tenth of the columns.
const SHORT_CUT: usize = 100;

/// From each of the `starts`, adds rows that cancel the continuous columns between their bounds.
pub(super) fn along_paths(
    point: Point,
    starts: &[usize],
    rounding: &mut Rounding,
    random: &mut ChaCha8Rng,
    cuts: &mut Vec<Row>,
) {
    let mut total = Accumulator::new(point.values.len());
    for row in starts.iter().map(|&row| &*point.model.program.rows[row]) {
        let activity = row.activity(point.values);
        rounding.work += 2 * row.entries.len();
        let is_tight = |&(sign, limit): &(f64, f64)| (limit - sign * activity) * row.scale < 0.5;
        let is_used = row.entries.iter().any(|entry| point.values[entry.at()].abs() > AT_BOUND);
        let Some((sign, _)) = row.sides().find(is_tight).filter(|_| is_used) else { continue };
        let mut path = Vec::new();
        let mut next = Some(Summand { row, multiple: sign * row.scale, activity });
        while let Some(summand) = next.filter(|_| path.len() < LONGEST_PATH) {
            path.push(summand);
            total.add_multiple(summand.multiple, &summand.row.entries);
            if let Some(cut) = rounding.cut(point, &path) {
                cuts.push(cut);
                break;
            }
            next = cancelling_row(point, &total, &path, random);
        }
        total.clear();
    }
}

fn cancelling_row<'a>(
    point: Point<'a>,
    total: &Accumulator,
    path: &[Summand],
    random: &mut ChaCha8Rng,
) -> Option<Summand<'a>> {
    let model = point.model;
    let harms = total.nonzeros().filter(|entry| !model.program.is_integer(entry.at()));
    let harms = harms.map(|entry| (entry.value.abs() * inside(point, entry.at()), entry));
    let mut harms: Vec<(f64, Entry)> = harms.filter(|&(harm, _)| harm > AT_BOUND).collect();
    harms.iter_mut().for_each(|(harm, _)| *harm *= random.random_range(0.3..1.0));
    harms.sort_by(|a, b| b.0.total_cmp(&a.0));
    harms.into_iter().find_map(|(_, entry)| {
        let options = model.columns.line(entry.at()).iter().filter_map(|other| {
            let row = &*model.program.rows[other.at()];
            let is_taken = path.iter().any(|summand| std::ptr::eq(summand.row, row));
            if is_taken || model.as_variable_bound(row).is_some() {
                return None;
            }
            let activity = row.activity(point.values);
            let slack = (row.upper - activity).min(activity - row.lower) * row.scale;
            let summand = Summand { row, multiple: -entry.value / other.value, activity };
            (slack < MOST_SLACK).then_some((slack, summand))
        });
        options.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, summand)| summand)
    })
}

/// A column's distance from its nearest bound.
fn inside(point: Point, column: usize) -> f64 {
    let switched = point.model.switches[column].map(|by| by.value * point.values[by.at()]);
    let upper = switched.unwrap_or(f64::INFINITY).min(point.upper[column]);
    (point.values[column] - point.lower[column]).min(upper - point.values[column])
}

/// Gomory's cuts, from the `most` rows that promise the deepest.
pub(super) fn from_tableau(
    point: Point,
    simplex: &mut Simplex,
    most: usize,
    rounding: &mut Rounding,
    random: &mut ChaCha8Rng,
    cuts: &mut Vec<Row>,
) {
    let fractional = simplex.basic_columns().filter_map(|(column, slot, weight)| {
        let fraction = fractionality(point.values[column]);
        let is_useful = most > 0 && point.model.program.is_integer(column) && fraction > 0.01;
        is_useful.then(|| (fraction * random.random_range(0.5..1.0) / weight, slot))
    });
    let mut fractional: Vec<(f64, usize)> = fractional.collect();
    fractional.sort_by(|a, b| b.0.total_cmp(&a.0));
    let longest = SHORT_CUT + point.values.len() / 10;
    for (_, slot) in fractional.into_iter().take(most) {
        let multipliers = simplex.tableau_multipliers(slot);
        if multipliers.len() > longest {
            continue;
        }
        let summand = |entry: &Entry| Summand {
            row: &simplex.rows()[entry.at()],
            multiple: entry.value,
            activity: simplex.activity(entry.at()),
        };
        let summands: Vec<Summand> = multipliers.iter().map(summand).collect();
        cuts.extend(rounding.cut(point, &summands).filter(|cut| cut.entries.len() <= longest));
    }
}
