//! The short account of an answer.

use fl_core::quantity::total;
use fl_core::{Account, Assessment, Objective, Outcome, Problem, Snapshot, Status, StoppedBy};
use fl_study::{Solved, objective_label};

use super::placing::new_sites;
use super::text::{listed, number, percent, printable, table};
use super::{access, horizon, rules};

/// Longer lists belong in the files of `--out`.
const MOST_ROWS: usize = 40;

pub(crate) fn summary(solved: &Solved) -> String {
    let (problem, outcome, seconds) = (solved.problem(), solved.outcome(), solved.seconds());
    let headline = format!("{} ({seconds:.2} s)\n{}", verdict(problem, outcome), new_sites(solved));
    let bound = outcome.bound().map(|bound| row("Bound", bound));
    match Account::of(problem, outcome) {
        Some(account) => {
            let mut figures = totals(problem, account.assessment);
            figures.extend(bound);
            let figures = table(&figures) + &access::paragraph(problem, solved.access());
            let figures = figures + &horizon::paragraphs(account, solved.mean_plan());
            [headline, figures, sites(account)].join("\n")
                + &super::fairness::alternatives(problem, outcome)
        }
        None => headline + &table(bound.as_slice()),
    }
}

fn verdict(problem: &Problem, outcome: &Outcome) -> String {
    let ending = match outcome.stopped_by() {
        StoppedBy::Time => "stopped at the time limit",
        StoppedBy::Interrupt => "interrupted",
        StoppedBy::Gap => "stopped at the gap asked for",
        _ => "the method went as far as it can",
    };
    if let Some(reason) = outcome.infeasibility() {
        return format!("Infeasible: {}", printable(&reason.to_string()));
    }
    match (outcome.status(), outcome.gap()) {
        (Status::Optimal, _) if problem.objective() == Objective::Cost => {
            "Optimal: no plan is cheaper".into()
        }
        (Status::Optimal, _) => "Optimal: no plan is better".into(),
        (Status::Feasible, Some(gap)) if gap <= fl_core::OPTIMAL_GAP => {
            format!(
                "Feasible: no plan is better, but the list of best sets is not proved; {ending}"
            )
        }
        (Status::Feasible, Some(gap)) => {
            format!("Feasible: no plan is more than {} better; {ending}", percent(gap))
        }
        (Status::Feasible, None) => format!("Feasible: a better plan may exist; {ending}"),
        _ => format!("Unknown: no plan was found; {ending}"),
    }
}

pub(super) fn row(label: &str, value: f64) -> Vec<String> {
    vec![label.into(), number(value)]
}

/// The objective and its parts.
pub(super) fn totals(problem: &Problem, found: &Assessment) -> Vec<Vec<String>> {
    let (fixed, service, penalty) =
        (found.fixed_cost(), found.service_cost(), found.penalty_cost());
    let others = [
        ("  opening", found.opening_cost()),
        ("  closing", found.closing_cost()),
        ("  handling", found.handling_cost()),
        ("  inbound", found.inbound_cost()),
        ("  transfer", found.transfer_cost()),
        ("  penalties", penalty),
    ];
    let parts = match problem.objective() {
        Objective::Cost if fixed == 0.0 && others.iter().all(|part| part.1 == 0.0) => Vec::new(),
        Objective::Cost => {
            [("  fixed", fixed), ("  service", service)].into_iter().chain(others).collect()
        }
        Objective::Profit => {
            let costs = [("  prizes", service), ("  fixed", fixed)].into_iter().chain(others);
            costs.map(|(label, cost)| (label, -cost)).collect()
        }
        Objective::Coverage | Objective::Backup | Objective::MarketShare => {
            vec![("  out of", found.weight())]
        }
        _ => Vec::new(),
    };
    let mut rows = vec![row(objective_label(problem), found.objective())];
    rows.extend(parts.iter().filter(|part| part.1 != 0.0).map(|&(label, value)| row(label, value)));
    rows
}

/// Each open site's load in the last period, and the demand that none serves.
pub(super) fn sites(account @ Account { problem, .. }: Account) -> String {
    let last = account.last_period();
    let open = &last.open;
    let mut served = vec![0usize; problem.site_count()];
    last.trips.iter().filter_map(|trip| trip.source.site()).for_each(|site| served[site] += 1);
    let mut header =
        vec!["Site", "Clients", if problem.futures().is_empty() { "Load" } else { "Mean load" }];
    let has_tiers = problem.sites().iter().any(|site| site.tier() > 1);
    header.splice(1..1, has_tiers.then_some("Tier"));
    if open.iter().any(|&site| problem.capacity(site).is_finite()) {
        header.extend(["Capacity", "Used"]);
    }
    let mut rows = vec![header.into_iter().map(String::from).collect()];
    rows.extend(open.iter().take(MOST_ROWS).map(|&site| {
        let load = last.loads[site];
        let mut row =
            vec![problem.site_title(site).into(), number(served[site] as f64), number(load)];
        row.splice(1..1, has_tiers.then(|| problem.sites()[site].tier().to_string()));
        if let Some(capacity) = problem.sites()[site].capacity() {
            row.push(number(capacity));
            row.extend((capacity > 0.0).then(|| format!("{:.0}%", 100.0 * load / capacity)));
        }
        row
    }));

    let further_sizes: usize = problem.size_sets().iter().map(|sizes| sizes.len() - 1).sum();
    let all = problem.site_count() - further_sizes;
    let mut text = format!("Open sites{}: {} of {all}\n", horizon::at_the_end(problem), open.len());
    if !open.is_empty() {
        text += &table(&rows);
    }
    if open.len() > MOST_ROWS {
        text += &format!("and {} more\n", open.len() - MOST_ROWS);
    }
    text + &rules::standing(account, &last) + &unserved(problem, &last)
}

fn unserved(problem: &Problem, last: &Snapshot) -> String {
    let short = &last.unserved;
    // What the competitors keep is no failure to serve.
    if short.is_empty() || problem.objective() == Objective::MarketShare {
        return String::new();
    }
    let demand: f64 = short.iter().map(|&(client, share)| share * last.demands[client]).sum();
    let clients = listed(short.iter().map(|&(client, _)| problem.client_title(client)));
    let (demand, total) = (number(demand), number(total(last.demands.iter().copied())));
    let mean = if problem.futures().is_empty() { "" } else { ", on average" };
    let when = horizon::at_the_end(problem);
    format!("\nUnserved demand{when}{mean}: {demand} of {total}, at {clients}\n")
}
