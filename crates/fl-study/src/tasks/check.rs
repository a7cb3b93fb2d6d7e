//! Prices a plan that the user brings, and compares it with the best.

use fl_core::{
    Access, Assessment, Infeasibility, Outcome, PeriodAssessment, Plan, Problem, Status, Stop,
    Violation,
};
use fl_io::{GivenPlan, Note};
use serde_json::{Value, json};

use super::completion::beyond_supply;
use super::json::{add_horizon, add_sizes_and_suppliers, brief_of, open_ids};
use super::solve::Solved;
use crate::error::Error;
use crate::job::Job;

/// What a check found.
#[derive(Clone)]
pub struct Checked {
    pub(crate) job: Job,
    plan: Plan,
    verdict: Verdict,
    best: Option<Solved>,
}

#[derive(Clone)]
enum Verdict {
    Priced(Box<Assessment>, Box<Access>),
    /// The plan is a list of sites, and this search found no assignments for them.
    Unassigned(Box<Outcome>),
}

impl Job {
    /// Checks the plan of the option `plan`. A list of sites gets its best assignments first.
    ///
    /// # Errors
    /// If there is no plan, it cannot be read, or the method cannot take the problem.
    pub fn check(mut self) -> Result<Checked, Error> {
        let path = self.settings.plan.plan.clone().ok_or(Error::usage("give --plan"))?;
        let given = self.read_plan(&path)?;
        self.price(&given)
    }

    pub(crate) fn price(mut self, given: &GivenPlan) -> Result<Checked, Error> {
        let stop = self.stop();
        let is_compared = !self.settings.plan.no_compare;
        let mut plan = given.plan().clone();
        if !given.has_assignments() {
            let share = self.settings.search.time_limit() / if is_compared { 2 } else { 1 };
            let completion = self.assign(&plan, given.sites_without_size(), stop.within(share))?;
            if completion.status() == Status::Feasible {
                let text = "the search stopped early, so these sites may serve at less cost";
                self.add_notes([Note::warning(text.into())]);
            }
            let Some(completed) = completion.plan() else {
                let verdict = Verdict::Unassigned(Box::new(completion));
                return Ok(Checked { job: self, plan, verdict, best: None });
            };
            plan = completed.clone();
        } else if let Some(part) = beyond_supply(&self.problem).filter(|_| !given.has_shipments()) {
            return Err(Error::Usage(format!(
                "{}: with {part}, assignments are not a whole plan; give a plan.json for this \
                 demand, or only the open sites",
                given.file().display()
            )));
        } else if !given.has_shipments() && !self.problem.suppliers().is_empty() {
            let status;
            (plan, status) = self.supply(&plan, stop.clone())?;
            let text = match status {
                Status::Optimal => "the plan has no shipments, so it is given the cheapest",
                Status::Infeasible => {
                    "the plan has no shipments, and none could bring its sites their loads"
                }
                _ => "the plan has no shipments, and the search for the cheapest stopped early",
            };
            let note = if status == Status::Optimal { Note::remark } else { Note::warning };
            self.add_notes([note(text.into())]);
        }
        let assessment = fl_core::check(&self.problem, &plan);
        if given.may_omit_idle_sites() && lacks_sites(&self.problem, &assessment) {
            let name = given.file().display();
            self.add_notes([Note::warning(format!(
                "{name}: assignments leave out any open site that serves nobody; if the plan has \
                 one, give its plan.json, or add a row with that site and no client"
            ))]);
        }
        let is_compared = assessment.is_feasible() && is_compared;
        let best = is_compared.then(|| self.clone().improve_on(&plan, &stop)).transpose()?;
        let verdict = Verdict::Priced(assessment.into(), self.access(&plan).into());
        Ok(Checked { job: self, plan, verdict, best })
    }

    /// A short search for the best plan. New sites are as many as `plan` has, unless the options
    /// say otherwise.
    fn improve_on(mut self, plan: &Plan, stop: &Stop) -> Result<Solved, Error> {
        let search = &self.settings.search;
        let (method, stop) = (search.method, stop.within(search.time_for_extras()));
        let (outcome, method) = if self.settings.placing.is_asked() {
            self.placing.start = self.chosen_points(plan);
            self.place(self.placing.start.len(), stop)?
        } else {
            let start = self.start.as_ref().unwrap_or(plan).clone();
            (self.run_for_answer(method, Some(start), stop)?, method)
        };
        Ok(self.answered(outcome, &method.name()))
    }
}

/// Whether `plan` breaks a rule that a site could keep by merely being open, or closes a site.
fn lacks_sites(problem: &Problem, found: &Assessment) -> bool {
    let is_lacking = |fault: &Violation, open: &[usize]| match (fault.site(), fault.client()) {
        (Some(site), None) => !open.contains(&site),
        (None, Some(_)) => problem.sites_in_reach() > 1,
        _ => false,
    };
    found.periods().iter().enumerate().any(|(period, PeriodAssessment { open, closed, .. })| {
        let open_among =
            |sites: &[usize]| sites.iter().filter(|it| open.binary_search(it).is_ok()).count();
        open.len() < problem.min_open_in(period)
            || (period > 0 && !closed.is_empty())
            || problem.groups().iter().any(|group| open_among(group.sites()) < group.min_open())
            || found.violations().iter().any(|fault| is_lacking(fault, open))
    })
}

impl Checked {
    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.job.problem
    }

    /// The plan, with the assignments found for it if it had none.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Feasible or infeasible; unknown if time ran out while assigning a list of sites.
    pub fn status(&self) -> Status {
        match &self.verdict {
            Verdict::Priced(found, _) if found.is_feasible() => Status::Feasible,
            Verdict::Priced(..) => Status::Infeasible,
            Verdict::Unassigned(outcome) => outcome.status(),
        }
    }

    /// The plan's cost and the rules that it breaks, unless no assignments were found for it.
    pub fn assessment(&self) -> Option<&Assessment> {
        match &self.verdict {
            Verdict::Priced(assessment, _) => Some(assessment),
            Verdict::Unassigned(_) => None,
        }
    }

    /// How far everyone is from a site, unless no assignments were found.
    pub fn access(&self) -> Option<&Access> {
        let Verdict::Priced(_, access) = &self.verdict else { return None };
        Some(access)
    }

    /// The search that found no assignments for a list of sites.
    pub(crate) fn unassigned(&self) -> Option<Outcome> {
        let Verdict::Unassigned(outcome) = &self.verdict else { return None };
        Some(match outcome.infeasibility().zip(self.reason()) {
            Some((cause, words)) => {
                let reason = Infeasibility::new(words).with_sites(cause.sites().into());
                Outcome::infeasible(reason.with_clients(cause.clients().into()))
            }
            None => Outcome::unknown(None, outcome.stopped_by()),
        })
    }

    /// Why the listed sites cannot serve the clients, if that was proved.
    pub fn reason(&self) -> Option<String> {
        let Verdict::Unassigned(outcome) = &self.verdict else { return None };
        outcome.infeasibility().map(|reason| format!("with these sites, {reason}"))
    }

    /// The search for a better plan, if there was one.
    pub fn best(&self) -> Option<&Outcome> {
        self.best.as_ref().map(Solved::outcome)
    }

    /// That search's whole answer, if it placed sites anywhere. Its problem is then its own.
    pub fn best_placed(&self) -> Option<&Solved> {
        self.best.as_ref().filter(|_| self.job.settings.placing.is_asked())
    }

    /// All of this as JSON.
    pub fn to_json(&self) -> Value {
        let (problem, found) = (self.problem(), self.assessment());
        let broken = found.into_iter().flat_map(|found| fl_io::violations_json(problem, found));
        let unassigned =
            self.reason().map(|reason| json!({ "message": reason, "site": null, "client": null }));
        let mut fields = json!({
            "format": 1,
            "status": self.status().name(),
            "objective": found.map(Assessment::objective),
            "costs": found.map(fl_io::costs_json),
            "access": self.access().map(fl_io::access_json),
            "warnings": self.job.warnings(),
            "open": open_ids(problem, &self.plan),
            "violations": broken.chain(unassigned).collect::<Value>(),
            "best": self.best.as_ref().map(brief_of),
        });
        add_sizes_and_suppliers(problem, &self.plan, &mut fields);
        add_horizon(problem, found, &mut fields);
        fields
    }
}
