//! Telling the caller where a solve stands. Its phases each report their own best, and the caller
//! hears the best of all.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use fl_core::Problem;

use crate::request::Standing;
use crate::settings::{Progress, Settings};
use crate::threads::lock;

const BETWEEN_PLANS: Duration = Duration::from_millis(200);

pub(crate) struct Reporter<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    /// The least cost, the greatest bound and the most nodes so far.
    best: Mutex<(f64, f64, u64)>,
    /// The cost of the last plan that the caller was given, and when.
    last_plan: Mutex<Option<(f64, Instant)>>,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        Self {
            problem,
            settings,
            best: Mutex::new((f64::INFINITY, f64::NEG_INFINITY, 0)),
            last_plan: Mutex::new(None),
        }
    }

    pub(crate) fn report(&self, standing: Standing) {
        let (cost, bound, nodes) = self.take_note(standing);
        if let Some(observer) = &self.settings.observer {
            observer(&Progress::new(
                in_own_terms(self.problem, cost),
                in_own_terms(self.problem, bound.min(cost)),
                nodes,
            ));
        }
    }

    /// Passes on the plan alone. Returns the best figures.
    pub(crate) fn take_note(&self, standing: Standing) -> (f64, f64, u64) {
        if let Some((observer, plan)) = self.settings.plan_observer.as_ref().zip(standing.plan)
            && self.is_plan_due(standing.cost)
        {
            observer(plan);
        }
        let mut best = lock(&self.best);
        *best = (best.0.min(standing.cost), best.1.max(standing.bound), best.2.max(standing.nodes));
        *best
    }

    fn is_plan_due(&self, cost: f64) -> bool {
        let mut last = lock(&self.last_plan);
        let is_due =
            last.is_none_or(|(before, when)| cost < before && when.elapsed() >= BETWEEN_PLANS);
        if is_due {
            *last = Some((cost, Instant::now()));
        }
        is_due
    }
}

/// A minimised cost as a value of the objective, if it is finite.
pub(crate) fn in_own_terms(problem: &Problem, cost: f64) -> Option<f64> {
    cost.is_finite().then(|| problem.objective_from_cost(cost))
}
