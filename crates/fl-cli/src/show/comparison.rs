//! A study's scenarios, a row to each.

use fl_core::{Problem, Status};
use fl_study::findings::Difference;
use fl_study::{Comparison, Scenario, objective_label};

use super::access;
use super::text::{listed, number, percent, printable, table};

pub(crate) fn comparison(comparison: &Comparison) -> String {
    let (scenarios, differences) = (comparison.scenarios(), comparison.differences());
    let mut paragraphs = Vec::new();
    if let Some(baseline) = scenarios.first() {
        let rows = scenarios.iter().zip(&differences);
        let remarks =
            rows.filter_map(|(scenario, found)| remark(scenario, baseline, found.as_ref()));
        paragraphs =
            vec![overview(comparison, &differences), remarks.collect(), findings(comparison)];
    }
    if !comparison.unfinished().is_empty() {
        let names = listed(comparison.unfinished().iter());
        paragraphs.push(format!("Interrupted before these had an answer: {names}\n"));
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n")
}

fn overview(comparison: &Comparison, differences: &[Option<Difference>]) -> String {
    let (scenarios, baseline) = (comparison.scenarios(), &comparison.scenarios()[0]);
    let label = |scenario: &Scenario| objective_label(scenario.solved().problem());
    let is_shared = scenarios.iter().all(|scenario| label(scenario) == label(baseline));
    let measure = if is_shared { label(baseline) } else { "Objective" };
    let header = ["Scenario", "Status", measure, "Change", "Open", "Clients moved"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (position, (scenario, difference)) in scenarios.iter().zip(differences).enumerate() {
        let (priced, status) = (scenario.priced(), scenario.status());
        let gap = scenario.solved().outcome().gap().filter(|_| status != Status::Optimal);
        let gap = gap.map(|gap| format!(", gap {}", percent(gap))).unwrap_or_default();
        let compared = priced.zip(baseline.priced()).filter(|_| position > 0);
        let change = compared.and_then(|(own, base)| {
            Some(own.change_from(base)? / base.assessment.objective().abs())
        });
        let change = change.filter(|share| share.is_finite());
        let moved = difference.as_ref().filter(|_| position > 0).map(|found| found.moves.len());
        rows.push(vec![
            scenario.name().into(),
            format!("{}{gap}", status.name()),
            priced.map(|own| number(own.assessment.objective())).unwrap_or_default(),
            change.map(|share| format!("{:+.2}%", 100.0 * share)).unwrap_or_default(),
            priced.map(|own| number(own.plan.open().len() as f64)).unwrap_or_default(),
            moved.map(|count| number(count as f64)).unwrap_or_default(),
        ]);
    }
    let accesses = Vec::from_iter(scenarios.iter().map(Scenario::access));
    access::add_columns(&mut rows, &accesses);
    table(&rows) + &access::side_by_side(scenarios.iter().map(|it| it.name().into()), &accesses)
}

/// Why a scenario is infeasible, or which sites it changes.
fn remark(scenario: &Scenario, baseline: &Scenario, found: Option<&Difference>) -> Option<String> {
    let name = printable(scenario.name());
    if let Some(reason) = scenario.solved().outcome().infeasibility() {
        return Some(format!("{name} is infeasible: {}\n", printable(&reason.to_string())));
    }
    let clause = |verb: &str, problem: &Problem, sites: &[usize]| {
        let titles = sites.iter().map(|&site| problem.site_title(site));
        (!sites.is_empty()).then(|| format!("{name} {verb} {}.\n", listed(titles)))
    };
    let (before, now) = (baseline.solved().problem(), scenario.solved().problem());
    let has_periods = before.period_count() > 1 || now.period_count() > 1;
    let opens = clause(if has_periods { "ends with" } else { "opens" }, now, &found?.opened);
    let closes =
        clause(if has_periods { "ends without" } else { "closes" }, before, &found?.closed);
    let resized = listed(found?.resized.iter().map(|resize| resize.label(before, now)));
    let resizes = (!resized.is_empty()).then(|| format!("{name} resizes {resized}.\n"));
    Some(opens.into_iter().chain(closes).chain(resizes).collect())
}

fn findings(comparison: &Comparison) -> String {
    let (scenarios, regrets, mut text) =
        (comparison.scenarios(), comparison.regrets(), String::new());
    let always = comparison.sites().into_iter().filter(|site| site.is_always_open);
    let always: Vec<_> = always.map(|site| site.title).collect();
    if !always.is_empty() {
        text += &format!("Open in every plan: {}\n", listed(always.iter()));
    }
    if scenarios.iter().any(|scenario| scenario.solved().problem().period_count() > 1) {
        text += "Sites and clients are compared in each plan's last period.\n";
    }
    let least_sorry = &regrets.least_sorry;
    if let (Some(&first), true) = (least_sorry.first(), scenarios.len() > 1) {
        let names = listed(least_sorry.iter().map(|&sites| scenarios[sites].name()));
        let faults = regrets.rows[first].iter().filter(|trial| trial.fault().is_some()).count();
        let worst = regrets.worst_share(first).filter(|share| share.is_finite());
        text += &format!("Least sorry: the sites of {names}");
        text += &match (faults, worst) {
            (0, Some(share)) => format!(", never more than {} behind the others\n", percent(share)),
            (0, None) => "\n".into(),
            _ => format!(", though they fail or break a rule in {faults} of the scenarios\n"),
        };
    }
    text
}
