//! Eliminates what the singletons leave: by Markowitz's rule, and densely once it has filled in.

use super::buckets::Buckets;
use super::elimination::{Elimination, SMALLEST_PIVOT, remaining};
use crate::sparse::{Entry, Packed};

/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;

/// The lines searched for each pivot.
const SEARCHED: usize = 4;

/// From this share of nonzeros on, dense arithmetic is quicker.
const DENSE: f64 = 0.4;

const CANCELLED: f64 = 1e-14;

#[derive(Debug, Clone, Default)]
pub(super) struct Nucleus {
    columns: Vec<Vec<Entry>>,
    /// The slots in which each row has an entry.
    rows: Vec<Vec<u32>>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    nonzeros: usize,
    multipliers: Vec<Entry>,
    /// By row, the multiplier, and the last column in which the row was met.
    scattered: Vec<(f64, u32)>,
    pivot_row: Vec<Entry>,
    dense: Vec<f64>,
    work: usize,
}

impl Nucleus {
    /// Adds to `parts` every pivot that it can find, and returns the work.
    pub(super) fn eliminate(&mut self, columns: &Packed, parts: &mut Elimination) -> usize {
        self.work = 0;
        if parts.rows.len() < columns.len() {
            self.load(columns, parts);
        }
        for left in (1..=columns.len() - parts.rows.len()).rev() {
            if self.nonzeros as f64 > DENSE * (left * left) as f64 {
                self.finish_densely(parts);
                break;
            }
            let Some((row, slot)) = self.choose_pivot(left) else { break };
            self.pivot(row, slot, parts);
        }
        self.work
    }

    fn load(&mut self, columns: &Packed, parts: &Elimination) {
        let size = columns.len();
        self.columns.resize_with(size.max(self.columns.len()), Vec::new);
        self.rows.resize_with(size.max(self.rows.len()), Vec::new);
        self.scattered.clear();
        self.scattered.resize(size, (0.0, u32::MAX));
        self.column_buckets.reset(size);
        self.row_buckets.reset(size);
        self.nonzeros = 0;
        let rows = || (0..size).filter(|&row| !parts.is_row_done[row]);
        rows().for_each(|row| self.rows[row].clear());
        for slot in (0..size).filter(|&slot| !parts.is_slot_done[slot]) {
            let column = &mut self.columns[slot];
            column.clear();
            column.extend(remaining(columns.line(slot), &parts.is_row_done));
            column.iter().for_each(|entry| self.rows[entry.at()].push(slot as u32));
            self.column_buckets.insert(slot, column.len());
            self.nonzeros += column.len();
        }
        rows().for_each(|row| self.row_buckets.insert(row, self.rows[row].len()));
    }

    /// The entries of a column that are large enough to pivot on.
    fn eligible(&self, slot: usize) -> impl Iterator<Item = usize> {
        let column = &self.columns[slot];
        let largest = column.iter().map(|entry| entry.value.abs()).fold(0.0, f64::max);
        let least = (THRESHOLD * largest).max(SMALLEST_PIVOT);
        column.iter().filter(move |entry| entry.value.abs() >= least).map(|entry| entry.at())
    }

    fn choose_pivot(&self, left: usize) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        let fill =
            |row: usize, slot: usize| (self.rows[row].len() - 1) * (self.columns[slot].len() - 1);
        for count in 1..=left {
            let unbeatable = (count - 1) * (count - 1);
            for slot in self.column_buckets.with_count(count) {
                for row in self.eligible(slot) {
                    if fill(row, slot) < least_fill {
                        (best, least_fill) = (Some((row, slot)), fill(row, slot));
                    }
                }
                searched += 1;
                if best.is_some() && (searched >= SEARCHED || least_fill <= unbeatable) {
                    return best;
                }
            }
            for row in self.row_buckets.with_count(count) {
                for slot in self.rows[row].iter().map(|&slot| slot as usize) {
                    if fill(row, slot) < least_fill && self.eligible(slot).any(|at| at == row) {
                        (best, least_fill) = (Some((row, slot)), fill(row, slot));
                    }
                }
                searched += 1;
                if best.is_some() && (searched >= SEARCHED || least_fill <= unbeatable) {
                    return best;
                }
            }
        }
        best
    }

    fn pivot(&mut self, row: usize, slot: usize, parts: &mut Elimination) {
        self.column_buckets.remove(slot);
        self.row_buckets.remove(row);
        self.nonzeros -= self.columns[slot].len() + self.rows[row].len() - 1;
        let pivot = take_entry(&mut self.columns[slot], row);
        self.multipliers.clear();
        for entry in &self.columns[slot] {
            self.multipliers.push(Entry { value: entry.value / pivot, ..*entry });
            self.scattered[entry.at()] = (entry.value / pivot, u32::MAX);
            forget(&mut self.rows[entry.at()], slot);
        }
        self.pivot_row.clear();
        for at in 0..self.rows[row].len() {
            let other = self.rows[row][at] as usize;
            if other != slot {
                let value = take_entry(&mut self.columns[other], row);
                self.pivot_row.push(Entry::new(other, value));
                self.subtract_multipliers(other, value);
                self.column_buckets.recount(other, self.columns[other].len());
            }
        }
        for entry in &self.multipliers {
            self.scattered[entry.at()].0 = 0.0;
            self.row_buckets.recount(entry.at(), self.rows[entry.at()].len());
        }
        parts.record(row, slot, pivot);
        parts.lower.push_line(self.multipliers.iter().copied());
        parts.upper.push_line(self.pivot_row.iter().copied());
        self.work += 200;
    }

    fn subtract_multipliers(&mut self, slot: usize, times: f64) {
        let column = &mut self.columns[slot];
        let (before, mut has_cancelled) = (column.len(), false);
        for entry in column.iter_mut() {
            let (multiplier, met) = &mut self.scattered[entry.at()];
            entry.value -= times * *multiplier;
            *met = slot as u32;
            has_cancelled |= entry.value.abs() < CANCELLED;
        }
        for entry in &self.multipliers {
            if self.scattered[entry.at()].1 != slot as u32 {
                column.push(Entry { value: -times * entry.value, ..*entry });
                self.rows[entry.at()].push(slot as u32);
            }
        }
        if has_cancelled {
            for entry in column.extract_if(.., |entry| entry.value.abs() < CANCELLED) {
                forget(&mut self.rows[entry.at()], slot);
                self.row_buckets.recount(entry.at(), self.rows[entry.at()].len());
            }
        }
        self.nonzeros = self.nonzeros + column.len() - before;
        self.work += 3 * (before + self.multipliers.len()) + 20;
    }

    /// Partial pivoting on a matrix stored by rows.
    fn finish_densely(&mut self, parts: &mut Elimination) {
        let open = |flags: &[bool]| (0..flags.len()).filter(|&at| !flags[at]).collect::<Vec<_>>();
        let (rows, slots) = (open(&parts.is_row_done), open(&parts.is_slot_done));
        let size = rows.len();
        rows.iter().zip(0..).for_each(|(&row, place)| self.scattered[row].1 = place);
        self.dense.clear();
        self.dense.resize(size * size, 0.0);
        for (place, &slot) in slots.iter().enumerate() {
            for entry in &self.columns[slot] {
                self.dense[self.scattered[entry.at()].1 as usize * size + place] = entry.value;
            }
        }
        let mut lines: Vec<_> = rows.into_iter().zip(self.dense.chunks_mut(size)).collect();
        for (place, &slot) in slots.iter().enumerate() {
            let size_at = |line: usize| lines[line].1[place].abs();
            let best = (0..lines.len()).max_by(|&a, &b| size_at(a).total_cmp(&size_at(b)));
            let Some(best) = best.filter(|&best| size_at(best) >= SMALLEST_PIVOT) else { continue };
            let (row, line) = lines.swap_remove(best);
            let (pivot, rest) = (line[place], &line[place + 1..]);
            parts.record(row, slot, pivot);
            let entries = slots[place + 1..].iter().zip(rest).map(|(&at, &v)| Entry::new(at, v));
            parts.upper.push_line(entries.filter(|entry| entry.value.abs() >= CANCELLED));
            let others = lines.iter_mut().filter(|(_, other)| other[place].abs() >= CANCELLED);
            parts.lower.push_line(others.map(|(row, other)| {
                let multiplier = other[place] / pivot;
                other[place + 1..].iter_mut().zip(rest).for_each(|(a, b)| *a -= multiplier * b);
                Entry::new(*row, multiplier)
            }));
        }
        self.work += size * size * size / 8;
    }
}

fn take_entry(column: &mut Vec<Entry>, row: usize) -> f64 {
    let at = column.iter().position(|entry| entry.at() == row);
    at.map_or(0.0, |at| column.swap_remove(at).value)
}

fn forget(slots: &mut Vec<u32>, slot: usize) {
    if let Some(at) = slots.iter().position(|&other| other as usize == slot) {
        slots.swap_remove(at);
    }
}
