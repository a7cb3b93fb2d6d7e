//! A mixed-integer program whose columns are all bounded.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fl_core::quantity::total;
use fl_search::Goal;

use crate::sparse::{Entry, dot};

/// A row is taken to hold if it is out by this share of its size. Nothing within it is ruled out.
pub(crate) const ROW_TOLERANCE: f64 = 1e-9;

/// A value this near to a whole number counts as whole.
pub(crate) const INTEGER_TOLERANCE: f64 = 1e-6;

/// A bound's allowance for rounding may be this large, so a smaller gap might never close.
const LEAST_GAP: f64 = 1e-9;

/// Whole numbers up to this size can be summed in floating point without rounding.
const LARGEST_WHOLE: f64 = 1e8;

/// Which values a column takes, and when the search branches on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// Any value.
    Continuous,
    /// A whole number that mostly follows from the decisions, such as an assignment.
    Consequence,
    /// A whole number that is branched on first, such as whether a site opens.
    Decision,
}

/// `lower ≤ Σ value·x[index] ≤ upper`.
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) entries: Vec<Entry>,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// The power of two that brings the largest coefficient near 1, without rounding.
    pub(crate) scale: f64,
    /// The sum of the coefficients' sizes.
    pub(crate) size: f64,
    /// Whether the row's activity and its finite limits are whole numbers.
    pub(crate) is_whole: bool,
}

impl Row {
    pub(crate) fn new(entries: Vec<Entry>, lower: f64, upper: f64, kinds: &[Kind]) -> Self {
        let sizes = || entries.iter().map(|entry| entry.value.abs());
        let (largest, size) = (sizes().fold(0.0, f64::max), sizes().sum::<f64>());
        let is_whole = size <= LARGEST_WHOLE
            && (entries.iter())
                .all(|entry| kinds[entry.at()] != Kind::Continuous && is_whole(entry.value));
        let (lower, upper) = match is_whole {
            true => {
                let slack = |limit: f64| ROW_TOLERANCE * limit.abs().clamp(1.0, LARGEST_WHOLE);
                ((lower - slack(lower)).ceil(), (upper + slack(upper)).floor())
            }
            false => (lower, upper),
        };
        Self { entries, lower, upper, scale: 1.0 / power_of_two_near(largest), size, is_whole }
    }

    pub(crate) fn activity(&self, values: &[f64]) -> f64 {
        dot(&self.entries, values)
    }

    /// How far `values` are outside the limits; negative if they are inside.
    pub(crate) fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (self.lower - activity).max(activity - self.upper)
    }

    /// By how much the row may be out and still hold.
    pub(crate) fn tolerance(&self) -> f64 {
        let finite = |limit: f64| if limit.is_finite() { limit.abs() } else { 0.0 };
        ROW_TOLERANCE * finite(self.lower).max(finite(self.upper)).max(2.0 / self.scale)
    }

    pub(crate) fn norm(&self) -> f64 {
        self.entries.iter().map(|entry| entry.value * entry.value).sum::<f64>().sqrt()
    }

    /// Each finite limit as `(sign, limit)`, meaning `sign·activity ≤ limit`.
    pub(crate) fn sides(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        [(1.0, self.upper), (-1.0, -self.lower)].into_iter().filter(|side| side.1.is_finite())
    }
}

fn is_whole(value: f64) -> bool {
    value == value as i64 as f64
}

/// Euclid's algorithm, which is exact in floating point.
fn common_divisor(mut a: f64, mut b: f64) -> f64 {
    while a != 0.0 && a != b {
        (a, b) = (b % a, a);
    }
    b
}

/// The greatest power of two that is at most `size`; 1 for zero.
pub(crate) fn power_of_two_near(size: f64) -> f64 {
    if size.is_normal() { f64::from_bits(size.to_bits() & (0x7ff << 52)) } else { 1.0 }
}

/// `floor`, without the call that it costs on processors of unknown age.
#[inline]
pub(crate) fn floor(value: f64) -> f64 {
    let truncated = value as i64 as f64;
    if truncated > value { truncated - 1.0 } else { truncated }
}

/// The distance to the nearest whole number.
#[inline]
pub(crate) fn fractionality(value: f64) -> f64 {
    (value - floor(value + 0.5)).abs()
}

/// The least of `offset + Σ cost·x`, over bounded columns and ranged rows.
#[derive(Debug, Clone, Default)]
pub struct Program {
    pub(crate) offset: f64,
    pub(crate) costs: Vec<f64>,
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) kinds: Vec<Kind>,
    pub(crate) rows: Vec<Arc<Row>>,
}

impl Program {
    /// A program with no columns, which costs `offset`.
    pub fn new(offset: f64) -> Self {
        Self { offset, ..Self::default() }
    }

    /// Adds a column, and returns its position.
    ///
    /// # Panics
    /// If the cost or a bound is not finite.
    pub fn add_column(&mut self, cost: f64, bounds: RangeInclusive<f64>, kind: Kind) -> usize {
        let (lower, upper) = bounds.into_inner();
        assert!(cost.is_finite() && lower.is_finite() && upper.is_finite(), "an unbounded column");
        let is_whole = kind != Kind::Continuous;
        self.costs.push(cost);
        self.lower.push(if is_whole { lower.ceil() } else { lower });
        self.upper.push(if is_whole { upper.floor() } else { upper });
        self.kinds.push(kind);
        self.costs.len() - 1
    }

    /// Adds a row of `(column, coefficient)` terms, each column at most once. A limit may be
    /// infinite.
    ///
    /// # Panics
    /// If a column has not been added.
    pub fn add_row(
        &mut self,
        limits: RangeInclusive<f64>,
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) {
        let terms = terms.into_iter().filter(|&(_, value)| value != 0.0);
        let entries = terms.map(|(column, value)| Entry::new(column, value)).collect();
        self.rows.push(Arc::new(Row::new(entries, *limits.start(), *limits.end(), &self.kinds)));
    }

    /// This program, with each integer column fixed at its value.
    #[must_use]
    pub fn with_integers_of(&self, values: &[f64]) -> Self {
        let mut fixed = self.clone();
        for column in (0..values.len()).filter(|&column| self.is_integer(column)) {
            (fixed.lower[column], fixed.upper[column]) = (values[column], values[column]);
        }
        fixed
    }

    /// Adds the row that only these values of the integer columns break. Each must be 0 or 1.
    pub fn rule_out(&mut self, values: &[f64]) {
        let integers = Vec::from_iter((0..values.len()).filter(|&column| self.is_integer(column)));
        let ones: f64 = integers.iter().map(|&column| values[column]).sum();
        let terms = integers.into_iter().map(|column| (column, 2.0 * values[column] - 1.0));
        self.add_row(f64::NEG_INFINITY..=ones - 1.0, terms);
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// What `values` cost.
    pub fn cost_of(&self, values: &[f64]) -> f64 {
        self.offset + total(self.costs.iter().zip(values).map(|(cost, value)| cost * value))
    }

    /// The bound that the columns' own bounds give.
    pub(crate) fn least_cost(&self) -> f64 {
        let least = |(at, cost): (usize, &f64)| (cost * self.lower[at]).min(cost * self.upper[at]);
        self.offset + total(self.costs.iter().enumerate().map(least))
    }

    /// The goal of a relative `gap`, on the lattice of the costs if only whole columns have any.
    pub(crate) fn goal(&self, gap: f64) -> Goal {
        let (mut step, mut largest, mut gains) = (Some(0.0), 0.0f64, self.offset.min(0.0));
        for (column, &cost) in self.costs.iter().enumerate().filter(|&(_, &cost)| cost != 0.0) {
            (largest, gains) = (largest.max(cost.abs()), gains + cost.min(0.0));
            step =
                step.filter(|_| self.is_integer(column)).map(|it| common_divisor(it, cost.abs()));
            step = step.filter(|&step| step >= 1e-9 * largest);
        }
        let mut goal =
            Goal::within(gap.max(LEAST_GAP)).on_lattice(self.offset, step.unwrap_or(0.0));
        goal.noise = -1e-13 * gains;
        goal
    }

    /// Whether `values` keep to the bounds and rows, and are whole where they must be. Rows with
    /// continuous columns get the simplex's tolerance.
    pub fn allows(&self, values: &[f64]) -> bool {
        let fits = |(column, &value): (usize, &f64)| {
            (self.lower[column] - 1e-6..=self.upper[column] + 1e-6).contains(&value)
                && (!self.is_integer(column) || is_whole(value))
        };
        let holds = |row: &Arc<Row>| {
            let is_discrete = row.entries.iter().all(|entry| self.is_integer(entry.at()));
            row.violation(values) <= row.tolerance() * if is_discrete { 1.0 } else { 1e3 }
        };
        values.iter().enumerate().all(fits) && self.rows.iter().all(holds)
    }

    #[inline]
    pub(crate) fn is_integer(&self, column: usize) -> bool {
        self.kinds[column] != Kind::Continuous
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.rows.iter().map(|row| row.entries.len()).sum()
    }

    /// `values`, with those of the integer columns rounded.
    pub(crate) fn rounded(&self, values: &[f64]) -> Vec<f64> {
        let round = |(column, &value): (usize, &f64)| match self.is_integer(column) {
            true => floor(value + 0.5),
            false => value,
        };
        values.iter().enumerate().map(round).collect()
    }
}
