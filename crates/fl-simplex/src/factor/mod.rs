//! The LU factors of a basis, kept up to date by Forrest and Tomlin's method.
//!
//! Solves work in the order of the pivots. An update retires one pivot and appends another, so
//! nothing stored is ever edited, and updates can be taken back.

mod buckets;
mod elimination;
mod nucleus;
#[cfg(test)]
mod tests;

use crate::sparse::{Entry, Packed, add_multiple, dot};
use elimination::Elimination;
use nucleus::Nucleus;

/// Results below this size are rounding.
const NEGLIGIBLE: f64 = 1e-13;

/// The most updates between two factorisations.
const MOST_UPDATES: usize = 400;

/// Solves skip this many zeros at a time, which makes sparse ones cheap without a search.
const STRIDE: usize = 8;

#[derive(Debug, Clone, Default)]
pub(crate) struct Factor {
    /// `L` by columns, `U` by rows, and the pivots' rows and slots in the basis.
    parts: Elimination,
    nucleus: Nucleus,
    lower_rows: Packed,
    upper_columns: Packed,
    pivot_of_row: Vec<u32>,
    pivot_of_slot: Vec<u32>,
    /// For each update, the combination of rows that became the new last row.
    etas: Packed,
    /// For each update, the pivot that it retired, and that pivot's reciprocal.
    retired: Vec<Entry>,
    spike: Vec<Entry>,
    eta: Vec<Entry>,
    scratch: Vec<f64>,
    /// The entries touched so far.
    pub(crate) work: u64,
    build_work: u64,
    /// The work that solves have spent on the updates.
    update_work: u64,
}

impl Factor {
    /// Factorises `columns`. Where they are dependent, it takes minus a unit column in place of
    /// some, and returns their slots with the unit's row.
    pub(crate) fn build(&mut self, columns: &Packed) -> Vec<(usize, usize)> {
        let size = columns.len();
        self.parts.take_singletons(columns);
        let eliminated = self.nucleus.eliminate(columns, &mut self.parts);
        let replaced = self.parts.complete_with_units();
        invert(&self.parts.rows, &mut self.pivot_of_row);
        invert(&self.parts.slots, &mut self.pivot_of_slot);
        renumber(&mut self.parts.lower, &self.pivot_of_row);
        renumber(&mut self.parts.upper, &self.pivot_of_slot);
        self.lower_rows.transpose_of(size, &self.parts.lower);
        self.upper_columns.transpose_of(size, &self.parts.upper);
        self.etas.truncate(0);
        self.retired.clear();
        self.scratch.resize((size + MOST_UPDATES).next_multiple_of(STRIDE), 0.0);
        let entries = self.parts.lower.entries.len() + self.parts.upper.entries.len();
        self.build_work = (eliminated + 12 * entries + 50 * size) as u64;
        self.work += self.build_work;
        self.update_work = 0;
        replaced
    }

    pub(crate) fn updates(&self) -> usize {
        self.retired.len()
    }

    /// Whether the updates have cost more than a fresh factorisation would.
    pub(crate) fn is_stale(&self) -> bool {
        self.update_work > 2 * self.build_work || self.updates() >= MOST_UPDATES / 2
    }

    pub(crate) fn is_full(&self) -> bool {
        self.updates() == MOST_UPDATES
    }

    fn size(&self) -> usize {
        self.pivot_of_row.len()
    }

    /// Solves `B·x = column`, and visits the nonzeros of `x` by slot. `is_entering` prepares for
    /// [`update`](Self::update).
    #[inline]
    pub(crate) fn solve(
        &mut self,
        column: &[Entry],
        is_entering: bool,
        mut visit: impl FnMut(usize, f64),
    ) {
        for entry in column {
            self.scratch[self.pivot_of_row[entry.at()] as usize] += entry.value;
        }
        self.apply_lower();
        let end = self.parts.slots.len();
        if is_entering {
            gather(&self.scratch[..end.next_multiple_of(STRIDE)], &mut self.spike);
        }
        let mut work = end / 4;
        sweep_down(&mut self.scratch, end, |scratch, pivot| {
            let value = std::mem::take(&mut scratch[pivot]) * self.parts.reciprocals[pivot];
            if value.abs() > NEGLIGIBLE {
                let line = self.upper_columns.line(pivot);
                add_multiple(scratch, -value, line);
                work += line.len() + 8;
                visit(self.parts.slots[pivot] as usize, value);
            }
        });
        self.work += work as u64;
    }

    fn apply_lower(&mut self) {
        let (size, mut work) = (self.size(), self.etas.entries.len());
        sweep_up(&mut self.scratch, self.parts.first_lower, size, |scratch, pivot| {
            let (line, value) = (self.parts.lower.line(pivot), scratch[pivot]);
            if value.abs() > NEGLIGIBLE {
                add_multiple(scratch, -value, line);
                work += line.len() + 4;
            }
        });
        for (update, retired) in self.retired.iter().enumerate() {
            self.scratch[size + update] = dot(self.etas.line(update), &self.scratch);
            self.scratch[retired.at()] = 0.0;
        }
        self.update_work += self.etas.entries.len() as u64;
        self.work += work as u64;
    }

    /// Solves `y·B = row`, and lists the nonzeros of `y`. After a unit row, its slot can be
    /// [updated](Self::update).
    pub(crate) fn solve_transposed(&mut self, row: &[Entry], result: &mut Vec<Entry>) {
        let size = self.size();
        let mut first = self.parts.slots.len();
        for entry in row {
            let pivot = self.pivot_of_slot[entry.at()] as usize;
            self.scratch[pivot] = entry.value;
            first = first.min(pivot);
        }
        self.apply_upper_transposed(first);
        let mut work = size / 4;
        for update in (0..self.updates()).rev() {
            let value = std::mem::take(&mut self.scratch[size + update]);
            if value.abs() > NEGLIGIBLE {
                add_multiple(&mut self.scratch, value, self.etas.line(update));
                work += self.etas.line(update).len();
            }
        }
        result.clear();
        sweep_down(&mut self.scratch, size, |scratch, pivot| {
            let value = std::mem::take(&mut scratch[pivot]);
            if value.abs() > NEGLIGIBLE {
                let line = self.lower_rows.line(pivot);
                add_multiple(scratch, -value, line);
                work += line.len() + 8;
                result.push(Entry { index: self.parts.rows[pivot], value });
            }
        });
        self.work += work as u64;
    }

    fn apply_upper_transposed(&mut self, first: usize) {
        let (size, mut work, mut in_updates) = (self.size(), 0, 0);
        self.eta.clear();
        let mut settle = |scratch: &mut [f64], pivot: usize| {
            let value = scratch[pivot] * self.parts.reciprocals[pivot];
            let is_kept = value.abs() > NEGLIGIBLE;
            scratch[pivot] = if is_kept { value } else { 0.0 };
            self.eta.extend(is_kept.then(|| Entry::new(pivot, value)));
            is_kept.then_some(value)
        };
        sweep_up(&mut self.scratch, first, size, |scratch, pivot| {
            if let Some(value) = settle(scratch, pivot) {
                let line = self.parts.upper.line(pivot);
                add_multiple(scratch, -value, line);
                work += line.len() + 8;
            }
        });
        for pivot in first.max(size)..self.parts.slots.len() {
            if self.parts.reciprocals[pivot] != 0.0 {
                let line = self.upper_columns.line(pivot);
                self.scratch[pivot] -= dot(line, &self.scratch);
                in_updates += line.len();
                settle(&mut self.scratch, pivot);
            }
        }
        self.update_work += 2 * in_updates as u64;
        self.work += (work + in_updates) as u64;
    }

    /// Puts the last entering column in `slot`, whose unit row was the last solved for. `pivot`
    /// is that column's solved value at the slot.
    pub(crate) fn update(&mut self, slot: usize, pivot: f64) {
        let old = self.pivot_of_slot[slot];
        let reciprocal = std::mem::take(&mut self.parts.reciprocals[old as usize]);
        self.retired.push(Entry { index: old, value: reciprocal });
        self.etas.push_line(self.eta.iter().copied());
        self.upper_columns.push_line(self.spike.iter().copied().filter(|entry| entry.index != old));
        self.pivot_of_slot[slot] = self.parts.slots.len() as u32;
        self.parts.slots.push(slot as u32);
        self.parts.reciprocals.push(1.0 / pivot);
    }

    /// Takes back all but the first `updates`.
    pub(crate) fn rewind(&mut self, updates: usize) {
        for retired in self.retired.drain(updates..).rev() {
            self.parts.reciprocals[retired.at()] = retired.value;
            self.pivot_of_slot[self.parts.slots[retired.at()] as usize] = retired.index;
        }
        let end = self.size() + updates;
        self.parts.slots.truncate(end);
        self.parts.reciprocals.truncate(end);
        self.upper_columns.truncate(end);
        self.etas.truncate(updates);
    }
}

fn invert(permutation: &[u32], inverse: &mut Vec<u32>) {
    inverse.resize(permutation.len(), 0);
    permutation.iter().zip(0..).for_each(|(&item, place)| inverse[item as usize] = place);
}

fn renumber(matrix: &mut Packed, numbers: &[u32]) {
    matrix.entries.iter_mut().for_each(|entry| entry.index = numbers[entry.at()]);
}

/// One bit for each nonzero of the stride that starts at `first`.
#[inline(always)]
fn nonzeros_in(scratch: &[f64], first: usize) -> u32 {
    let stride = &scratch[first..first + STRIDE];
    if stride.iter().fold(0, |bits, value| bits | value.to_bits()) == 0 {
        return 0;
    }
    stride.iter().enumerate().fold(0, |bits, (at, &value)| bits | (u32::from(value != 0.0) << at))
}

fn gather(scratch: &[f64], entries: &mut Vec<Entry>) {
    entries.clear();
    for first in (0..scratch.len()).step_by(STRIDE) {
        let mut bits = nonzeros_in(scratch, first);
        while bits != 0 {
            let at = first + bits.trailing_zeros() as usize;
            entries.extend((scratch[at].abs() > NEGLIGIBLE).then(|| Entry::new(at, scratch[at])));
            bits &= bits - 1;
        }
    }
}

#[inline(always)]
fn is_clear(scratch: &[f64], first: usize) -> bool {
    scratch[first..first + STRIDE].iter().fold(0, |bits, value| bits | value.to_bits()) << 1 == 0
}

/// Visits the nonzeros in `from..to`, ascending. A visit may change later values.
#[inline(always)]
fn sweep_up(scratch: &mut [f64], from: usize, to: usize, mut visit: impl FnMut(&mut [f64], usize)) {
    for first in (from / STRIDE * STRIDE..to).step_by(STRIDE) {
        if !is_clear(scratch, first) {
            for at in first..to.min(first + STRIDE) {
                if scratch[at] != 0.0 {
                    visit(scratch, at);
                }
            }
        }
    }
}

/// Visits the nonzeros below `to`, descending. A visit may change earlier values.
#[inline(always)]
fn sweep_down(scratch: &mut [f64], to: usize, mut visit: impl FnMut(&mut [f64], usize)) {
    for first in (0..to.div_ceil(STRIDE)).rev().map(|stride| stride * STRIDE) {
        if !is_clear(scratch, first) {
            for at in (first..first + STRIDE).rev() {
                if scratch[at] != 0.0 {
                    visit(scratch, at);
                }
            }
        }
    }
}
