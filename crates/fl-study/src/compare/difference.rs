//! What one plan changes from another. Their problems may list other sites and clients.

use std::borrow::Cow;
use std::collections::HashMap;

use fl_core::Source;
use fl_report::findings::{Difference, Move, Priced, Resize, SiteRow};

use super::Sites;

/// What `plan` changes from `baseline`, in the last period of each.
pub(crate) fn difference(baseline: Priced, plan: Priced) -> Difference {
    let (sites, (before, now)) = (Sites::of(plan), (baseline.problem, plan.problem));
    let same = Sites::of(baseline).same_in(sites);
    let mut open: HashMap<_, _> =
        plan.plan.open().iter().map(|&at| (sites.first_size(at), at)).collect();
    let (mut closed, mut resized) = (Vec::new(), Vec::new());
    for &from in baseline.plan.open() {
        match same[from].and_then(|first| open.remove(&first)) {
            Some(to) if before.size(from) == now.size(to) => {}
            Some(to) => {
                resized.push(Resize { from, to, grows: now.capacity(to) >= before.capacity(from) })
            }
            None => closed.push(from),
        }
    }
    let mut opened = Vec::from_iter(open.into_values());
    opened.sort_unstable();
    let closed_here = closed.iter().filter_map(|&site| same[site]).collect();
    let moves = moves(baseline, plan, |from, to| same[from] == Some(sites.first_size(to)));
    Difference { opened, closed, closed_here, resized, moves }
}

fn moves(baseline: Priced, plan: Priced, is_same: impl Fn(usize, usize) -> bool) -> Vec<Move> {
    let (before, now) = (baseline.problem, plan.problem);
    let known: HashMap<_, _> =
        (0..before.client_count()).map(|client| (before.client_id(client), client)).collect();
    let (former, last) =
        (baseline.account().last_period().main_sources(), plan.account().last_period());
    let present = last.main_sources();
    let moved = present.into_iter().enumerate().filter_map(|(client, to)| {
        let from = former[*known.get(&now.client_id(client))?];
        // A client stays where it is when its site only changes size.
        let stays = match (from, to) {
            (Some(Source::Site(from)), Some(Source::Site(to))) => is_same(from, to),
            (Some(Source::Supplier(from)), Some(Source::Supplier(to))) => {
                before.supplier_id(from) == now.supplier_id(to)
            }
            _ => from == to,
        };
        (!stays).then(|| Move { client, demand: last.demands[client], from, to })
    });
    let mut moved: Vec<_> = moved.collect();
    moved.sort_by(|a, b| b.demand.total_cmp(&a.demand));
    moved
}

/// The sites that any of `plans` has in its last period, those that most of them open first.
pub(crate) fn sites_across<'a>(plans: &[Option<Priced<'a>>]) -> Vec<SiteRow<'a>> {
    let mut rows: Vec<SiteRow> = Vec::new();
    let mut rows_of_id: HashMap<Option<Cow<str>>, Vec<usize>> = HashMap::new();
    let sites = Vec::from_iter(plans.iter().map(|priced| priced.map(Sites::of)));
    for (column, priced) in plans.iter().enumerate() {
        let Some((priced @ Priced { problem, plan, .. }, own)) = priced.zip(sites[column]) else {
            continue;
        };
        let loads = priced.account().loads(problem.period_count() - 1);
        for &site in plan.open() {
            let is_this_site = |&row: &usize| {
                let (first, position) = rows[row].first;
                rows[row].loads[column].is_none()
                    && sites[first].is_some_and(|seen| seen.is_at(position, own, site))
            };
            let id = (!own.is_placed(site)).then(|| problem.site_id(site));
            let namesakes = rows_of_id.entry(id).or_default();
            let row = namesakes.iter().copied().find(is_this_site).unwrap_or(rows.len());
            if row == rows.len() {
                namesakes.push(row);
                let (label, title) = (problem.site_label(site), problem.site_title(site));
                let (first, loads) = ((column, site), vec![None; plans.len()]);
                rows.push(SiteRow {
                    first,
                    label,
                    title,
                    loads,
                    sizes: vec![None; plans.len()],
                    is_always_open: false,
                });
            }
            let row = &mut rows[row];
            (row.loads[column], row.sizes[column]) = (Some(loads[site]), problem.size(site));
            if row.sizes[column] != row.sizes[row.first.0] {
                (row.label, row.title) = (problem.site_id(site), problem.site_id(site));
            }
        }
    }
    let count = |row: &SiteRow| row.loads.iter().flatten().count();
    rows.iter_mut()
        .for_each(|row| row.is_always_open = count(row) == plans.iter().flatten().count());
    rows.sort_by_key(|row| std::cmp::Reverse(count(row)));
    rows
}
