//! What only proving can make. Closing a node or fixing a site takes one of these.

use fl_model::State;

use crate::rules::{Decisions, ReducedCost};

/// No plan in some part of the search space costs less than this.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bound(pub(super) f64);

impl Bound {
    /// True of any part.
    pub(crate) const NONE: Self = Self(f64::NEG_INFINITY);

    pub(crate) fn value(self) -> f64 {
        self.0
    }

    /// For two parts together.
    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// Both must hold for the same part.
    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

impl From<Bound> for f64 {
    fn from(bound: Bound) -> Self {
        bound.0
    }
}

/// The relaxation, solved in double precision over every pair at one point of the dual.
#[derive(Debug, Clone)]
pub(crate) struct Proof {
    pub(super) bound: f64,
    /// A plan costs at least this plus the values of its facilities.
    pub(super) base: f64,
    pub(super) values: Vec<f64>,
    pub(super) reduced_costs: Vec<ReducedCost>,
}

impl Proof {
    pub(crate) fn bound(&self) -> Bound {
        Bound(self.bound)
    }

    /// By facility: its fixed cost less what it gains from the prices.
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// No plan with exactly these facilities costs less.
    pub(crate) fn least_cost(&self, open: &[usize]) -> f64 {
        self.base + open.iter().map(|&facility| self.values[facility]).sum::<f64>()
    }

    /// By facility: how much at least opening it adds to the bound.
    pub(crate) fn costs_of_opening(&self) -> Vec<f64> {
        let mut rises = vec![0.0; self.values.len()];
        let openings = self.reduced_costs.iter().filter(|reduced| reduced.is_open);
        openings.for_each(|reduced| rises[reduced.facility] = reduced.rise);
        rises
    }

    /// Fixes each facility whose other state would lift the bound to `cutoff`. Returns the bound of
    /// what that rules out, if it rules out anything.
    pub(crate) fn fix(&self, decisions: &mut Decisions, cutoff: f64) -> Option<Bound> {
        let ruled_out = self.reduced_costs.iter().filter(|it| self.bound + it.rise >= cutoff);
        let bounds = ruled_out.map(|reduced| {
            decisions.states[reduced.facility] = State::fixed(!reduced.is_open);
            self.bound + reduced.rise
        });
        bounds.reduce(f64::min).map(Bound)
    }
}
