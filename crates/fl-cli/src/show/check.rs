//! The account of a plan that the user brought.

use fl_core::{Account, Assessment, OPTIMAL_GAP, Outcome, Status};
use fl_study::Checked;

use super::placing::new_sites;
use super::summary::{row, sites, totals};
use super::text::{listed, number, printable, table};
use super::{access, horizon};

pub(crate) fn checked(checked: &Checked) -> String {
    match (checked.assessment(), checked.reason()) {
        (Some(assessment), _) => {
            let best = checked.best().map(|best| comparison(checked, assessment, best));
            verdict_on_plan(checked, assessment) + &best.unwrap_or_default()
        }
        (None, Some(reason)) => format!("Infeasible: {}\n", printable(&reason)),
        (None, None) => "Unknown: the search stopped before it had assigned the clients\n".into(),
    }
}

fn verdict_on_plan(checked: &Checked, assessment: &Assessment) -> String {
    const SHOWN: usize = 20;
    let (problem, violations) = (checked.problem(), assessment.violations());
    let mut headline = match violations.len() {
        0 => "Feasible: the plan keeps every rule\n".into(),
        1 => "Infeasible: the plan breaks a rule\n".into(),
        count => format!("Infeasible: the plan breaks {count} rules\n"),
    };
    for violation in violations.iter().take(SHOWN) {
        headline += &format!("  {}\n", printable(&violation.to_string()));
    }
    if violations.len() > SHOWN {
        headline += &format!("  and {} more, which --json lists\n", violations.len() - SHOWN);
    }
    let figures =
        table(&totals(problem, assessment)) + &access::paragraph(problem, checked.access());
    let account = Account { problem, plan: checked.plan(), assessment };
    [headline, figures + &horizon::paragraphs(account, None), sites(account)].join("\n")
}

/// How far a feasible plan is from the best one found.
fn comparison(checked: &Checked, own: &Assessment, best: &Outcome) -> String {
    let (problem, plan, own) = (checked.problem(), checked.plan(), own.objective());
    let is_proved = best.status() == Status::Optimal;
    let bound =
        table(best.bound().filter(|_| !is_proved).map(|bound| row("Bound", bound)).as_slice());
    let gain =
        |value: f64| if problem.objective().is_maximised() { value - own } else { own - value };
    let better = best.objective().filter(|&value| gain(value) > OPTIMAL_GAP * own.abs());
    let Some((value, other)) = better.zip(best.plan()) else {
        let verdict = if is_proved { "No plan is better" } else { "No better plan was found" };
        return format!("\n{verdict}.\n{bound}");
    };
    let which = if is_proved { "The best plan" } else { "The best plan found" };
    let mut text =
        format!("\n{which} comes to {}, better by {}", number(value), number(gain(value)));
    if own != 0.0 {
        text += &format!(" ({:.2}%)", 100.0 * gain(value) / own.abs());
    }
    text += ".\n";
    if let Some(placed) = checked.best_placed() {
        return text + &new_sites(placed) + &bound;
    }
    for period in 0..problem.period_count() {
        let [own, other] = [plan, other].map(|plan| plan.open_in(problem, period));
        let name = problem.periods().get(period).map(|it| printable(&it.title()));
        for (verb, with, without) in [("opens", other, own), ("closes", own, other)] {
            let changed =
                Vec::from_iter(with.iter().filter(|it| without.binary_search(it).is_err()));
            let ids = listed(changed.into_iter().map(|&site| problem.site_title(site)));
            text += &match (&name, verb) {
                _ if ids.is_empty() => continue,
                (None, _) => format!("It {verb} {ids}.\n"),
                (Some(name), "opens") => format!("In {name} it also has {ids}.\n"),
                (Some(name), _) => format!("In {name} it does without {ids}.\n"),
            };
        }
    }
    text + &bound
}
