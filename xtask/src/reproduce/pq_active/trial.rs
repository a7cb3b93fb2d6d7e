//! One problem through the method's three stages, and summaries of many.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fl_core::{Plan, Problem, Status, Stop};
use pq_active::{Relaxation, Settings};
use serde::{Deserialize, Serialize};

use crate::reproduce::statistics::{mean, mean_interval, share_interval};
use crate::reproduce::{cpu_timed, percent};

/// The default engine's time for one exact optimum, unless `--time-limit` says otherwise.
pub(super) const EXACT_SECONDS: f64 = 120.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) clients: usize,
    pub(super) p: usize,
    pub(super) q: usize,
    pub(super) is_integral: bool,
    pub(super) lp: f64,
    pub(super) fit: f64,
    pub(super) search: f64,
    /// Only where it was asked for, and proved.
    pub(super) optimum: Option<f64>,
    /// Processor seconds of the LP, the fit and the search.
    pub(super) seconds: [f64; 3],
}

impl Trial {
    /// With an `exact_limit`, the default engine also solves a problem whose LP is fractional.
    pub(super) fn run(problem: &Problem, exact_limit: Option<Duration>) -> Result<Self> {
        let settings = Settings::default();
        let (relaxation, lp_seconds) = cpu_timed(|| Relaxation::new(problem, &settings));
        let relaxation = relaxation?;
        ensure!(relaxation.is_solved(), "the LP's value was not proved");
        let (fitted, fit_seconds) = cpu_timed(|| relaxation.fit());
        let fitted = fitted?;
        let start = fitted.plan().context("the fit found no plan")?.open();
        let is_integral = relaxation.is_integral();
        let (searched, search_seconds) = match is_integral {
            true => (Ok(fitted.clone()), 0.0),
            false => cpu_timed(|| relaxation.search(start)),
        };
        let searched = searched?;
        let plan = searched.plan().context("the search found no plan")?;
        Ok(Self {
            clients: problem.client_count(),
            p: problem.min_open(),
            q: problem.min_load(0) as usize,
            is_integral,
            lp: relaxation.bound(),
            fit: fitted.objective().context("the fit has no cost")?,
            search: searched.objective().context("the search has no cost")?,
            optimum: match exact_limit {
                Some(limit) if !is_integral => optimum(problem, plan, limit)?,
                _ => None,
            },
            seconds: [lp_seconds, fit_seconds, search_seconds],
        })
    }

    pub(super) fn coverage(&self) -> f64 {
        (self.p * self.q) as f64 / self.clients as f64
    }

    pub(super) fn fit_gap(&self) -> f64 {
        self.fit / self.lp - 1.0
    }

    pub(super) fn search_gap(&self) -> f64 {
        self.search / self.lp - 1.0
    }

    /// The paper's "GAP exact − LP", which is negative.
    pub(super) fn lp_to_exact(&self) -> Option<f64> {
        Some(self.lp / self.optimum? - 1.0)
    }

    pub(super) fn search_to_exact(&self) -> Option<f64> {
        Some(self.search / self.optimum? - 1.0)
    }
}

fn optimum(problem: &Problem, start: &Plan, limit: Duration) -> Result<Option<f64>> {
    let settings =
        fl_solver::Settings::default().with_stop(Stop::after(limit)).with_start(start.clone());
    let outcome = fl_solver::solve(problem, &settings)?;
    Ok(outcome.objective().filter(|_| outcome.status() == Status::Optimal))
}

/// A figure from a sample, with the ends of its 95% interval.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Estimate {
    /// The share of `trials` whose LP is integral.
    pub(super) fn integral(trials: &[Trial]) -> Self {
        let count = trials.iter().filter(|trial| trial.is_integral).count();
        let (low, high) = share_interval(count, trials.len());
        Self { value: count as f64 / trials.len() as f64, low, high }
    }

    /// The mean of a gap, which is never negative.
    pub(super) fn mean(gaps: &[f64]) -> Self {
        let (low, high) = mean_interval(gaps);
        Self { value: mean(gaps), low: if low < 0.0 { 0.0 } else { low }, high }
    }

    pub(super) fn search_gap(trials: &[Trial]) -> Self {
        Self::mean(&fractional(trials, Trial::search_gap))
    }

    /// The interval in per cent.
    pub(super) fn interval(self, digits: usize) -> String {
        format!("{} to {}", percent(self.low, digits), percent(self.high, digits))
    }

    pub(super) fn describe(self, digits: usize) -> String {
        format!("{}% ({})", percent(self.value, digits), self.interval(digits))
    }

    /// Whether this is above `other`; `None` if their intervals overlap.
    pub(super) fn exceeds(self, other: Self) -> Option<bool> {
        (self.low > other.high || self.high < other.low).then_some(self.low > other.high)
    }

    /// Whether this lies from `least` to `most`; `None` if its interval straddles an end.
    pub(super) fn lies_within(self, least: f64, most: f64) -> Option<bool> {
        let is_inside = self.low >= least && self.high <= most;
        (is_inside || self.high < least || self.low > most).then_some(is_inside)
    }
}

/// A figure of each trial whose LP is fractional: the paper takes its gaps over those alone.
pub(super) fn fractional(trials: &[Trial], figure: impl Fn(&Trial) -> f64) -> Vec<f64> {
    trials.iter().filter(|trial| !trial.is_integral).map(figure).collect()
}

pub(super) fn select(trials: &[Trial], keep: impl Fn(&Trial) -> bool) -> Vec<Trial> {
    trials.iter().filter(|trial| keep(trial)).cloned().collect()
}
