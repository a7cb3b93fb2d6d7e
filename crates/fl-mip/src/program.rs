//! A linear program as plain arrays, which both solvers are loaded from.

use std::ffi::c_int;
use std::ops::{Range, RangeInclusive};

/// Bounds on each of a list of rows or columns.
#[derive(Debug, Clone, Default)]
pub(crate) struct Bounds {
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
}

impl Bounds {
    pub(crate) fn len(&self) -> usize {
        self.lower.len()
    }

    pub(crate) fn set(&mut self, position: usize, range: RangeInclusive<f64>) {
        // The solvers spell infinity as the largest finite number.
        self.lower[position] = range.start().clamp(f64::MIN, f64::MAX);
        self.upper[position] = range.end().clamp(f64::MIN, f64::MAX);
    }

    fn push(&mut self, range: RangeInclusive<f64>) -> usize {
        self.lower.push(0.0);
        self.upper.push(0.0);
        self.set(self.len() - 1, range);
        self.len() - 1
    }
}

/// One coefficient of the matrix.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) value: f64,
}

/// Minimise `costs · x` with `x` and the rows' sums within their bounds.
#[derive(Debug, Clone, Default)]
pub(crate) struct Program {
    pub(crate) costs: Vec<f64>,
    pub(crate) columns: Bounds,
    pub(crate) rows: Bounds,
    pub(crate) entries: Vec<Entry>,
}

impl Program {
    pub(crate) fn add_column(&mut self, cost: f64, range: RangeInclusive<f64>) -> usize {
        self.costs.push(cost);
        self.columns.push(range)
    }

    pub(crate) fn add_row(
        &mut self,
        range: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        let row = self.rows.push(range);
        terms.into_iter().for_each(|(column, value)| self.add_entry(row, column, value));
        row
    }

    pub(crate) fn add_entry(&mut self, row: usize, column: usize, value: f64) {
        assert!(row < self.rows.len(), "there is no row {row}");
        assert!(column < self.columns.len(), "there is no column {column}");
        if value != 0.0 {
            self.entries.push(Entry { row: row as u32, column: column as u32, value });
        }
    }
}

/// Rows or columns in the compressed form that the solvers read.
pub(crate) struct Packed {
    pub(crate) starts: Vec<c_int>,
    pub(crate) indices: Vec<c_int>,
    pub(crate) values: Vec<f64>,
}

impl Packed {
    /// Packs `(line, index, value)` for the given lines, adding up repeats.
    pub(crate) fn new(lines: Range<usize>, entries: impl Iterator<Item = (u32, u32, f64)>) -> Self {
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable_by_key(|&(line, index, _)| (line, index));
        let mut packed = Self { starts: vec![0], indices: Vec::new(), values: Vec::new() };
        let mut repeats = entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).peekable();
        for line in lines {
            while let Some(same) = repeats.next_if(|same| same[0].0 as usize == line) {
                packed.indices.push(same[0].1 as c_int);
                packed.values.push(same.iter().map(|entry| entry.2).sum());
            }
            packed.starts.push(packed.indices.len() as c_int);
        }
        packed
    }

    /// Packs the entries that lie in `columns`, by column.
    pub(crate) fn by_column(entries: &[Entry], columns: Range<usize>) -> Self {
        let within = entries.iter().filter(|entry| columns.contains(&(entry.column as usize)));
        Self::new(columns.clone(), within.map(|entry| (entry.column, entry.row, entry.value)))
    }
}
