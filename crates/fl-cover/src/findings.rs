//! What a method found. Its costs are the objective, negated if that is maximised.

use fl_core::{Error, Infeasibility, OPTIMAL_GAP, Outcome, Plan, Problem, StoppedBy};

use crate::settings::Settings;

pub(crate) struct Findings<Best = Plan> {
    pub(crate) best: Option<Best>,
    /// Infinite if nothing is possible.
    pub(crate) bound: f64,
    pub(crate) is_complete: bool,
    pub(crate) effort: u64,
}

/// Turns a cost into the objective, and back.
pub(crate) fn signed(problem: &Problem, value: f64) -> f64 {
    if problem.objective().is_maximised() { 0.0 - value } else { value }
}

impl<Best> Findings<Best> {
    pub(crate) fn infeasible() -> Self {
        Self { best: None, bound: f64::INFINITY, is_complete: true, effort: 0 }
    }

    pub(crate) fn nothing() -> Self {
        Self { best: None, bound: f64::NEG_INFINITY, is_complete: false, effort: 0 }
    }

    pub(crate) fn map<Other>(self, change: impl FnOnce(Best) -> Other) -> Findings<Other> {
        let Self { best, bound, is_complete, effort } = self;
        Findings { best: best.map(change), bound, is_complete, effort }
    }
}

impl Findings {
    pub(crate) fn into_outcome(
        self,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Outcome, Error> {
        let stopped_by = match (self.is_complete, settings.stop.reason()) {
            (false, reason) => reason.unwrap_or(StoppedBy::LocalOptimum),
            (true, _) if settings.gap > OPTIMAL_GAP => StoppedBy::Gap,
            (true, _) => StoppedBy::Proof,
        };
        let bound = Some(signed(problem, self.bound));
        match self.best {
            Some(plan) => Outcome::solved(problem, plan, bound, stopped_by),
            None if self.bound == f64::INFINITY => {
                Ok(Outcome::infeasible(Infeasibility::exhausted_search()))
            }
            None => Ok(Outcome::unknown(
                bound,
                settings.stop.reason().unwrap_or(StoppedBy::LocalOptimum),
            )),
        }
    }
}
