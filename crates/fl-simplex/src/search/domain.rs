//! The columns' bounds at a node, and what the rows deduce from them.

use crate::model::Model;
use crate::program::{Row, floor};

/// New bounds for one column.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub(super) column: usize,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Domain {
    pub(super) lower: Vec<f64>,
    pub(super) upper: Vec<f64>,
    /// The bounds that each change replaced.
    trail: Vec<Change>,
    /// The changes before this have had their rows examined.
    propagated: usize,
    queue: Vec<usize>,
    is_queued: Vec<bool>,
    pub(super) work: u64,
}

impl Domain {
    pub(super) fn new(model: &Model, lower: Vec<f64>, upper: Vec<f64>) -> Self {
        let is_queued = vec![false; model.program.rows.len()];
        Self {
            lower,
            upper,
            trail: Vec::new(),
            propagated: 0,
            queue: Vec::new(),
            is_queued,
            work: 0,
        }
    }

    pub(super) fn is_fixed(&self, column: usize) -> bool {
        self.lower[column] == self.upper[column]
    }

    /// The number of changes so far, to [`undo`](Self::undo) to.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Narrows a column. Returns whether it has any value left.
    pub(super) fn narrow(&mut self, Change { column, lower, upper }: Change) -> bool {
        let old = Change { column, lower: self.lower[column], upper: self.upper[column] };
        let (lower, upper) = (lower.max(old.lower), upper.min(old.upper));
        if lower <= upper && (lower, upper) != (old.lower, old.upper) {
            self.trail.push(old);
            (self.lower[column], self.upper[column]) = (lower, upper);
        }
        lower <= upper
    }

    pub(super) fn fix(&mut self, column: usize, value: f64) -> bool {
        self.narrow(Change { column, lower: value, upper: value })
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for old in self.trail.drain(mark..).rev() {
            (self.lower[old.column], self.upper[old.column]) = (old.lower, old.upper);
        }
        self.propagated = self.propagated.min(mark);
    }

    /// The present bounds of the columns that changed since `mark`.
    pub(super) fn changes_since(&self, mark: usize) -> Vec<Change> {
        let present = |&Change { column, .. }: &Change| Change {
            column,
            lower: self.lower[column],
            upper: self.upper[column],
        };
        self.trail[mark..].iter().map(present).collect()
    }

    /// Skips the deductions from the changes so far, which are known to have been made.
    pub(super) fn assume_propagated(&mut self) {
        self.propagated = self.trail.len();
    }

    /// As [`propagate`](Self::propagate), from every row.
    pub(super) fn propagate_all(&mut self, model: &Model) -> bool {
        self.queue.extend(0..self.is_queued.len());
        self.is_queued.fill(true);
        self.propagate(model)
    }

    /// Draws the consequences of the changes. Returns whether every row can still hold.
    pub(super) fn propagate(&mut self, model: &Model) -> bool {
        let mut is_possible = true;
        loop {
            for change in &self.trail[self.propagated..] {
                for row in model.columns.line(change.column).iter().map(|entry| entry.at()) {
                    if !std::mem::replace(&mut self.is_queued[row], true) {
                        self.queue.push(row);
                    }
                }
            }
            self.propagated = self.trail.len();
            while let Some(row) = self.queue.pop() {
                self.is_queued[row] = false;
                is_possible = is_possible && self.examine(model, &model.program.rows[row]);
            }
            if !is_possible || self.propagated == self.trail.len() {
                return is_possible;
            }
        }
    }

    /// The least of `sign` times the row's activity, and the most that one column can add to it.
    pub(super) fn least_activity(&self, row: &Row, sign: f64) -> (f64, f64) {
        let (mut least, mut widest) = (0.0, 0.0);
        for entry in &row.entries {
            let value = sign * entry.value;
            let (one, other) = (value * self.lower[entry.at()], value * self.upper[entry.at()]);
            least += if one < other { one } else { other };
            let width = (one - other).abs();
            widest = if width > widest { width } else { widest };
        }
        (least, widest)
    }

    fn examine(&mut self, model: &Model, row: &Row) -> bool {
        for (sign, limit) in row.sides() {
            self.work += 10 + 2 * row.entries.len() as u64;
            let (least, widest) = self.least_activity(row, sign);
            let slack = limit - least + row.tolerance();
            if slack < 0.0 {
                return false;
            }
            if widest > slack {
                self.confine(model, row, sign, slack, limit == least);
            }
        }
        true
    }

    /// Keeps each column within `slack` of its best for the row. A continuous column is only ever
    /// fixed, since narrowing it could go on for ever.
    fn confine(&mut self, model: &Model, row: &Row, sign: f64, slack: f64, is_tight: bool) {
        for entry in &row.entries {
            let (column, size) = (entry.at(), entry.value.abs());
            let (lower, upper) = (self.lower[column], self.upper[column]);
            if size * (upper - lower) > slack && (is_tight || model.program.is_integer(column)) {
                let room = if model.program.is_integer(column) { floor(slack / size) } else { 0.0 };
                self.narrow(match sign * entry.value > 0.0 {
                    true => Change { column, lower, upper: lower + room },
                    false => Change { column, lower: upper - room, upper },
                });
            }
        }
    }
}
