//! The record of a Gaussian elimination, and the pivots that need no arithmetic.

use crate::sparse::{Entry, Packed};

/// No smaller number is taken as a pivot.
pub(super) const SMALLEST_PIVOT: f64 = 1e-10;

/// The pivots in order. A slot is a column's place in the basis.
#[derive(Debug, Clone, Default)]
pub(super) struct Elimination {
    pub(super) rows: Vec<u32>,
    pub(super) slots: Vec<u32>,
    pub(super) reciprocals: Vec<f64>,
    /// Each pivot's multipliers, by row.
    pub(super) lower: Packed,
    /// The rest of each pivot's row, by slot.
    pub(super) upper: Packed,
    /// Earlier pivots have no multipliers.
    pub(super) first_lower: usize,
    pub(super) is_row_done: Vec<bool>,
    pub(super) is_slot_done: Vec<bool>,
    by_rows: Packed,
    counts: Vec<u32>,
    queue: Vec<u32>,
}

impl Elimination {
    /// Notes a pivot whose lines of `lower` and `upper` the caller adds.
    pub(super) fn record(&mut self, row: usize, slot: usize, pivot: f64) {
        self.rows.push(row as u32);
        self.slots.push(slot as u32);
        self.reciprocals.push(1.0 / pivot);
        (self.is_row_done[row], self.is_slot_done[slot]) = (true, true);
    }

    /// Starts afresh, with the triangular part of `columns`.
    pub(super) fn take_singletons(&mut self, columns: &Packed) {
        self.rows.clear();
        self.slots.clear();
        self.reciprocals.clear();
        self.lower.truncate(0);
        self.upper.truncate(0);
        for flags in [&mut self.is_row_done, &mut self.is_slot_done] {
            flags.clear();
            flags.resize(columns.len(), false);
        }
        self.by_rows.transpose_of(columns.len(), columns);
        self.take_singleton_columns(columns);
        self.first_lower = self.rows.len();
        self.take_singleton_rows(columns);
    }

    fn queue_singletons(&mut self) {
        self.queue.clear();
        self.queue.extend((0..).zip(&self.counts).filter(|(_, n)| **n == 1).map(|(line, _)| line));
    }

    fn take_singleton_columns(&mut self, columns: &Packed) {
        self.counts.clear();
        self.counts.extend((0..columns.len()).map(|slot| columns.line(slot).len() as u32));
        self.queue_singletons();
        let mut next = 0;
        while let Some(&slot) = self.queue.get(next) {
            next += 1;
            let Some(pivot) = only_entry(columns.line(slot as usize), &self.is_row_done) else {
                continue;
            };
            self.record(pivot.at(), slot as usize, pivot.value);
            let rest = remaining(self.by_rows.line(pivot.at()), &self.is_slot_done);
            self.upper.push_line(rest.inspect(count_down(&mut self.counts, &mut self.queue)));
            self.lower.push_line([]);
        }
    }

    fn take_singleton_rows(&mut self, columns: &Packed) {
        // A row that is left has no entry in a singleton column.
        for (row, count) in self.counts.iter_mut().enumerate() {
            *count = if self.is_row_done[row] { 0 } else { self.by_rows.line(row).len() as u32 };
        }
        self.queue_singletons();
        while let Some(row) = self.queue.pop() {
            let Some(pivot) = only_entry(self.by_rows.line(row as usize), &self.is_slot_done)
            else {
                continue;
            };
            self.record(row as usize, pivot.at(), pivot.value);
            let rest = remaining(columns.line(pivot.at()), &self.is_row_done)
                .map(|entry| Entry { value: entry.value / pivot.value, ..entry });
            self.lower.push_line(rest.inspect(count_down(&mut self.counts, &mut self.queue)));
            self.upper.push_line([]);
        }
    }

    /// Gives each row without a pivot minus its unit column, in a slot without one.
    pub(super) fn complete_with_units(&mut self) -> Vec<(usize, usize)> {
        let size = self.is_row_done.len();
        if self.rows.len() == size {
            return Vec::new();
        }
        for entry in self.upper.entries.iter_mut().filter(|entry| !self.is_slot_done[entry.at()]) {
            entry.value = 0.0;
        }
        let slots = (0..size).filter(|&slot| !self.is_slot_done[slot]);
        let pairs: Vec<_> = slots.zip((0..size).filter(|&row| !self.is_row_done[row])).collect();
        for &(slot, row) in &pairs {
            self.record(row, slot, -1.0);
            self.lower.push_line([]);
            self.upper.push_line([]);
        }
        pairs
    }
}

pub(super) fn remaining(line: &[Entry], is_done: &[bool]) -> impl Iterator<Item = Entry> {
    line.iter().copied().filter(|entry| !is_done[entry.at()])
}

fn only_entry(line: &[Entry], is_done: &[bool]) -> Option<Entry> {
    remaining(line, is_done).next().filter(|entry| entry.value.abs() >= SMALLEST_PIVOT)
}

fn count_down(counts: &mut [u32], queue: &mut Vec<u32>) -> impl FnMut(&Entry) {
    |entry| {
        counts[entry.at()] -= 1;
        if counts[entry.at()] == 1 {
            queue.push(entry.index);
        }
    }
}
