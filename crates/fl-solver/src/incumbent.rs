//! The best plan so far, and the bounds that it makes good enough.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fl_core::{Plan, Problem, check};

use crate::bound::Aim;
use crate::model::Model;

/// Costs this close, relative to the terms summed, differ only by floating-point rounding.
const COST_ROUNDING: f64 = 1e-13;

/// The share of the allowed gap that a search uses, so that rounding cannot push the final one over.
pub(crate) const GAP_USED: f64 = 0.9;

/// A panic in one worker reaches the caller anyway, so a poisoned lock needs no second one.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A checked plan and its minimised cost.
#[derive(Debug, Clone)]
pub(crate) struct Priced {
    pub(crate) plan: Arc<Plan>,
    pub(crate) cost: f64,
    /// How far rounding alone can put a bound below `cost`.
    pub(crate) rounding: f64,
}

impl Priced {
    /// Returns `None` if the plan breaks a rule.
    pub(crate) fn new(problem: &Problem, plan: Plan) -> Option<Self> {
        let assessment = check(problem, &plan);
        if !assessment.is_feasible() {
            return None;
        }
        let fixed = plan.open().iter().map(|&site| problem.fixed_cost(site));
        let service = plan.assignments().iter().map(|assignment| {
            assignment.share * problem.cost(assignment.site, assignment.client).unwrap_or(0.0)
        });
        let unserved = assessment.unserved().iter();
        let penalties = unserved.map(|&(j, share)| share * problem.penalty(j).unwrap_or(0.0));
        let (mut cost, mut size) = (0.0, 0.0);
        for term in fixed.chain(service).chain(penalties) {
            (cost, size) = (cost + term, size + term.abs());
        }
        Some(Self { plan: Arc::new(plan), cost, rounding: COST_ROUNDING * size })
    }
}

pub(crate) struct Incumbent<'a> {
    model: &'a Model<'a>,
    gap: f64,
    best: Mutex<Option<Priced>>,
    cost: AtomicU64,
    cutoff: AtomicU64,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(model: &'a Model<'a>, gap: f64) -> Self {
        let unreachable = model.ceiling + 1e-6 * model.ceiling.max(model.columns.cost_unit);
        Self {
            model,
            gap,
            best: Mutex::new(None),
            cost: AtomicU64::new(f64::INFINITY.to_bits()),
            cutoff: AtomicU64::new(unreachable.to_bits()),
        }
    }

    pub(crate) fn best(&self) -> Option<Priced> {
        lock(&self.best).clone()
    }

    /// Infinite until there is a plan.
    pub(crate) fn cost(&self) -> f64 {
        f64::from_bits(self.cost.load(Ordering::Relaxed))
    }

    /// A part of the search space with at least this bound is not worth searching.
    pub(crate) fn cutoff(&self) -> f64 {
        f64::from_bits(self.cutoff.load(Ordering::Relaxed))
    }

    pub(crate) fn aim(&self) -> Aim {
        Aim { cutoff: self.cutoff(), target: Some(self.cost()).filter(|cost| cost.is_finite()) }
    }

    /// Whether a plan of this cost would be a real improvement.
    pub(crate) fn is_beaten_by(&self, cost: f64) -> bool {
        cost + 1e-12 * cost.abs() < self.cost()
    }

    /// Rounds a bound up to the next whole number where every cost is one.
    pub(crate) fn lift(&self, bound: f64) -> f64 {
        if self.model.is_integral { (bound - whole_margin(bound)).ceil().max(bound) } else { bound }
    }

    /// Keeps `plan` if it passes the checker and is the best so far. Returns its cost if it passes.
    pub(crate) fn offer(&self, plan: Plan) -> Option<f64> {
        let mut priced = Priced::new(self.model.problem, plan)?;
        priced.rounding += COST_ROUNDING * self.model.columns.base_magnitude;
        let (cost, mut best) = (priced.cost, lock(&self.best));
        if cost < self.cost() {
            let objective = self.model.problem.objective_from_cost(cost);
            let mut cutoff = cost - (GAP_USED * self.gap * objective.abs()).max(priced.rounding);
            if self.model.is_integral {
                cutoff = cutoff.min(cutoff.ceil() - 1.0 + 2.0 * whole_margin(cutoff));
            }
            self.cost.store(cost.to_bits(), Ordering::Relaxed);
            self.cutoff.store(cutoff.to_bits(), Ordering::Relaxed);
            *best = Some(priced);
        }
        Some(cost)
    }
}

/// A bound must pass a whole number by this much before it counts as above it.
fn whole_margin(bound: f64) -> f64 {
    1e-6 + 1e-11 * bound.abs()
}
