//! What a plan's suppliers ship, and how it stands against a study's rules.

use fl_core::{Account, Problem, Snapshot};

use super::horizon::at_the_end;
use super::text::{listed, number, printable, table};

/// Longer lists belong in the files of `--out`.
const MOST_SUPPLIERS: usize = 20;

/// Empty for a problem that has none of them.
pub(super) fn standing(account: Account, last: &Snapshot) -> String {
    let parts = [suppliers(account.problem, last), lanes(account.problem, last), rules(account)];
    parts.iter().filter(|part| !part.is_empty()).map(|part| format!("\n{part}")).collect()
}

fn suppliers(problem: &Problem, last: &Snapshot) -> String {
    let (all, open) = (problem.suppliers(), &last.open_suppliers);
    if all.is_empty() {
        return String::new();
    }
    let mut rows = vec![vec!["Supplier".to_owned(), "Ships".into()]];
    rows[0].extend(open.iter().any(|&at| all[at].capacity().is_some()).then(|| "Capacity".into()));
    rows.extend(open.iter().take(MOST_SUPPLIERS).map(|&supplier| {
        let mut row =
            vec![problem.supplier_id(supplier).into(), number(last.supplier_loads[supplier])];
        row.extend(all[supplier].capacity().map(number));
        row
    }));
    let mut text =
        format!("Open suppliers{}: {} of {}\n", at_the_end(problem), open.len(), all.len());
    if !open.is_empty() {
        text += &table(&rows);
    }
    if open.len() > MOST_SUPPLIERS {
        text += &format!("and {} more\n", open.len() - MOST_SUPPLIERS);
    }
    text
}

fn lanes(problem: &Problem, last: &Snapshot) -> String {
    let direct = last.trips.iter().filter(|trip| trip.source.site().is_none());
    let kinds = [
        ("Between sites", Vec::from_iter(last.transfers.iter().map(|it| it.amount))),
        ("Direct to clients", Vec::from_iter(direct.map(|trip| last.amount(trip)))),
    ];
    let line = |(name, amounts): (&str, Vec<f64>)| {
        let (amount, count) = (number(amounts.iter().sum()), amounts.len());
        let lanes = if count == 1 { "lane" } else { "lanes" };
        format!("{name}{}: {amount} on {count} {lanes}\n", at_the_end(problem))
    };
    kinds.into_iter().filter(|kind| !kind.1.is_empty()).map(line).collect()
}

fn rules(Account { problem, plan, assessment: found }: Account) -> String {
    let or_else =
        |words| if problem.period_count() * problem.future_count() > 1 { words } else { "" };
    let mut text = String::new();
    if !problem.groups().is_empty() {
        let counts = problem.groups().iter().map(|group| {
            let open = group.sites().iter().filter(|&&site| plan.is_open(site)).count();
            format!("{open} in {}", group.name())
        });
        text += &format!("Open by group{}: {}\n", at_the_end(problem), listed(counts));
    }
    if let Some(budget) = problem.budget() {
        let most = if problem.period_count() > 1 { ", at most" } else { "" };
        text +=
            &format!("Budget spent{most}: {} of {}\n", number(found.most_spent()), number(budget));
    }
    if let Some((level, share)) = problem.service_level().zip(found.service_share()) {
        let [share, promised] = [share, level.share()].map(|share| number(100.0 * share));
        let distance = problem.distance_in_words(level.distance());
        let least = or_else(", at least");
        text +=
            &format!("Served within {distance}{least}: {share}%, against {promised}% promised\n");
    }
    text += &super::fairness::floors(problem, found);
    for (measure, &total) in problem.measures().iter().zip(found.measures()) {
        let limit = Some(measure.limit).filter(|limit| limit.is_finite());
        let limit = limit.map(|limit| format!(" of {} allowed", number(limit))).unwrap_or_default();
        text += &format!(
            "{}{}: {}{limit}\n",
            printable(&measure.name),
            or_else(", at most"),
            number(total)
        );
    }
    text
}
