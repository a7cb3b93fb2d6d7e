//! The default engine as the measure of a heuristic, on problems of positive least cost.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use fl_core::{Problem, Status, Stop};
use fl_solver::Settings;
use serde::{Deserialize, Serialize};

use super::{Design, Job, cpu_timed};

/// How long the engine may search one instance. A count of nodes, unlike the clock, stops it at
/// the same plan and bound however busy the machine is.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    nodes: Option<u64>,
    time: Duration,
}

impl Allowance {
    /// `nodes` within a minute, unless `--time-limit` takes the place of both.
    pub(super) fn new(design: &Design, nodes: u64) -> Self {
        Self {
            nodes: design.time_limit.is_none().then_some(nodes),
            time: design.time_limit_or(60.0),
        }
    }

    /// How a report states it.
    pub(super) fn describe(self) -> String {
        let nodes = self.nodes.map_or(String::new(), |nodes| format!("about {nodes} nodes or "));
        format!(
            "The default engine has one thread, and stops after {nodes}{} s. Errors are measured \
             from its optimum, or from its bound where it has no proof, so they are never \
             understated. Seconds are processor time.",
            self.time.as_secs_f64()
        )
    }

    fn settings(self) -> Settings {
        let is_spent = Arc::new(AtomicBool::new(false));
        let stop = Stop::after(self.time).with_interrupt(Arc::clone(&is_spent));
        Settings::default().with_stop(stop).with_progress(move |progress| {
            let has_reached = self.nodes.is_some_and(|most| progress.nodes >= most);
            is_spent.fetch_or(has_reached, Ordering::Relaxed);
        })
    }
}

/// The optimum lies between `bound` and `cost`.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Yardstick {
    pub(super) cost: f64,
    pub(super) bound: f64,
    pub(super) is_optimal: bool,
    pub(super) seconds: f64,
}

impl Yardstick {
    pub(super) fn job(
        key: String,
        allowance: Allowance,
        problem: impl Fn() -> Result<Problem> + Send + Sync + 'static,
    ) -> Job {
        Job::new(key, move || {
            let problem = problem()?;
            let (outcome, seconds) =
                cpu_timed(|| fl_solver::solve(&problem, &allowance.settings()));
            let outcome = outcome?;
            let (cost, bound) = (outcome.objective().zip(outcome.bound()))
                .context("the default engine has no plan or no bound: raise --time-limit")?;
            Ok(Self { cost, bound, is_optimal: outcome.status() == Status::Optimal, seconds })
        })
    }

    /// The optimum where it is proved, and otherwise the bound.
    pub(super) fn reference(&self) -> f64 {
        if self.is_optimal { self.cost } else { self.bound }
    }

    /// The most by which `cost` can exceed the optimum, as a share of it.
    pub(super) fn error(&self, cost: f64) -> f64 {
        cost / self.reference() - 1.0
    }

    /// Whether `cost` is within `share` of the optimum; `None` if the bound cannot tell.
    pub(super) fn is_within(&self, cost: f64, share: f64) -> Option<bool> {
        let is_surely_within = self.error(cost) <= share;
        (is_surely_within || cost / self.cost - 1.0 > share).then_some(is_surely_within)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_between_the_bound_and_the_plan_is_undecided() {
        let engine = Yardstick { cost: 105.0, bound: 100.0, is_optimal: false, seconds: 0.0 };
        let verdict = |cost| engine.is_within(cost, 0.1);
        assert_eq!([109.0, 112.0, 116.0].map(verdict), [Some(true), None, Some(false)]);
    }

    #[test]
    fn a_count_of_nodes_stops_the_engine_at_the_same_place() {
        let problem = cflp_5approx::generate(cflp_5approx::Kind::A, 150, 150, 0).unwrap();
        let run = || {
            let settings = Allowance::new(&Design::default(), 1).settings();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
            let outcome = pool.install(|| fl_solver::solve(&problem, &settings)).unwrap();
            (outcome.stopped_by(), outcome.objective(), outcome.bound())
        };
        let first = run();
        assert_eq!((first.0, first), (fl_core::StoppedBy::Interrupt, run()));
    }
}
