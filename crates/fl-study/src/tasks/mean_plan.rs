//! What the best plan for the mean demand would cost over the futures.

use std::time::Duration;

use fl_core::{MeanPlan, Outcome, SiteStatus, Status, Stop};

use crate::error::Error;
use crate::holding::schedule;
use crate::job::Job;
use crate::method::Method;
use crate::options::Task;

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
        let mean_plan = MeanPlan {
            status: match (planned.status(), tried.status()) {
                (Status::Feasible, Status::Optimal) => Status::Feasible,
                (_, status) => status,
            },
            objective: tried.objective(),
            reason: tried.infeasibility().map(ToString::to_string),
            open: sites.iter().map(ids).collect(),
        };
        Ok((self.better_of(outcome, &tried)?, Some(mean_plan)))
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

    fn better_of(&self, outcome: Outcome, tried: &Outcome) -> Result<Outcome, Error> {
        let sign = if self.problem.objective().is_maximised() { -1.0 } else { 1.0 };
        let is_better = tried
            .objective()
            .zip(outcome.objective())
            .is_some_and(|(new, old)| sign * new < sign * old);
        // A list of the best plans stands as it was found.
        let is_settled = outcome.status() == Status::Optimal || !outcome.alternatives().is_empty();
        let Some(plan) = tried.plan().filter(|_| is_better && !is_settled) else {
            return Ok(outcome);
        };
        Ok(Outcome::solved(&self.problem, plan.clone(), outcome.bound(), outcome.stopped_by())?)
    }
}
