//! One problem through the method's three stages, and summaries of many.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fl_core::{Plan, Problem, Status, Stop};
use pq_active::{Relaxation, Settings};
use serde::{Deserialize, Serialize};

use crate::reproduce::{Estimate, Meter, cpu_timed, percent};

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
    /// The swaps that the search tried. The first checkpoints lack it, so Figure 13 has its own jobs.
    #[serde(default)]
    pub(super) swaps: u64,
}

impl Trial {
    /// With an `exact_limit`, the default engine also solves a problem whose LP is fractional.
    pub(super) fn run(problem: &Problem, exact_limit: Option<Duration>) -> Result<Self> {
        let meter = Meter::default();
        let settings = Settings::default().with_observer(meter.observer());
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
            swaps: meter.work(),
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

/// The share of `trials` whose LP is integral.
pub(super) fn integrality(trials: &[Trial]) -> Estimate {
    Estimate::share(trials.iter().map(|trial| trial.is_integral))
}

/// The mean gap of the search, where the LP is fractional.
pub(super) fn mean_gap(trials: &[Trial]) -> Estimate {
    Estimate::mean(fractional(trials, Trial::search_gap))
}

/// The interval of a share or a gap, which is never negative, in per cent.
pub(super) fn interval(Estimate { low, high, .. }: Estimate, digits: usize) -> String {
    if low.is_nan() {
        return percent(None, digits);
    }
    format!("{} to {}", percent(low.max(0.0), digits), percent(high, digits))
}

/// A figure of each trial whose LP is fractional: the paper takes its gaps over those alone.
pub(super) fn fractional(trials: &[Trial], figure: impl Fn(&Trial) -> f64) -> Vec<f64> {
    trials.iter().filter(|trial| !trial.is_integral).map(figure).collect()
}

pub(super) fn select(trials: &[Trial], keep: impl Fn(&Trial) -> bool) -> Vec<Trial> {
    trials.iter().filter(|trial| keep(trial)).cloned().collect()
}

/// The trials that pass `test`, and the others.
pub(super) fn split(trials: &[Trial], test: impl Fn(&Trial) -> bool) -> [Vec<Trial>; 2] {
    [select(trials, &test), select(trials, |trial| !test(trial))]
}

/// By how much a figure is larger for the first set of trials than for the second.
pub(super) fn lead(sets: [Vec<Trial>; 2], figure: impl Fn(&[Trial]) -> Estimate) -> Estimate {
    figure(&sets[0]).minus(figure(&sets[1]))
}
