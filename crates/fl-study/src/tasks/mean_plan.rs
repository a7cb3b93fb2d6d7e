//! What the best plan for the mean demand would cost over the futures.

use std::time::Duration;

use fl_core::{MeanPlan, Outcome, SiteStatus, Status, Stop};

use crate::error::Error;
use crate::holding::schedule;
use crate::job::Job;
use crate::method::Method;
use crate::options::Task;

/// Flows that are proved within this share of the best give a price that can be stated.
const NEAR: f64 = 1e-3;

impl Job {
    /// The part of the time limit that the search must leave for it; `None` if it is not wanted.
    pub(super) fn time_for_mean_plan(&self) -> Option<Duration> {
        let is_wanted = self.problem.futures().len() > 1 && self.settings.task == Task::Solve;
        is_wanted.then(|| self.settings.search.time_limit() / 10)
    }

    /// Takes the outcome over the futures, and returns a better one if this plan turns out to be.
    pub(super) fn mean_plan(&self, outcome: Outcome) -> Result<(Outcome, Option<MeanPlan>), Error> {
        let is_worth_it = outcome.plan().is_some() && !self.session.is_interrupted();
        let Some(reserve) = self.time_for_mean_plan().filter(|_| is_worth_it) else {
            return Ok((outcome, None));
        };
        let job = Self { session: self.session.unobserved(), ..self.clone() };
        let stop = self.stop().within(reserve.max(self.started.elapsed()));
        let mean = self.problem.mean_future().build()?;
        let half = stop.within(stop.remaining().map_or(Duration::MAX, |left| left / 2));
        let planned = job.run(Method::Auto, &mean, None, half)?;
        let Some((plan, found)) = planned.plan().zip(planned.assessment()) else {
            let reason = planned.infeasibility().map(|_| "the mean demand has no plan".into());
            let unknown =
                MeanPlan { status: Status::Unknown, objective: None, reason, open: vec![] };
            return Ok((outcome, Some(unknown)));
        };

        let sites = schedule(&mean, plan);
        let suppliers = found.periods().iter().map(|period| self.with_free(&period.open_suppliers));
        let tried = job.try_over_futures(&sites, suppliers.collect(), stop)?;
        let ids = |open: &Vec<usize>| open.iter().map(|&it| mean.site_label(it).into()).collect();
        // Flows that time cut short would make the plan look worse than it is.
        let is_priced = tried.gap().is_some_and(|gap| gap <= self.settings.search.gap.max(NEAR));
        let mean_plan = MeanPlan {
            status: match (planned.status(), tried.status()) {
                (_, Status::Feasible) if !is_priced => Status::Unknown,
                (Status::Feasible, Status::Optimal) => Status::Feasible,
                (_, status) => status,
            },
            objective: tried.objective().filter(|_| is_priced),
            reason: tried.infeasibility().map(ToString::to_string),
            open: sites.iter().map(ids).collect(),
        };
        let sign = if self.problem.objective().is_maximised() { -1.0 } else { 1.0 };
        let is_better = outcome.status() != Status::Optimal
            && tried
                .objective()
                .zip(outcome.objective())
                .is_some_and(|(new, old)| sign * new < sign * old);
        let Some(plan) = tried.plan().filter(|_| is_better) else {
            return Ok((outcome, Some(mean_plan)));
        };
        // A list of the best plans stands as it was found, and then the caution is worth nothing yet.
        if !outcome.alternatives().is_empty() {
            return Ok((outcome, None));
        }
        let better =
            Outcome::solved(&self.problem, plan.clone(), outcome.bound(), outcome.stopped_by())?;
        Ok((better, Some(mean_plan)))
    }

    /// A supplier that costs nothing to keep is there for any future, though the mean needs none of it.
    fn with_free(&self, open: &[usize]) -> Vec<usize> {
        let suppliers = self.problem.suppliers().iter().enumerate();
        let kept = suppliers.filter(|(at, terms)| {
            open.contains(at)
                || (terms.fixed_cost() == 0.0 && terms.status() != SiteStatus::Forbidden)
        });
        kept.map(|(at, _)| at).collect()
    }

    fn try_over_futures(
        &self,
        sites: &[Vec<usize>],
        suppliers: Vec<Vec<usize>>,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let mut draft = self.problem.to_builder().fix_sites(sites.iter().cloned());
        if self.problem.suppliers().iter().any(|supplier| supplier.fixed_cost() != 0.0) {
            draft = draft.fix_suppliers(suppliers);
        }
        self.run(Method::Auto, &draft.build()?, None, stop)
    }
}
