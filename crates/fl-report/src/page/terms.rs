//! The words that depend on the objective and on what a distance is.

use fl_core::{Metric, Objective, Problem};

use crate::text::number;

pub(super) struct Terms {
    /// What the plan is for.
    pub(super) goal: &'static str,
    /// What the objective measures.
    pub(super) measure: &'static str,
    /// What a pair's value is.
    pub(super) distance: &'static str,
    /// Empty unless the unit is known.
    pub(super) unit: &'static str,
    objective: Objective,
}

impl Terms {
    pub(super) fn of(problem: &Problem) -> Self {
        let objective = problem.objective();
        let (goal, measure) = match objective {
            Objective::Profit => ("Sites for the most profit", "Profit"),
            Objective::Coverage => ("Sites for the most coverage", "Coverage"),
            Objective::FewestSites => ("The fewest sites that serve everyone", "Sites"),
            Objective::Center => ("Sites for the least worst distance", "Worst distance"),
            _ => ("Sites for the least cost", "Cost"),
        };
        let is_prize = objective == Objective::Profit;
        let metric = problem.distances().geometry().map(|geometry| geometry.metric());
        Self {
            goal,
            measure,
            distance: if is_prize { "prize" } else { "distance" },
            unit: if metric == Some(Metric::GreatCircle) && !is_prize { "km" } else { "" },
            objective,
        }
    }

    /// A distance with its unit.
    pub(super) fn length(&self, value: f64) -> String {
        self.with_unit(&number(value))
    }

    pub(super) fn with_unit(&self, distance: &str) -> String {
        format!("{distance} {}", self.unit).trim_end().to_owned()
    }

    /// A value of the objective, with its unit.
    pub(super) fn amount(&self, value: f64) -> String {
        if self.objective == Objective::Center { self.length(value) } else { number(value) }
    }
}
