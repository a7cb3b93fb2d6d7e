//! One scenario: solved, or priced if it brings its own plan.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fl_core::{Access, Infeasibility, Outcome, Plan, Problem, Status, StoppedBy, Violation};
use fl_io::GivenPlan;
use fl_report::findings::{Difference, Priced};

use crate::compare::difference;
use crate::error::Error;
use crate::job::Job;
use crate::options::{Kind, Options, Task, Value};
use crate::session::Session;
use crate::tasks::{Checked, Solved};

/// What stands for the method where the plan was the user's.
const GIVEN: &str = "given";

/// A scenario's answer.
#[derive(Clone)]
pub struct Scenario {
    pub(crate) name: String,
    /// What sets it apart from the others.
    pub(crate) own: Options,
    pub(crate) solved: Arc<Solved>,
}

/// A scenario that has been read.
#[derive(Clone)]
pub(crate) struct Prepared {
    pub(crate) name: String,
    pub(crate) own: Options,
    pub(crate) job: Job,
    given: Option<GivenPlan>,
    reading: Duration,
}

impl Session {
    /// Solves one scenario from all of its options, or prices it if they include `plan`.
    ///
    /// # Errors
    /// As [`prepare`](Self::prepare) and [`Job::solve`], naming the scenario.
    pub fn run_scenario(&self, name: &str, options: &Options) -> Result<Scenario, Error> {
        let prepared = Prepared::new(self, name, options, &Options::default());
        prepared.and_then(Prepared::solve).map_err(|error| error.in_scenario(name))
    }
}

impl Prepared {
    pub(crate) fn new(
        session: &Session,
        name: &str,
        shared: &Options,
        own: &Options,
    ) -> Result<Self, Error> {
        let options = shared.overlaid(own).without("no-compare");
        let task = if options.get("plan").is_some() { Task::Check } else { Task::Solve };
        let mut job = session.prepare(task, &options)?;
        job.settings.plan.no_compare = true;
        let given = job.settings.plan.plan.clone().map(|path| job.read_plan(&path)).transpose()?;
        let reading = job.started.elapsed();
        Ok(Self { name: name.into(), own: own.clone(), job, given, reading })
    }

    /// The time limit counts this scenario's reading, but not its wait for the others.
    pub(crate) fn solve(mut self) -> Result<Scenario, Error> {
        self.job.started = Instant::now().checked_sub(self.reading).unwrap_or(self.job.started);
        let Some(given) = &self.given else {
            return Ok(self.answered(self.job.clone().solve()?));
        };
        let checked = self.job.clone().price(given)?;
        Ok(checked.into_scenario(&self.name)?.with_own_options(self.own))
    }

    pub(crate) fn is_given(&self) -> bool {
        self.given.is_some()
    }

    /// The scenario while its search goes on. A plan that fails the checker counts as none.
    pub(crate) fn so_far(&self, plan: Option<Plan>) -> Scenario {
        let checked =
            |plan| Outcome::solved(&self.job.problem, plan, None, StoppedBy::Interrupt).ok();
        let outcome =
            plan.and_then(checked).unwrap_or(Outcome::unknown(None, StoppedBy::Interrupt));
        self.answered(self.job.clone().answered(outcome, &self.job.settings.search.method.name()))
    }

    fn answered(&self, solved: Solved) -> Scenario {
        Scenario::new(&self.name, solved).with_own_options(self.own.clone())
    }
}

impl Checked {
    fn into_scenario(self, name: &str) -> Result<Scenario, Error> {
        let mut solved = self.job.clone().answered(outcome_of(&self)?, GIVEN);
        let is_rejected = self.assessment().is_some_and(|found| !found.is_feasible());
        solved.rejected = is_rejected.then(|| self.into());
        Ok(Scenario::new(name, solved))
    }

    /// As [`Solved::save`], for the plan that was given. It may break rules.
    ///
    /// # Errors
    /// If a file cannot be written, or would replace an input. Then none is written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        self.clone().into_scenario("")?.solved.save(folder)
    }
}

fn outcome_of(checked: &Checked) -> Result<Outcome, Error> {
    let Some(found) = checked.assessment() else {
        return Ok(checked.unassigned().expect("a plan is priced or unassigned"));
    };
    let [first, rest @ ..] = found.violations() else {
        let (problem, plan) = (checked.problem(), checked.plan().clone());
        return Ok(Outcome::solved(problem, plan, None, StoppedBy::LocalOptimum)?);
    };
    let rules = if rest.is_empty() { "a rule".into() } else { format!("{} rules", rest.len() + 1) };
    let at_fault = |of: fn(&Violation) -> Option<usize>| {
        let mut positions: Vec<_> = found.violations().iter().filter_map(of).collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    };
    let reason = Infeasibility::new(format!("the given plan breaks {rules}: {first}"));
    let reason = reason.with_sites(at_fault(Violation::site));
    Ok(Outcome::infeasible(reason.with_clients(at_fault(Violation::client))))
}

impl Scenario {
    /// Names an answer that was found elsewhere, for [`Session::compare`].
    pub fn new(name: impl Into<String>, solved: Solved) -> Self {
        Self { name: name.into(), own: Options::default(), solved: solved.into() }
    }

    /// Gives the options that set it apart, which a comparison lists as its conditions.
    #[must_use]
    pub fn with_own_options(self, own: Options) -> Self {
        Self { own, ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its answer. A given plan that keeps every rule is `feasible`, by the method `given`.
    pub fn solved(&self) -> &Solved {
        &self.solved
    }

    /// What is known.
    pub fn status(&self) -> Status {
        self.solved.outcome().status()
    }

    /// Its plan and price, even where that is a given plan that breaks a rule.
    #[doc(hidden)]
    pub fn priced(&self) -> Option<Priced<'_>> {
        let priced = Priced::of(self.problem(), self.solved.outcome()).or(self.solved.rejected());
        Some(Priced { placed: self.solved.new_sites().len(), ..priced? })
    }

    /// How far everyone is from a site, under that plan.
    pub fn access(&self) -> Option<&Access> {
        self.solved.access()
    }

    /// What it changes from `baseline`, if both have a plan.
    pub(crate) fn difference_from(&self, baseline: &Self) -> Option<Difference> {
        Some(difference(baseline.priced()?, self.priced()?))
    }

    pub(crate) fn problem(&self) -> &Problem {
        self.solved.problem()
    }

    pub(crate) fn is_given(&self) -> bool {
        self.solved.job.settings.plan.plan.is_some()
    }

    /// The scenario as a page shows it.
    pub(crate) fn shown(&self) -> fl_report::Scenario<'_> {
        fl_report::Scenario {
            name: &self.name,
            report: self.solved.as_report(),
            conditions: described(&self.own),
            priced: self.priced(),
            is_given: self.is_given(),
        }
    }
}

/// Options in a few words each, without the folders of their files.
pub(crate) fn described(options: &Options) -> Vec<String> {
    let described = options.iter().map(|(option, value)| {
        let short = |item| match option.kind() {
            Kind::Path => Path::new(item).file_name().unwrap_or(item).to_string_lossy(),
            _ => std::ffi::OsStr::to_string_lossy(item),
        };
        let items: Vec<_> = value.items().iter().map(|item| short(item.as_os_str())).collect();
        match value {
            Value::On => option.name().into(),
            _ if items.is_empty() => format!("no {}", option.name()),
            _ => format!(
                "{} {}",
                option.name(),
                items.join(",").replace(", ", ",").replace(',', ", ")
            ),
        }
    });
    described.collect()
}
