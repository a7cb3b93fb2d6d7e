//! The best plan so far, and the bounds that it makes good enough.

use std::sync::Mutex;

use fl_core::Plan;

use crate::bound::Aim;
use crate::findings::{COST_ROUNDING, CheckedPlan};
use crate::model::Model;
use crate::request::{Goal, Request};
use crate::rules::SiteRow;
use crate::threads::{SharedFigure, lock};

pub(crate) struct Incumbent<'a> {
    model: &'a Model<'a>,
    side_rows: &'a [SiteRow],
    goal: Goal,
    /// A bound this high proves that there is no plan.
    pub(super) unreachable: f64,
    best: Mutex<Option<CheckedPlan>>,
    cost: SharedFigure,
    cutoff: SharedFigure,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(model: &'a Model<'a>, request: Request<'a>) -> Self {
        let unreachable = model.ceiling + 1e-6 * model.ceiling.max(model.clients.cost_unit);
        let cutoff = match request.goal {
            Goal::CostAtMost(most) => unreachable.min(most.next_up()),
            _ => unreachable,
        };
        Self {
            model,
            side_rows: request.side_rows,
            goal: request.goal,
            unreachable,
            best: Mutex::new(None),
            cost: SharedFigure::new(f64::INFINITY),
            cutoff: SharedFigure::new(cutoff),
        }
    }

    pub(crate) fn best(&self) -> Option<CheckedPlan> {
        lock(&self.best).clone()
    }

    /// Infinite until there is a plan.
    pub(crate) fn cost(&self) -> f64 {
        self.cost.get()
    }

    pub(crate) fn exists(&self) -> bool {
        self.cost().is_finite()
    }

    /// A part of the search space with at least this bound is not worth searching.
    pub(crate) fn cutoff(&self) -> f64 {
        self.cutoff.get()
    }

    pub(crate) fn aim(&self) -> Aim {
        Aim { cutoff: self.cutoff(), target: Some(self.cost()).filter(|cost| cost.is_finite()) }
    }

    /// Whether a plan of this cost would be a real improvement.
    pub(crate) fn is_beaten_by(&self, cost: f64) -> bool {
        cost + 1e-12 * cost.abs() < self.cost()
    }

    /// Rounds a bound up to the next whole number where every cost is one.
    pub(super) fn lift(&self, bound: f64) -> f64 {
        if self.model.is_integral { (bound - whole_margin(bound)).ceil().max(bound) } else { bound }
    }

    /// Keeps `plan` if it passes the checker and is the best so far. Returns its cost if it passes.
    pub(crate) fn offer(&self, plan: Plan) -> Option<f64> {
        let mut checked = CheckedPlan::new(self.model.problem, self.side_rows, plan)?;
        checked.rounding += COST_ROUNDING * self.model.clients.base_magnitude;
        let (cost, mut best) = (checked.cost, lock(&self.best));
        if cost < self.cost() {
            let mut cutoff = checked.cutoff(self.model.problem, self.goal);
            if self.model.is_integral && cutoff.is_finite() {
                cutoff = cutoff.min(cutoff.ceil() - 1.0 + 2.0 * whole_margin(cutoff));
            }
            self.cost.set(cost);
            self.cutoff.set(cutoff);
            *best = Some(checked);
        }
        Some(cost)
    }
}

/// A bound must pass a whole number by this much before it counts as above it.
fn whole_margin(bound: f64) -> f64 {
    1e-6 + 1e-11 * bound.abs()
}
