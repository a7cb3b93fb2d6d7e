//! A known solution, which no cut, fixing or pruning may lose without leaving a bound below its
//! cost. It only audits the search, and never leads it.

use fl_search::fault;

use crate::program::{Program, Row};

/// The simplex's tolerance, with room to spare.
const TOLERANCE: f64 = 1e-6;

#[derive(Debug, Clone)]
pub(crate) struct Known {
    pub(crate) values: Vec<f64>,
    /// By column: how far outside its bounds the value may be.
    slacks: Vec<f64>,
    cost: f64,
    /// Of the terms of its cost.
    size: f64,
}

impl Known {
    /// `culprit` made `program` or `values` of ones that fitted each other.
    pub(crate) fn new(program: &Program, values: Vec<f64>, culprit: &str) -> Self {
        if !program.allows(&values) {
            fault(culprit, "lost the known solution");
        }
        let size = program.costs.iter().map(|cost| cost.abs()).sum::<f64>() + program.offset.abs();
        let slack = |(lower, upper): (&f64, &f64)| TOLERANCE * (1.0 + lower.abs().max(upper.abs()));
        let slacks = program.lower.iter().zip(&program.upper).map(slack).collect();
        Self { cost: program.cost_of(&values), slacks, size, values }
    }

    pub(crate) fn is_within(&self, lower: &[f64], upper: &[f64]) -> bool {
        let mut columns = self.values.iter().zip(&self.slacks).enumerate();
        columns.all(|(at, (value, slack))| (lower[at] - slack..=upper[at] + slack).contains(value))
    }

    /// `culprit` says that this solution costs at least `bound`.
    pub(crate) fn check_bound(&self, culprit: &str, bound: f64) {
        if bound > self.cost + 1e-7 * self.cost.abs() + 1e-9 * self.size {
            fault(culprit, format_args!("lost the known solution of {}, by {bound}", self.cost));
        }
    }

    pub(crate) fn check_cut(&self, cut: &Row) {
        let violation = cut.violation(&self.values);
        if violation > TOLERANCE * cut.size + cut.tolerance() {
            fault("a cut", format_args!("lost the known solution, by {violation}: {cut:?}"));
        }
    }
}
