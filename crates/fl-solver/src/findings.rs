//! What a search answers.

use std::sync::Arc;

use fl_core::quantity::total;
use fl_core::{Objective, Plan, Problem, check};

use crate::bound::Prices;
use crate::request::{Goal, Request, Standing};
use crate::rules::SiteRow;

/// Costs this close, relative to the terms summed, differ only by floating-point rounding.
pub(crate) const COST_ROUNDING: f64 = 1e-13;

/// A plan that has passed the checker, and its minimised cost: under `Center`, its worst distance.
#[derive(Debug, Clone)]
pub(crate) struct CheckedPlan {
    pub(crate) plan: Arc<Plan>,
    pub(crate) cost: f64,
    /// How far rounding alone can put a bound below `cost`.
    pub(crate) rounding: f64,
}

impl CheckedPlan {
    /// Returns `None` if the plan breaks a rule of `problem`, or one of `side_rows`.
    pub(crate) fn new(
        problem: &Problem,
        side_rows: &[SiteRow],
        plan: impl Into<Arc<Plan>>,
    ) -> Option<Self> {
        let plan = plan.into();
        let found = check(problem, &plan);
        if !found.is_feasible() || !side_rows.iter().all(|row| row.is_kept_by(&plan)) {
            return None;
        }
        let (cost, size) = match problem.objective() {
            Objective::Cost | Objective::Profit => {
                let fixed = plan.open().iter().map(|&site| problem.fixed_cost(site));
                let others = [found.penalty_cost(), found.handling_cost(), found.inbound_cost()];
                let terms = fixed.chain(found.assignment_costs().iter().copied()).chain(others);
                let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
                (sign * found.objective(), terms.map(f64::abs).sum())
            }
            Objective::Coverage => {
                let lost = total(
                    found
                        .unserved()
                        .iter()
                        .map(|&(j, share)| share * problem.clients()[j].weight()),
                );
                (lost, lost)
            }
            _ => (found.objective(), 0.0),
        };
        Some(Self { plan, cost, rounding: COST_ROUNDING * size })
    }

    /// The bound that leaves no better plan worth looking for.
    pub(crate) fn cutoff(&self, problem: &Problem, goal: Goal) -> f64 {
        goal.cutoff(self.cost, problem.objective_from_cost(self.cost))
            .min(self.cost - self.rounding)
    }
}

pub(crate) struct Findings {
    pub(crate) best: Option<CheckedPlan>,
    /// Infinite if there is proved to be no plan.
    pub(crate) bound: f64,
    /// Whether the request's goal is met.
    pub(crate) is_complete: bool,
    pub(crate) work: u64,
    /// The root's prices.
    pub(crate) prices: Option<Arc<Prices>>,
}

impl Findings {
    pub(crate) fn new(best: Option<CheckedPlan>, bound: f64, is_complete: bool) -> Self {
        Self { best, bound, is_complete, work: 0, prices: None }
    }

    pub(crate) fn infeasible() -> Self {
        Self::new(None, f64::INFINITY, true)
    }

    /// What is known before any search.
    pub(crate) fn from_starts(problem: &Problem, request: Request) -> Self {
        let mut found = Self::new(None, request.known_bound, false);
        for &start in request.starts {
            found.offer(CheckedPlan::new(problem, request.side_rows, start.clone()));
        }
        found.review(problem, request.goal);
        found
    }

    /// Infinite if there is no plan.
    pub(crate) fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    pub(crate) fn plan(&self) -> Option<&Plan> {
        self.best.as_ref().map(|best| &*best.plan)
    }

    pub(crate) fn standing(&self) -> Standing<'_> {
        Standing { cost: self.cost(), bound: self.bound, nodes: 0, plan: self.plan() }
    }

    /// Keeps `plan` if it is better than the best.
    pub(crate) fn offer(&mut self, plan: Option<CheckedPlan>) {
        if plan.as_ref().is_some_and(|plan| plan.cost < self.cost()) {
            self.best = plan;
        }
    }

    /// Works out again whether the plan and the bound meet `goal`.
    pub(crate) fn review(&mut self, problem: &Problem, goal: Goal) {
        self.is_complete = match (&self.best, goal) {
            (Some(best), _) => self.bound >= best.cutoff(problem, goal),
            (None, Goal::CostAtMost(most)) => self.bound > most,
            (None, _) => self.bound == f64::INFINITY,
        };
        if let Some(best) =
            self.best.as_ref().filter(|best| self.bound >= best.cost - best.rounding)
        {
            self.bound = best.cost;
        }
    }
}
