//! A program without its fixed columns and idle rows, and in independent parts.

use std::sync::Arc;

use fl_search::DisjointSets;

use super::domain::Domain;
use crate::audit::Known;
use crate::model::Model;
use crate::program::{Program, Row};
use crate::sparse::Entry;

/// Some of a program's columns, with their rows and cuts.
#[derive(Default)]
pub(super) struct Part {
    pub(super) program: Program,
    pub(super) cuts: Vec<Arc<Row>>,
    /// The whole's column for each of the part's.
    pub(super) columns: Vec<usize>,
}

impl Part {
    /// Its own among the `whole`'s values.
    pub(super) fn values_of(&self, whole: &[f64]) -> Vec<f64> {
        self.columns.iter().map(|&column| whole[column]).collect()
    }
}

/// The parts of what `domain` leaves free, smallest first, with no offsets. It narrows `domain` on
/// the way, keeping at least one best solution, and moves `known` to one that it keeps. `None` if there
/// is no solution.
pub(super) fn split(
    model: &Model,
    cuts: &[Arc<Row>],
    domain: &mut Domain,
    known: &mut Option<Known>,
) -> Option<Vec<Part>> {
    let program = &model.program;
    let is_empty = domain.lower.iter().zip(&domain.upper).any(|(lower, upper)| lower > upper);
    if is_empty || !domain.propagate_all(model) {
        return None;
    }
    let rows = loop {
        let rows: Vec<_> = program.rows.iter().filter_map(|row| Binding::of(row, domain)).collect();
        if !fix_unopposed(program, &rows, domain) {
            break rows;
        }
    };
    if let Some(known) = known {
        let bounds = domain.lower.iter().zip(&domain.upper);
        let moved =
            known.values.iter().zip(bounds).map(|(value, (&low, &high))| value.clamp(low, high));
        let moved = Known::new(program, moved.collect(), "presolve");
        known.check_bound("presolve", program.cost_of(&moved.values));
        *known = moved;
    }
    let (mut parts, places) = group_columns(program, &rows, domain);
    for binding in &rows {
        if let Some((part, row)) = binding.restated(domain, &places, &parts) {
            parts[part].program.rows.push(Arc::new(row));
        }
    }
    for binding in cuts.iter().filter_map(|cut| Binding::of(cut, domain)) {
        if let Some((part, cut)) = binding.restated(domain, &places, &parts) {
            parts[part].cuts.push(Arc::new(cut));
        }
    }
    parts.sort_by_key(|part| part.columns.len());
    Some(parts)
}

/// A row that some values within the bounds would break, with the limits that they could pass.
struct Binding<'a> {
    row: &'a Row,
    lower: f64,
    upper: f64,
}

impl<'a> Binding<'a> {
    fn of(row: &'a Row, domain: &Domain) -> Option<Self> {
        let (least, most) =
            (domain.least_activity(row, 1.0).0, -domain.least_activity(row, -1.0).0);
        let (is_low, is_high) = (least < row.lower, most > row.upper);
        let is_equation = row.lower == row.upper;
        (is_low || is_high).then_some(Self {
            row,
            lower: if is_low || is_equation { row.lower } else { f64::NEG_INFINITY },
            upper: if is_high || is_equation { row.upper } else { f64::INFINITY },
        })
    }

    fn free_entries(&self, domain: &Domain) -> impl Iterator<Item = &Entry> {
        self.row.entries.iter().filter(|entry| !domain.is_fixed(entry.at()))
    }

    /// The row in its part's columns; `None` if it has none, or spans parts.
    fn restated(&self, domain: &Domain, places: &[Place], parts: &[Part]) -> Option<(usize, Row)> {
        let part = places[self.free_entries(domain).next()?.at()].part;
        let renumber = |entry: &Entry| {
            let place = places[entry.at()];
            (place.part == part).then(|| Entry::new(place.column, entry.value))
        };
        let mut entries: Vec<Entry> =
            self.free_entries(domain).map(renumber).collect::<Option<_>>()?;
        let (mut constant, mut rounding) = (0.0, 0.0);
        for entry in self.row.entries.iter().filter(|entry| domain.is_fixed(entry.at())) {
            let term = entry.value * domain.lower[entry.at()];
            constant += term;
            if term.fract() != 0.0 && self.lower < self.upper {
                rounding = 1e-13 * self.row.size;
            }
        }
        let program = &parts[part].program;
        let (mut lower, mut upper) =
            (self.lower - constant - rounding, self.upper - constant + rounding);
        if lower == f64::NEG_INFINITY {
            upper = tighten(program, &mut entries, 1.0, upper);
        } else if upper == f64::INFINITY {
            lower = -tighten(program, &mut entries, -1.0, -lower);
        }
        Some((part, Row::new(entries, lower, upper, &program.kinds)))
    }
}

/// In `sign·activity ≤ limit`, shrinks each binary column's coefficient to the most by which the
/// row can be broken. Returns the new limit.
fn tighten(program: &Program, entries: &mut [Entry], sign: f64, mut limit: f64) -> f64 {
    let most = |entry: &Entry| {
        let value = sign * entry.value;
        (value * program.lower[entry.at()]).max(value * program.upper[entry.at()])
    };
    let excess = entries.iter().map(most).sum::<f64>() - limit;
    for entry in entries {
        let (column, size) = (entry.at(), entry.value.abs());
        let is_binary = (program.lower[column], program.upper[column]) == (0.0, 1.0);
        // A tiny excess may be rounding, which the smaller row would no longer forgive.
        if is_binary && program.is_integer(column) && (1e-4 * size..size).contains(&excess) {
            if sign * entry.value > 0.0 {
                limit -= size - excess;
            }
            entry.value = excess.copysign(entry.value);
        }
    }
    limit
}

/// Sends each column to its cheaper bound if no row objects. Returns whether any went.
fn fix_unopposed(program: &Program, rows: &[Binding], domain: &mut Domain) -> bool {
    let mut is_held = vec![[false; 2]; program.column_count()];
    for binding in rows {
        for entry in &binding.row.entries {
            let (held, rising) = (&mut is_held[entry.at()], usize::from(entry.value > 0.0));
            held[rising] |= binding.upper.is_finite();
            held[1 - rising] |= binding.lower.is_finite();
        }
    }
    let mark = domain.mark();
    for (column, [from_falling, from_rising]) in is_held.into_iter().enumerate() {
        if !from_falling && program.costs[column] >= 0.0 {
            domain.fix(column, domain.lower[column]);
        } else if !from_rising && program.costs[column] <= 0.0 {
            domain.fix(column, domain.upper[column]);
        }
    }
    domain.mark() > mark
}

/// Where a free column went.
#[derive(Debug, Clone, Copy, Default)]
struct Place {
    part: usize,
    column: usize,
}

fn group_columns(program: &Program, rows: &[Binding], domain: &Domain) -> (Vec<Part>, Vec<Place>) {
    let mut sets = DisjointSets::new(program.column_count());
    rows.iter().for_each(|row| sets.join(row.free_entries(domain).map(|entry| entry.at())));
    let (mut parts, mut places) = (Vec::new(), vec![Place::default(); program.column_count()]);
    for column in (0..program.column_count()).filter(|&column| !domain.is_fixed(column)) {
        let first = sets.leader(column);
        let position = if first == column { parts.len() } else { places[first].part };
        parts.resize_with(parts.len().max(position + 1), Part::default);
        let (part, bounds) = (&mut parts[position], domain.lower[column]..=domain.upper[column]);
        places[column] = Place { part: position, column: part.columns.len() };
        part.program.add_column(program.costs[column], bounds, program.kinds[column]);
        part.columns.push(column);
    }
    (parts, places)
}
