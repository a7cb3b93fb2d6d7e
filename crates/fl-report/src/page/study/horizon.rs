//! The rows that set the scenarios' periods, futures and second measures side by side.

use std::collections::BTreeSet;

use fl_core::Account;

use super::scenario::{Cell, Scenario, in_words};
use super::tables::Row;
use crate::page::Terms;
use crate::text::number;

/// A row for each period that any scenario has, then the extremes of the futures, then the measures.
pub(super) fn rows(scenarios: &[Scenario]) -> Vec<Row> {
    let accounts = || scenarios.iter().map(|scenario| Some(scenario.priced?.account()));
    let problems = || scenarios.iter().map(Scenario::problem);
    let mut rows = Vec::new();
    let periods = problems().flat_map(|problem| problem.periods());
    for (at, (name, title)) in
        distinct(periods.map(|it| (it.name(), it.title()))).into_iter().enumerate()
    {
        let kind = if at == 0 { "words first" } else { "words" };
        rows.push(Row::new(format!("In {title}"), kind, accounts().map(|it| period(it?, name))));
    }
    for (name, kind, sign) in
        [("In the best future", "first", 1.0), ("In the worst future", "", -1.0)]
    {
        rows.push(Row::new(name, kind, accounts().map(|it| extreme(it?, sign))));
    }
    let measures = problems().flat_map(|problem| problem.measures()).map(|measure| &*measure.name);
    for name in distinct(measures) {
        let cells = accounts().map(|account| Some(Cell::new(number(account?.measure(name)?))));
        rows.push(Row::new(name, "first", cells));
    }
    rows
}

fn distinct<T: Clone + Ord>(names: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = BTreeSet::new();
    names.filter(|name| seen.insert(name.clone())).collect()
}

/// Its objective, and its changes of sites.
fn period(account @ Account { problem, assessment, .. }: Account, name: &str) -> Option<Cell> {
    let at = problem.periods().iter().position(|period| period.name() == name)?;
    let chosen = &assessment.periods()[at];
    let kinds = [
        ("opens", &chosen.opened),
        ("closes", &chosen.closed),
        ("resizes to", &account.resized(at)),
    ];
    let clauses = kinds.into_iter().filter(|kind| !kind.1.is_empty()).map(|(verb, sites)| {
        format!("{verb} {}", in_words(sites.iter().map(|&site| problem.site_title(site))))
    });
    let cell = Cell::new(Terms::of(problem).amount(chosen.objective));
    Some(cell.with_remark(Vec::from_iter(clauses).join("; ")))
}

/// The best future if `sign` is positive, and else the worst.
fn extreme(Account { problem, assessment, .. }: Account, sign: f64) -> Option<Cell> {
    let sign = if problem.objective().is_maximised() { -sign } else { sign };
    let futures = problem.futures().iter().zip(assessment.future_objectives());
    let (future, &value) = futures.min_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))?;
    Some(Cell::new(Terms::of(problem).amount(value)).with_remark(future.name()))
}
