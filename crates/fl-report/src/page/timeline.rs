//! Each site from period to period.

use std::collections::BTreeMap;

use fl_core::Account;
use serde::Serialize;

use super::Terms;
use super::figure::{Roll, figure};
use crate::text::{Column, counted, number, percent, whole};

/// Beyond this many cells a table makes the page slow.
const MOST_CELLS: usize = 20_000;

#[derive(Serialize)]
pub(super) struct Timeline<'a> {
    note: String,
    periods: Vec<&'a str>,
    totals: Vec<(&'static str, Vec<String>)>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    site: usize,
    id: String,
    cells: Vec<Cell>,
}

#[derive(Clone, Default, Serialize)]
struct Cell {
    /// Its class: `open`, `opens`, `resized`, `closes` or none.
    state: &'static str,
    event: String,
    load: String,
}

impl<'a> Timeline<'a> {
    /// `None` without periods.
    pub(super) fn new(account @ Account { problem, assessment, .. }: Account<'a>) -> Option<Self> {
        let periods = Vec::from_iter(problem.periods().iter().map(|period| period.name()));
        if periods.is_empty() {
            return None;
        }
        let mut rows = rows(account);
        let mut note = format!("The load of each site in {}", counted(periods.len(), "period"));
        note += if problem.futures().is_empty() { "." } else { ", on average over the futures." };
        let most = (MOST_CELLS / periods.len()).max(1);
        if rows.len() > most {
            note += &format!(" These are the first {}, and sites.csv has all.", whole(most));
            rows.truncate(most);
        }

        let (terms, chosen) = (Terms::of(problem), assessment.periods());
        let mut totals = vec![
            (terms.measure, chosen.iter().map(|it| terms.amount(it.objective)).collect()),
            ("Open sites", chosen.iter().map(|it| whole(it.open.len())).collect()),
        ];
        if problem.periods().iter().any(|period| period.weight() != 1.0) {
            let weights = problem.periods().iter().map(|period| number(period.weight()));
            totals.insert(1, ("Weight in the total", weights.collect()));
        }
        let usages = Vec::from_iter((0..periods.len()).map(|period| account.usage_in(period)));
        totals.push(("Demand", usages.iter().map(|usage| number(usage.demand)).collect()));
        if assessment.slices().iter().any(|slice| !slice.unserved().is_empty()) {
            let shares =
                usages.iter().map(|it| (it.demand > 0.0).then(|| percent(it.served / it.demand)));
            totals.push(("Served", shares.map(Option::unwrap_or_default).collect()));
        }
        Some(Self { note, periods, totals, rows })
    }
}

/// What a plan without periods changes, where some sites are open today and may close.
pub(super) fn from_today(account @ Account { problem, assessment, .. }: Account) -> Option<Roll> {
    if !problem.periods().is_empty() || !problem.has_current_sites() {
        return None;
    }
    let (chosen, resized) = (&assessment.periods()[0], account.resized(0));
    let kinds = [("opens", &chosen.opened), ("closes", &chosen.closed), ("changes size", &resized)];
    let entries = kinds.into_iter().flat_map(|(event, sites)| {
        sites.iter().map(move |&site| figure(problem.site_title(site), event))
    });
    let note = "The other sites stay as they are.".into();
    Roll::new("Changes from today", note, Vec::from_iter(entries).into_iter())
}

/// The sites that are there first come first, and among them those that stay longest.
fn rows(account @ Account { problem, assessment, .. }: Account) -> Vec<Row> {
    let count = problem.period_count();
    let loads = Vec::from_iter((0..count).map(|period| account.loads(period)));
    let column = Column::of(loads.iter().flatten().copied());
    let mut cells: BTreeMap<usize, Vec<Cell>> = BTreeMap::new();
    for (period, chosen) in assessment.periods().iter().enumerate() {
        let mut set = |site: usize, state, event: &str, load: String| {
            let row = cells
                .entry(problem.first_size(site))
                .or_insert_with(|| vec![Cell::default(); count]);
            row[period] = Cell { state, event: event.trim().into(), load };
        };
        for &site in &chosen.open {
            let (size, load) =
                (problem.size(site).unwrap_or_default(), column.show(loads[period][site]));
            match account.size_before(period, site) {
                None => set(site, "opens", &format!("opens {size}"), load),
                Some(before) if before != site => set(site, "resized", &format!("to {size}"), load),
                Some(_) => set(site, "open", if period == 0 { size } else { "" }, load),
            }
        }
        chosen.closed.iter().for_each(|&site| set(site, "closes", "closes", String::new()));
    }
    let row = |(site, cells)| Row { site, id: super::title_without_size(problem, site), cells };
    let mut rows = Vec::from_iter(cells.into_iter().map(row));
    rows.sort_by_cached_key(|Row { cells, .. }| {
        let first = cells.iter().position(|cell| !cell.state.is_empty()).unwrap_or(0);
        (first, cells[first].state == "opens", cells.iter().filter(|it| it.load.is_empty()).count())
    });
    rows
}
