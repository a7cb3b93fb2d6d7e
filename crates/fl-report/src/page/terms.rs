//! The words that depend on the objective and on what a distance is.

use fl_core::{Access, DistanceUnit, Objective, Problem};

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
    /// What the plan does for a client.
    pub(super) served: &'static str,
    objective: Objective,
}

impl Terms {
    pub(super) fn of(problem: &Problem) -> Self {
        let objective = problem.objective();
        let unit = problem.distance_unit().filter(|_| objective != Objective::Profit);
        let is_time = matches!(unit, Some(DistanceUnit::Seconds(_)));
        let (goal, measure) = match objective {
            Objective::Profit => ("Sites for the most profit", "Profit"),
            Objective::Coverage if problem.decay().is_some() => {
                ("Sites for the most attendance", "Attendance")
            }
            Objective::Backup => ("Sites for the most backup", "Weight with backup"),
            Objective::Dispersion => ("Sites as far apart as can be", "Least spacing"),
            Objective::MarketShare => ("Sites for the most market share", "Weight captured"),
            Objective::Coverage => ("Sites for the most coverage", "Coverage"),
            Objective::FewestSites => ("The fewest sites that serve everyone", "Sites"),
            Objective::Center if is_time => ("Sites for the least worst travel time", "Worst time"),
            Objective::Center => ("Sites for the least worst distance", "Worst distance"),
            _ => ("Sites for the least cost", "Cost"),
        };
        let distance = match objective {
            Objective::Profit => "prize",
            _ if is_time => "travel time",
            _ => "distance",
        };
        let served = if objective == Objective::MarketShare { "Captured" } else { "Served" };
        Self {
            served,
            goal,
            measure,
            distance,
            unit: unit.and_then(DistanceUnit::symbol).unwrap_or(""),
            objective,
        }
    }

    /// The distances of `access`, each after its name.
    pub(super) fn access(&self, access: &Access) -> [(String, Option<f64>); 4] {
        let named = |word: &str| format!("{word} {}", self.distance);
        [
            (named("Average"), access.mean),
            (named("Median"), access.median),
            ("90% are within".into(), access.p90),
            (named("Greatest"), access.worst),
        ]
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
        if matches!(self.objective, Objective::Center | Objective::Dispersion) {
            self.length(value)
        } else {
            number(value)
        }
    }
}

/// As in " in 2031", where there are periods. Lists and charts of flows are of the last.
pub(super) fn at_the_end(problem: &Problem) -> String {
    problem.periods().last().map(|period| format!(" in {}", period.title())).unwrap_or_default()
}

/// The same to end a note, which also says if it is of averages.
pub(super) fn scope(problem: &Problem) -> String {
    let mean = if problem.futures().len() > 1 { ", on average over the futures" } else { "" };
    at_the_end(problem) + mean
}

/// Whether the objective is a whole number of sites, and not a weighted sum of such numbers.
pub(super) fn counts_sites(problem: &Problem) -> bool {
    problem.objective() == Objective::FewestSites && problem.periods().is_empty()
}
