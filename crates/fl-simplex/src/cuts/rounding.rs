//! Marchand and Wolsey's mixed-integer rounding of a sum of rows.
//!
//! Each row is an equation with a slack. Every variable is measured from its nearest bound, a
//! switch included, which gives flow covers. The sum is divided by the best of a few divisors.

use super::{AT_BOUND, Point};
use crate::program::{Row, floor};
use crate::sparse::{Accumulator, Entry};

const MOST_DIVISORS: usize = 6;

/// A limit nearer than this to a whole number gives a weak or badly scaled cut.
const LEAST_FRACTION: f64 = 0.01;

/// Coefficients below this share of a cut's largest are dropped, at the limit's expense.
const SMALLEST_SHARE: f64 = 1e-5;

/// Far above the relative rounding of the sums that make a cut.
const MARGIN: f64 = 1e-11;

/// A multiple of a row.
#[derive(Clone, Copy)]
pub(super) struct Summand<'a> {
    pub(super) row: &'a Row,
    pub(super) multiple: f64,
    pub(super) activity: f64,
}

#[derive(Debug, Clone, Copy)]
enum Variable {
    Column(usize),
    /// The activity of a summand.
    Activity(usize),
    /// `x − u·y` for a column and its switch, which is at most 0.
    BelowSwitch(usize, Entry),
}

/// `coefficient·t`, where `t = sign·(variable − bound)` is at least 0.
#[derive(Debug, Clone, Copy)]
struct Term {
    variable: Variable,
    sign: f64,
    bound: f64,
    coefficient: f64,
    value: f64,
    is_integer: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Rounding {
    total: Accumulator,
    /// `Σ terms ≤ limit`.
    terms: Vec<Term>,
    limit: f64,
    pub(super) work: usize,
}

impl Rounding {
    pub(super) fn new(width: usize) -> Self {
        Self { total: Accumulator::new(width), terms: Vec::new(), limit: 0.0, work: 0 }
    }

    /// A cut that `point` breaks, if the sum gives one.
    pub(super) fn cut(&mut self, point: Point, summands: &[Summand]) -> Option<Row> {
        self.terms.clear();
        self.limit = 0.0;
        for (position, summand) in summands.iter().enumerate() {
            self.total.add_multiple(summand.multiple, &summand.row.entries);
            self.add_slack(position, summand);
            self.work += 6 * summand.row.entries.len();
        }
        self.add_columns(point);
        let divisor = self.best_divisor()?;
        let limit = self.round(point, summands, divisor);
        tidy(point, self.total.take(), limit)
    }

    fn push(
        &mut self,
        variable: Variable,
        multiple: f64,
        value: f64,
        from: (f64, f64),
        is_integer: bool,
    ) {
        let (sign, bound) = from;
        self.limit -= multiple * bound;
        let (coefficient, value) = (sign * multiple, sign * (value - bound));
        self.terms.push(Term { variable, sign, bound, coefficient, value, is_integer });
    }

    fn add_slack(&mut self, position: usize, &Summand { row, multiple, activity }: &Summand) {
        let widening = if row.is_whole { 0.0 } else { row.tolerance() };
        self.limit += MARGIN * multiple.abs() * row.size;
        if row.lower == row.upper {
            self.limit += multiple * row.upper + multiple.abs() * widening;
            return;
        }
        let from = nearer(activity, row.lower - widening, row.upper + widening);
        self.push(Variable::Activity(position), -multiple, activity, from, row.is_whole);
    }

    fn add_columns(&mut self, point: Point) {
        let program = &point.model.program;
        for entry in self.total.take() {
            let column = entry.at();
            match useful_switch(point, entry).filter(|_| !program.is_integer(column)) {
                Some(switch) => {
                    let below = point.values[column] - switch.value * point.values[switch.at()];
                    let variable = Variable::BelowSwitch(column, switch);
                    self.push(variable, entry.value, below, (-1.0, 0.0), false);
                    self.total.add(switch.at(), entry.value * switch.value);
                }
                None => self.total.add(column, entry.value),
            }
        }
        for entry in self.total.take() {
            let column = entry.at();
            let (lower, upper) = (point.lower[column], point.upper[column]);
            if lower == upper || entry.value.abs() < 1e-12 {
                self.limit -= (entry.value * lower).min(entry.value * upper);
            } else {
                let (value, is_integer) = (point.values[column], program.is_integer(column));
                let from = nearer(value, lower, upper);
                self.push(Variable::Column(column), entry.value, value, from, is_integer);
            }
        }
    }

    fn best_divisor(&mut self) -> Option<f64> {
        let inside = self.terms.iter().filter(|term| term.is_integer && term.value > AT_BOUND);
        let mut divisors: Vec<f64> = Vec::new();
        for size in inside.map(|term| term.coefficient.abs()).filter(|&size| size > 1e-6) {
            let is_new = divisors.iter().all(|other| (other - size).abs() > 1e-6 * size);
            divisors.extend((is_new && divisors.len() < MOST_DIVISORS).then_some(size));
        }
        self.work += 4 * (divisors.len() + 4) * self.terms.len();
        let deepest = |divisors: &[f64]| {
            let depths = divisors.iter().filter_map(|&by| Some((self.depth(by)?, by)));
            depths.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, divisor)| divisor)
        };
        let divisor = deepest(&divisors)?;
        deepest(&[8.0, 4.0, 2.0, 1.0].map(|parts| divisor / parts))
    }

    /// The distance by which the rounded sum is broken, in the terms' own space.
    fn depth(&self, divisor: f64) -> Option<f64> {
        let limit = self.limit / divisor;
        let fraction = limit - floor(limit);
        if !(LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&fraction) || limit.abs() > 1e6 {
            return None;
        }
        let (mut violation, mut squares) = (-floor(limit), 0.0);
        for term in &self.terms {
            let coefficient = term.rounded(divisor, fraction);
            violation += coefficient * term.value;
            squares += coefficient * coefficient;
        }
        (violation > 1e-3).then(|| violation / squares.sqrt())
    }

    /// Leaves the cut's columns in the total, and returns its limit.
    fn round(&mut self, point: Point, summands: &[Summand], divisor: f64) -> f64 {
        let mut limit = floor(self.limit / divisor);
        let fraction = self.limit / divisor - limit;
        let mut size = 0.0;
        for term in &self.terms {
            let multiple = term.sign * term.rounded(divisor, fraction);
            if multiple == 0.0 {
                continue;
            }
            limit += multiple * term.bound;
            size += multiple.abs() * (1.0 + term.bound.abs());
            match term.variable {
                Variable::Column(column) => self.total.add(column, multiple),
                Variable::Activity(position) => {
                    self.total.add_multiple(multiple, &summands[position].row.entries);
                    size += multiple.abs() * summands[position].row.size;
                }
                Variable::BelowSwitch(column, switch) => {
                    self.total.add(column, multiple);
                    self.total.add(switch.at(), -multiple * switch.value);
                    size += multiple.abs() * point.upper[column];
                }
            }
        }
        limit + MARGIN * size
    }
}

impl Term {
    #[inline]
    fn rounded(&self, divisor: f64, fraction: f64) -> f64 {
        let coefficient = self.coefficient / divisor;
        if !self.is_integer {
            return coefficient.min(0.0) / (1.0 - fraction);
        }
        let whole = floor(coefficient);
        whole + (coefficient - whole - fraction).max(0.0) / (1.0 - fraction)
    }
}

/// The sign and the bound from which to measure `value`.
fn nearer(value: f64, lower: f64, upper: f64) -> (f64, f64) {
    if value - lower <= upper - value { (1.0, lower) } else { (-1.0, upper) }
}

/// The column's switch, if that is its nearest bound. A tie goes to the bound that rounding drops.
fn useful_switch(point: Point, entry: Entry) -> Option<Entry> {
    let (column, switch) = (entry.at(), point.model.switches[entry.at()]?);
    let value = point.values[column];
    let below = switch.value * point.values[switch.at()] - value;
    let margin = if entry.value < 0.0 { AT_BOUND } else { -AT_BOUND };
    let is_nearest = below <= value - point.lower[column] + margin
        && below <= point.upper[column] - value + AT_BOUND;
    (is_nearest && point.lower[column] < point.upper[column]).then_some(switch)
}

fn tidy(point: Point, mut entries: Vec<Entry>, mut limit: f64) -> Option<Row> {
    let largest = entries.iter().map(|entry| entry.value.abs()).fold(0.0, f64::max);
    entries.retain(|entry| {
        let (lower, upper) = (point.lower[entry.at()], point.upper[entry.at()]);
        let is_kept = lower < upper && entry.value.abs() >= SMALLEST_SHARE * largest;
        if !is_kept {
            limit -= (entry.value * lower).min(entry.value * upper);
        }
        is_kept
    });
    let row = Row::new(entries, f64::NEG_INFINITY, limit, &point.model.program.kinds);
    (!row.entries.is_empty() && row.violation(point.values) > 1e-4 * largest).then_some(row)
}
