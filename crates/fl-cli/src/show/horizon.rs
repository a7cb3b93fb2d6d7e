//! What a plan does from period to period, and what it comes to in each future.

use fl_core::{Account, MeanPlan, OPTIMAL_GAP, Problem, Status};
use fl_study::objective_label;

use super::text::{listed, number, printable, share, table};

/// Longer lists belong in the files of `--out`.
const MOST_PERIODS: usize = 40;
const MOST_FUTURES: usize = 12;

/// Each after an empty line. A plain problem has none.
pub(super) fn paragraphs(account: Account, mean_plan: Option<&MeanPlan>) -> String {
    let mean_plan = mean_plan.map(|it| of_mean_plan(account, it)).unwrap_or_default();
    let parts = [periods(account) + &changes(account), futures(account) + &mean_plan];
    parts.iter().filter(|part| !part.is_empty()).map(|part| format!("\n{part}")).collect()
}

/// As in " in 2031", where there are periods.
pub(super) fn at_the_end(problem: &Problem) -> String {
    problem.periods().last().map(|it| format!(" in {}", printable(&it.title()))).unwrap_or_default()
}

fn periods(account @ Account { problem, assessment, .. }: Account) -> String {
    if problem.periods().is_empty() {
        return String::new();
    }
    let is_weighted = problem.periods().iter().any(|period| period.weight() != 1.0);
    let is_short = assessment.slices().iter().any(|slice| !slice.unserved().is_empty());
    let mut header = vec!["Period", "Open", objective_label(problem)];
    header.extend(is_weighted.then_some("Weight").into_iter().chain(is_short.then_some("Served")));
    let mut rows = vec![Vec::from_iter(header.into_iter().map(String::from))];
    for (at, (period, chosen)) in
        problem.periods().iter().zip(assessment.periods()).enumerate().take(MOST_PERIODS)
    {
        let mut row =
            vec![period.name().into(), number(chosen.open.len() as f64), number(chosen.objective)];
        row.extend(is_weighted.then(|| number(period.weight())));
        let usage = is_short.then(|| account.usage_in(at)).filter(|usage| usage.demand > 0.0);
        row.extend(usage.map(|usage| share(usage.served / usage.demand)));
        rows.push(row);
    }
    table(&rows) + &rest(problem.period_count(), MOST_PERIODS)
}

fn changes(account @ Account { problem, assessment, .. }: Account) -> String {
    if problem.periods().is_empty() && !problem.has_current_sites() {
        return String::new();
    }
    let line = |(period, chosen): (usize, &fl_core::PeriodAssessment)| {
        let kinds = [
            ("open", &chosen.opened),
            ("close", &chosen.closed),
            ("resize to", &account.resized(period)),
        ];
        let clauses = kinds.into_iter().filter(|kind| !kind.1.is_empty()).map(|(verb, sites)| {
            format!("{verb} {}", listed(sites.iter().map(|&site| problem.site_title(site))))
        });
        let clauses = Some(Vec::from_iter(clauses).join("; ")).filter(|it| !it.is_empty())?;
        let name = problem.periods().get(period).map(|it| format!("In {}", printable(&it.title())));
        Some(format!("{}: {clauses}\n", name.unwrap_or("From today".into())))
    };
    assessment.periods().iter().enumerate().take(MOST_PERIODS).filter_map(line).collect()
}

fn futures(Account { problem, assessment, .. }: Account) -> String {
    let objectives = assessment.future_objectives();
    let mut shown = Vec::from_iter(0..problem.futures().len());
    let mut text = String::new();
    if shown.len() > MOST_FUTURES {
        text = format!("The least, the middle and the greatest of {} futures:\n", shown.len());
        shown.sort_by(|&a, &b| objectives[a].total_cmp(&objectives[b]));
        shown = vec![shown[0], shown[shown.len() / 2], shown[shown.len() - 1]];
    }
    let row = |&at: &usize| {
        vec![
            problem.futures()[at].name().into(),
            number(problem.probability(at)),
            number(objectives[at]),
        ]
    };
    let header = ["Future", "Probability", objective_label(problem)].map(String::from).to_vec();
    let rows = Vec::from_iter([header].into_iter().chain(shown.iter().map(row)));
    if shown.is_empty() { text } else { text + &table(&rows) }
}

fn of_mean_plan(Account { assessment, .. }: Account, mean_plan: &MeanPlan) -> String {
    let which =
        if mean_plan.status == Status::Feasible { "The best plan found" } else { "The best plan" };
    let own = assessment.objective();
    match (mean_plan.objective, &mean_plan.reason) {
        (Some(value), _) if (value - own).abs() <= OPTIMAL_GAP * own.abs() => {
            format!("{which} for the mean demand does as well over these futures.\n")
        }
        (Some(value), _) => format!(
            "{which} for the mean demand comes to {} over these futures, which is worse by {}.\n",
            number(value),
            number((value - own).abs())
        ),
        (None, Some(reason)) if mean_plan.status == Status::Infeasible => {
            format!("A plan made for the mean demand would fail: {}\n", printable(reason))
        }
        (None, Some(_)) => "The mean demand has no plan to compare with.\n".into(),
        (None, None) => "The plan for the mean demand was not worked out in time.\n".into(),
    }
}

fn rest(count: usize, shown: usize) -> String {
    if count > shown { format!("and {} more\n", count - shown) } else { String::new() }
}
