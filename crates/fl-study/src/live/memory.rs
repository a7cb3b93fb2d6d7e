//! The answers that the worker has found, so that it solves nothing twice.

use fl_core::{Plan, StoppedBy};

use crate::compare::Sites;
use crate::options::Options;
use crate::study::{Prepared, Scenario, Study};

/// Beside those of the study, this many answers are remembered, which makes undo immediate.
const MOST_REMEMBERED: usize = 12;

#[derive(Default)]
pub(super) struct Memory {
    /// Answers whose search was not cancelled, the latest last.
    finished: Vec<Scenario>,
    /// The baseline's best plan so far, if its search was cancelled.
    unfinished_baseline: Option<Scenario>,
    /// What the next search starts from.
    last_with_plan: Option<Scenario>,
}

impl Memory {
    pub(super) fn answer(&self, name: &str, own: &Options) -> Option<Scenario> {
        let found = self.finished.iter().find(|scenario| scenario.own == *own)?;
        Some(Scenario { name: name.into(), ..found.clone() })
    }

    pub(super) fn remember(&mut self, scenario: &Scenario, study: &Study, was_cancelled: bool) {
        if was_cancelled && scenario.solved.outcome().stopped_by() != StoppedBy::Proof {
            if scenario.own == study.scenarios[0].1 && scenario.priced().is_some() {
                self.unfinished_baseline = Some(scenario.clone());
            }
            return;
        }
        self.finished.push(scenario.clone());
        let is_loose = |old: &Scenario| !study.scenarios.iter().any(|kept| kept.1 == old.own);
        if self.finished.iter().filter(|old| is_loose(old)).count() > MOST_REMEMBERED
            && let Some(oldest) = self.finished.iter().position(is_loose)
        {
            self.finished.remove(oldest);
        }
    }

    pub(super) fn baseline(&self, study: &Study) -> Option<Scenario> {
        let (name, own) = &study.scenarios[0];
        let so_far = || Some(Scenario { name: name.clone(), ..self.unfinished_baseline.clone()? });
        self.answer(name, own).or_else(so_far)
    }

    pub(super) fn start_from(&mut self, scenario: &Scenario) {
        if scenario.priced().is_some() {
            self.last_with_plan = Some(scenario.clone());
        }
    }

    /// The last plan, in the terms of `next`. Where the sites, clients or slices differ, its sites alone.
    pub(super) fn start_for(&self, next: &Prepared) -> Option<Plan> {
        let (last, problem) = (self.last_with_plan.as_ref()?.priced()?, &next.job.problem);
        let there = Sites::of(last).counterparts(Sites::of_job(&next.job));
        let sites = |period: usize| {
            let open = last.plan.open_in(last.problem, period.min(last.problem.period_count() - 1));
            open.iter().filter_map(|&site| there[site]).collect()
        };
        let is_kept = |plan: &Plan| plan.open().iter().all(|&site| there[site] == Some(site));
        let fits = last.plan.slices().iter().all(is_kept)
            && last.problem.client_count() == problem.client_count()
            && last.problem.slices().eq(problem.slices());
        Some(if fits { last.plan.clone() } else { Plan::of_sites(problem, sites) })
    }
}
