use std::ops::Range;

use fl_core::{Plan, Problem};
use fl_model::Model;

use crate::layout::Layout;
use crate::parts::{Column, Row};
use crate::{rows, solution};

/// A problem as a mixed-integer program. It holds 12 bytes for each pair, and makes its rows and
/// columns as they are asked for.
#[derive(Debug)]
pub struct Formulation {
    layout: Layout,
}

impl Formulation {
    /// The program whose optimum is the problem's.
    pub fn new(problem: &Problem) -> Self {
        Self::of(Model::compile(problem))
    }

    /// The program whose solutions are the plans that serve nobody from farther than `radius`. It
    /// has no costs. A bisection over such programs finds the least worst distance.
    pub fn within(problem: &Problem, radius: f64) -> Self {
        Self::of(Model::compile(problem).within(radius).without_costs())
    }

    /// The program whose optimum is the model's cost plus its offset.
    pub fn of(model: Model) -> Self {
        Self { layout: Layout::new(model) }
    }

    /// The constant in the sum that is minimised. It is zero for a problem as it was given.
    pub fn offset(&self) -> f64 {
        if self.layout.earns_penalties { 0.0 } else { self.layout.model.offset }
    }

    /// Whether this is the compact covering model, which has no column for a pair.
    pub fn is_compact(&self) -> bool {
        self.layout.is_compact
    }

    /// The columns. The first are `open` for each site, in the sites' order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Column> {
        (0..self.layout.len()).map(|column| self.column(column))
    }

    /// The column at a position.
    ///
    /// # Panics
    /// If there is none.
    pub fn column(&self, position: usize) -> Column {
        self.layout.column(position)
    }

    /// The positions of a site's `share` columns.
    pub fn shares_of(&self, site: usize) -> Range<usize> {
        let (first, pairs) = (self.layout.shares.start, self.layout.pairs.of_site(site));
        if self.is_compact() { first..first } else { first + pairs.start..first + pairs.end }
    }

    /// Visits the rows, in the same order each time.
    ///
    /// # Errors
    /// The first that `visit` returns, which ends the visit.
    pub fn try_for_each_row<E>(
        &self,
        mut visit: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        rows::visit(&self.layout, &mut visit)
    }

    /// The plan that a solution stands for, cleared of rounding. It is only a claim until the
    /// checker has seen it, since a solver may have bent a row within its own tolerance.
    ///
    /// # Panics
    /// If there is not a value for each column.
    pub fn plan(&self, values: &[f64]) -> Plan {
        solution::plan(&self.layout, values)
    }

    /// The solution that stands for `plan`, which must keep the rules.
    pub fn values(&self, plan: &Plan) -> Vec<f64> {
        solution::values(&self.layout, plan)
    }
}
