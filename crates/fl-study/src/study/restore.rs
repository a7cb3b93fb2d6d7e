//! An answer made whole again from its JSON, as when it was found in another process.

use std::path::Path;

use fl_core::{Infeasibility, MeanPlan, OPTIMAL_GAP, Outcome, Problem, Status, StoppedBy};
use fl_io::Frame;

use super::Scenario;
use crate::error::Error;
use crate::options::{Options, Task};
use crate::session::Session;

/// What messages call the JSON.
const STATED: &str = "the answer";

#[derive(serde::Deserialize)]
struct Stated {
    stopped_by: String,
    method: String,
    reason: Option<String>,
    objective: Option<f64>,
    bound: Option<f64>,
    seconds: f64,
    mean_plan: Option<StatedMeanPlan>,
    #[serde(default)]
    alternatives: Vec<StatedAlternative>,
}

#[derive(serde::Deserialize)]
struct StatedAlternative {
    objective: f64,
    open: Vec<String>,
    #[serde(default)]
    sizes: Vec<Option<String>>,
}

impl StatedAlternative {
    fn in_problem(&self, problem: &Problem) -> (f64, Vec<usize>) {
        let is_open = |&site: &usize| {
            let at = self.open.iter().position(|id| *id == problem.site_id(site));
            at.is_some_and(|at| {
                self.sizes.get(at).is_none_or(|it| it.as_deref() == problem.size(site))
            })
        };
        (self.objective, (0..problem.site_count()).filter(is_open).collect())
    }
}

#[derive(serde::Deserialize)]
struct StatedMeanPlan {
    status: String,
    objective: Option<f64>,
    reason: Option<String>,
    open: Vec<Vec<String>>,
}

impl From<StatedMeanPlan> for MeanPlan {
    fn from(StatedMeanPlan { status, objective, reason, open }: StatedMeanPlan) -> Self {
        let mut known = [Status::Optimal, Status::Feasible, Status::Infeasible].into_iter();
        let status = known.find(|it| it.name() == status).unwrap_or(Status::Unknown);
        Self { status, objective, reason, open }
    }
}

impl Session {
    /// The scenario whose answer is `json`, without a search. The plan is checked again, but its
    /// bound is taken on trust, so `options` and their files must be those that it was found from.
    ///
    /// # Errors
    /// As [`prepare`](Self::prepare), or if the plan is not feasible at the stated objective.
    pub fn restore(&self, name: &str, options: &Options, json: &str) -> Result<Scenario, Error> {
        if options.get("plan").is_some() {
            return self.run_scenario(name, options);
        }
        let stated: Stated = serde_json::from_str(json)
            .map_err(|cause| Error::Usage(format!("{STATED} cannot be read: {cause}")))?;
        let session = self.clone().with_frame(STATED, Frame::json(json));
        let mut job = session.prepare(Task::Solve, options)?;
        let outcome = match (stated.objective, &stated.reason) {
            (Some(objective), _) => {
                let plan = job.read_plan(Path::new(STATED))?.plan().clone();
                let is_same = |found: f64| (found - objective).abs() <= OPTIMAL_GAP * found.abs();
                Outcome::solved(&job.problem, plan, stated.bound, stated.stopped_by())
                    .ok()
                    .filter(|outcome| outcome.objective().is_some_and(is_same))
                    .ok_or_else(|| Error::Usage(format!("{STATED} is to another problem")))?
            }
            (None, Some(reason)) => Outcome::infeasible(Infeasibility::new(reason)),
            (None, None) => Outcome::unknown(stated.bound, stated.stopped_by()),
        };
        let list = stated.alternatives.iter().map(|it| it.in_problem(&job.problem)).collect();
        let outcome = outcome.with_stated_alternatives(list, stated.stopped_by());
        let mut solved = job.answered(outcome, &stated.method);
        (solved.seconds, solved.mean_plan) = (stated.seconds, stated.mean_plan.map(Into::into));
        Ok(Scenario::new(name, solved))
    }
}

impl Stated {
    fn stopped_by(&self) -> StoppedBy {
        [StoppedBy::Proof, StoppedBy::Gap, StoppedBy::Time, StoppedBy::Interrupt]
            .into_iter()
            .find(|ending| ending.name() == self.stopped_by)
            .unwrap_or(StoppedBy::LocalOptimum)
    }
}
