//! A program, with the structure that propagation and cuts look for.

use std::sync::Arc;

use crate::program::{Program, Row};
use crate::sparse::{Entry, Packed};

#[derive(Debug)]
pub(crate) struct Model {
    pub(crate) program: Arc<Program>,
    /// The rows in which each column has an entry.
    pub(crate) columns: Packed,
    /// For a column `x`, a binary column `y` and the `u` of a row `x ≤ u·y`.
    pub(crate) switches: Vec<Option<Entry>>,
    /// Whole rows that the others imply, from which to derive cuts.
    pub(crate) implied: Vec<Row>,
}

impl Model {
    pub(crate) fn new(program: Arc<Program>) -> Self {
        let mut columns = Packed::default();
        let rows = program.rows.iter().map(|row| (&row.entries[..], 1.0));
        columns.transpose_from(program.column_count(), rows);
        let mut model = Self {
            implied: Vec::new(),
            switches: vec![None; program.column_count()],
            columns,
            program,
        };
        for row in &model.program.rows {
            if let Some((column, switch)) = model.as_variable_bound(row) {
                model.switches[column].get_or_insert(switch);
            }
        }
        model.implied =
            model.program.rows.iter().filter_map(|row| model.some_switch_on(row)).collect();
        model
    }

    /// Where continuous columns must add up to something, one of their switches is on.
    fn some_switch_on(&self, row: &Row) -> Option<Row> {
        let switch = |entry: &Entry| {
            let switch =
                self.switches[entry.at()].filter(|_| !self.program.is_integer(entry.at()))?;
            Some(Entry { value: 1.0, ..switch })
        };
        let mut switches: Vec<Entry> = row.entries.iter().map(switch).collect::<Option<_>>()?;
        switches.sort_unstable_by_key(|switch| switch.index);
        switches.dedup();
        (row.lower > row.tolerance())
            .then(|| Row::new(switches, 1.0, f64::INFINITY, &self.program.kinds))
    }

    pub(crate) fn is_binary(&self, column: usize) -> bool {
        let program = &self.program;
        program.is_integer(column) && program.lower[column] == 0.0 && program.upper[column] == 1.0
    }

    /// The column that `row` switches off, and its switch.
    pub(crate) fn as_variable_bound(&self, row: &Row) -> Option<(usize, Entry)> {
        let &[first, second] = &row.entries[..] else { return None };
        let (sign, _) = row.sides().find(|&(_, limit)| limit == 0.0)?;
        let (x, y) = if sign * first.value > 0.0 { (first, second) } else { (second, first) };
        let is_bound = sign * x.value > 0.0 && sign * y.value < 0.0;
        (is_bound && self.is_binary(y.at()) && self.program.lower[x.at()] == 0.0)
            .then(|| (x.at(), Entry { value: -y.value / x.value, ..y }))
    }
}
