//! What was found and how good it is, in plain words that claim no more than was proved.

use fl_core::{Account, Objective, Outcome, Problem, Status, StoppedBy};
use serde::Serialize;

use super::rules::distinct_sites;
use super::terms::{at_the_end, counts_sites};
use super::{Report, Terms};
use crate::text::{counted, number, percent, rounded_up, whole};

#[derive(Serialize)]
pub(super) struct Verdict {
    goal: &'static str,
    status: &'static str,
    headline: String,
    finding: String,
    detail: String,
}

impl Verdict {
    pub(super) fn new(&Report { problem, outcome, method, new_sites, .. }: &Report) -> Self {
        let limit = outcome.bound().map(|bound| limit(problem, bound));
        let ending = ending(outcome.stopped_by());
        let (headline, finding, detail) =
            match (Account::of(problem, outcome), outcome.infeasibility()) {
                (Some(answer), _) => {
                    let (finding, detail) = quality(problem, outcome, answer, limit);
                    (headline(answer, new_sites), finding, detail)
                }
                (None, Some(reason)) => (
                    "No plan can meet all the rules".into(),
                    "This is proved:".into(),
                    format!("{}.", reason.to_string().trim_end_matches('.')),
                ),
                (None, None) => (
                    "No plan was found".into(),
                    "One may still exist.".into(),
                    format!("{ending} {}", limit.unwrap_or_default()),
                ),
            };
        let (goal, status) = (Terms::of(problem).goal, outcome.status().name());
        Self { goal, status, headline, finding, detail }.by(method)
    }

    /// The method `given` stands for a plan that the user brought, so no search is spoken of.
    fn by(self, method: &str) -> Self {
        match (method, self.status) {
            ("given", "feasible") => {
                Self { detail: "It was priced as given, and not optimised.".into(), ..self }
            }
            ("given", "infeasible") => {
                Self { headline: "The given plan does not meet the rules".into(), ..self }
            }
            _ => self,
        }
    }

    /// For a search that is still going on.
    pub(super) fn so_far(self) -> Self {
        let (headline, finding) = match self.status {
            "unknown" => ("Looking for a plan…".into(), "There is none yet."),
            _ => (self.headline, "This is the best plan so far."),
        };
        Self { headline, finding: finding.into(), detail: "The search goes on.".into(), ..self }
    }
}

fn headline(Account { problem, plan, assessment }: Account, new_sites: Option<usize>) -> String {
    let count = if plan.open().is_empty() { "none".into() } else { whole(plan.open().len()) };
    let open = match new_sites.map(|new| (new, plan.open().len().saturating_sub(new))) {
        Some((new, 0)) => format!("Open {}", counted(new, "new site")),
        Some((new, old)) => {
            format!("Add {} to {}", counted(new, "new site"), counted(old, "other"))
        }
        None => format!("Open {count} of {}", counted(distinct_sites(problem), "site")),
    };
    let value = Terms::of(problem).amount(assessment.objective());
    let (open, weight) = (open + &at_the_end(problem), assessment.weight());
    let a = if problem.future_count() > 1 { "an expected" } else { "a" };
    let over = match problem.period_count() {
        1 => String::new(),
        count => format!(" over {count} periods"),
    };
    match problem.objective() {
        Objective::Profit => format!("{open}, for {a} profit of {value}{over}"),
        Objective::Backup => {
            format!("{open}, so that {value} of {} have two in reach", number(weight))
        }
        Objective::Dispersion => format!("{open}, all at least {value} apart"),
        Objective::MarketShare => format!("{open} to capture {value} of {}", number(weight)),
        Objective::Coverage if weight > 0.0 => {
            let share = percent(assessment.objective() / weight);
            format!("{open} to cover {value} of {} ({share}){over}", number(weight))
        }
        Objective::Coverage => format!("{open} to cover {value}"),
        Objective::FewestSites => format!("{open} to serve everyone"),
        Objective::Center => format!("{open} to serve everyone within {value}"),
        _ => format!("{open}, at {a} total cost of {value}{over}"),
    }
}

fn quality(
    problem: &Problem,
    outcome: &Outcome,
    answer: Account,
    limit: Option<String>,
) -> (String, String) {
    let ending = ending(outcome.stopped_by());
    match outcome.bound().zip(limit) {
        _ if outcome.status() == Status::Optimal => {
            let proof = match outcome.gap() {
                Some(0.0) => "This is proved",
                _ => "This is proved to one part in a million",
            };
            let finding = match problem.objective() {
                Objective::Profit => "No plan earns more.",
                Objective::Coverage => "No plan covers more.",
                Objective::Backup => "No plan gives more a second site.",
                Objective::Dispersion => "No plan keeps its sites farther apart.",
                Objective::MarketShare => "No plan captures more.",
                Objective::FewestSites => "No plan needs fewer sites.",
                Objective::Center => "No plan has a shorter worst distance.",
                _ => "No plan is cheaper.",
            };
            (finding.into(), format!("{proof}, and the plan has been checked against every rule."))
        }
        Some((bound, limit)) => {
            (shortfall(problem, answer.assessment.objective(), bound), format!("{limit} {ending}"))
        }
        None => (
            "This plan meets every rule, but a better one may exist.".into(),
            format!("Nothing is proved about how far it is from the best. {ending}"),
        ),
    }
}

/// "At most 0.3% above the best possible." The percentage is of the best, so of the bound.
fn shortfall(problem: &Problem, objective: f64, bound: f64) -> String {
    let room = (objective - bound).abs();
    let size = match problem.objective() {
        _ if counts_sites(problem) => counted((room + 1e-6) as usize, "site"),
        _ if bound > 0.0 && objective > 0.0 => {
            format!("{}%", number(rounded_up(100.0 * room / bound)))
        }
        _ => Terms::of(problem).amount(rounded_up(room)),
    };
    let side = if problem.objective().is_maximised() { "below" } else { "above" };
    format!("At most {size} {side} the best possible.")
}

fn limit(problem: &Problem, bound: f64) -> String {
    let value = Terms::of(problem).amount(bound);
    match problem.objective() {
        Objective::Profit => format!("No plan can earn more than {value}."),
        Objective::Backup => format!("No plan can give more than {value} a second site."),
        Objective::Dispersion => format!("No plan can keep its sites more than {value} apart."),
        Objective::MarketShare => format!("No plan can capture more than {value}."),
        Objective::Coverage => format!("No plan can cover more than {value}."),
        Objective::FewestSites if !counts_sites(problem) => {
            format!("No plan's sites come to less than {value} over the periods.")
        }
        Objective::FewestSites => {
            format!(
                "Every plan needs at least {}.",
                counted((bound - 1e-6).ceil() as usize, "site")
            )
        }
        Objective::Center => format!("No plan can have a worst distance below {value}."),
        _ => format!("No plan can cost less than {value}."),
    }
}

fn ending(stopped_by: StoppedBy) -> &'static str {
    match stopped_by {
        StoppedBy::Gap => "The search stopped at the gap that was asked for.",
        StoppedBy::Time => "The search ran out of time.",
        StoppedBy::Interrupt => "The search was interrupted.",
        _ => "The method had nothing left to try.",
    }
}
