//! What one plan changes from another. Their problems may list other sites and clients.

use std::borrow::Cow;
use std::collections::HashMap;

use fl_core::Problem;
use fl_report::findings::{Difference, Move, Priced, SiteRow};

/// What `plan` changes from `baseline`.
pub(crate) fn difference(baseline: Priced, plan: Priced) -> Difference {
    let only_in = |one: Priced, other: Priced| {
        let there = counterparts(one.problem, other.problem);
        let is_shared = |site: usize| there[site].is_some_and(|at| other.plan.is_open(at));
        Vec::from_iter(one.plan.open().iter().copied().filter(|&site| !is_shared(site)))
    };
    let (opened, closed) = (only_in(plan, baseline), only_in(baseline, plan));
    let here = counterparts(baseline.problem, plan.problem);
    let closed_here = closed.iter().filter_map(|&site| here[site]).collect();
    Difference { opened, closed, closed_here, moves: moves(baseline, plan) }
}

fn moves(baseline: Priced, plan: Priced) -> Vec<Move> {
    let (before, now) = (baseline.problem, plan.problem);
    let known: HashMap<_, _> =
        (0..before.client_count()).map(|client| (before.client_id(client), client)).collect();
    let (former, present) = (baseline.main_sites(), plan.main_sites());
    let moved = present.into_iter().enumerate().filter_map(|(client, to)| {
        let from = former[*known.get(&now.client_id(client))?];
        // A client stays where it is when its site only changes size.
        let stays = match (from, to) {
            (Some(from), Some(to)) => {
                before.site_id(from) == now.site_id(to) && are_together(before, from, now, to)
            }
            _ => from == to,
        };
        (!stays).then(|| Move { client, demand: now.demand(client), from, to })
    });
    let mut moved: Vec<_> = moved.collect();
    moved.sort_by(|a, b| b.demand.total_cmp(&a.demand));
    moved
}

/// For each site of `from`, the position in `to` that has its id, its size and its place.
pub(crate) fn counterparts(from: &Problem, to: &Problem) -> Vec<Option<usize>> {
    let known: HashMap<_, _> = (0..to.site_count()).map(|at| (to.site_label(at), at)).collect();
    let find = |site| known.get(&from.site_label(site)).copied();
    let sites = 0..from.site_count();
    sites.map(|site| find(site).filter(|&at| are_together(from, site, to, at))).collect()
}

/// Sites placed anywhere have the same ids in every scenario, so an id alone settles nothing.
fn are_together(one: &Problem, site: usize, other: &Problem, counterpart: usize) -> bool {
    match one.locations().zip(other.locations()) {
        Some((here, there)) if here.is_geographic == there.is_geographic => {
            here.sites[site] == there.sites[counterpart]
        }
        _ => true,
    }
}

/// The sites that any of `plans` opens, those that most of them open first.
pub(crate) fn sites_across<'a>(plans: &[Option<Priced<'a>>]) -> Vec<SiteRow<'a>> {
    let mut rows: Vec<SiteRow> = Vec::new();
    let mut rows_of_label: HashMap<Cow<str>, Vec<usize>> = HashMap::new();
    for (column, priced) in plans.iter().enumerate() {
        let Some(Priced { problem, plan, assessment }) = *priced else { continue };
        for &site in plan.open() {
            let is_this_site = |&row: &usize| {
                let (first, position) = rows[row].first;
                plans[first].is_some_and(|seen| are_together(seen.problem, position, problem, site))
            };
            let namesakes = rows_of_label.entry(problem.site_label(site)).or_default();
            let row = namesakes.iter().copied().find(is_this_site).unwrap_or(rows.len());
            if row == rows.len() {
                namesakes.push(row);
                let (label, title) = (problem.site_label(site), problem.site_title(site));
                let (first, loads) = ((column, site), vec![None; plans.len()]);
                rows.push(SiteRow { first, label, title, loads, is_always_open: false });
            }
            rows[row].loads[column] = Some(assessment.loads()[site]);
        }
    }
    let count = |row: &SiteRow| row.loads.iter().flatten().count();
    rows.iter_mut()
        .for_each(|row| row.is_always_open = count(row) == plans.iter().flatten().count());
    rows.sort_by_key(|row| std::cmp::Reverse(count(row)));
    rows
}
