//! The lists of clients and sites under the tables.

use fl_core::quantity::reaches;
use fl_core::{Account, Objective, Problem, Snapshot};

use super::figure::{Roll, figure};
use super::summary::capacity_of;
use super::terms::scope;
use super::{Report, RoadMap, Terms, rules};
use crate::text::{counted, number, percent};

/// Those of a plan, or the clients and sites that make the problem infeasible.
pub(super) fn rolls(report: &Report, last: Option<&Snapshot>) -> Vec<Roll> {
    let Report { problem, outcome, roads, .. } = *report;
    let client = |client: usize, amount: f64| figure(problem.client_title(client), number(amount));
    let mut rolls = Vec::from_iter(new_sites(report));
    rolls.extend(Account::of(problem, outcome).and_then(super::timeline::from_today));
    rolls.extend(last.into_iter().flat_map(|last| rules::rolls(problem, last)));
    if let Some(last) = last {
        let mut short =
            Vec::from_iter(last.unserved.iter().map(|&(at, share)| (at, share * last.demands[at])));
        short.sort_by(|a, b| b.1.total_cmp(&a.1));
        let terms = Terms::of(problem);
        let (title, left) = match problem.objective() {
            Objective::MarketShare => ("Not fully captured", "to others"),
            _ => ("Not fully served", "unserved"),
        };
        let mut note = format!(
            "{}, by the demand left {left}{}.",
            counted(short.len(), "client"),
            scope(problem)
        );
        if roads.is_some() {
            note += &format!(" Beside it is the {} to an open site.", terms.distance);
        }
        let distances = roads.map(RoadMap::distances);
        let entries = short.iter().map(|&(at, amount)| {
            let distance = distances.as_ref().map(|known| known.get(&at).copied());
            let worded = |far: Option<f64>| {
                far.map_or("no route".into(), |far| terms.with_unit(&format!("{far:.1}")))
            };
            client(at, amount).with_unit(distance.map(worded).unwrap_or_default())
        });
        rolls.extend(Roll::new(title, note, entries));
    }
    rolls.extend(
        last.filter(|_| problem.locations().is_none()).and_then(|last| trips(problem, last)),
    );
    if let Some(reason) = outcome.infeasibility() {
        let mean = if problem.period_count() * problem.future_count() > 1 { "mean " } else { "" };
        let note = format!("{}, with {mean}demand.", counted(reason.clients().len(), "client"));
        let entries = reason.clients().iter().map(|&at| client(at, problem.demand(at)));
        rolls.extend(Roll::new("Clients involved", note, entries));
        let note = format!("{}, with capacity.", counted(reason.sites().len(), "site"));
        let entries = reason
            .sites()
            .iter()
            .map(|&at| figure(problem.site_title(at), capacity_of(problem, at)));
        rolls.extend(Roll::new("Sites involved", note, entries));
    }
    rolls
}

/// Where the sites that were placed anywhere stand.
fn new_sites(&Report { problem, new_sites, .. }: &Report) -> Option<Roll> {
    let (places, count) = (problem.locations()?, problem.site_count());
    let entries = (count - new_sites?..count).map(|site| {
        let at = places.sites[site];
        let place = match places.is_geographic {
            true => format!("{:.5}, {:.5}", at.y, at.x),
            false => format!("{}, {}", number(at.x), number(at.y)),
        };
        figure(problem.site_title(site), place)
    });
    let note = if places.is_geographic { "Latitude and longitude." } else { "Their x and y." };
    Roll::new("Where the new sites stand", note.into(), entries)
}

/// For a page that has no map to show it.
fn trips(problem: &Problem, last: &Snapshot) -> Option<Roll> {
    let terms = Terms::of(problem);
    let entries = last.trips.iter().map(|part| {
        let (client, site) = (problem.client_title(part.client), part.source.title(problem));
        let share = (!reaches(part.share, 1.0)).then(|| format!(" ({})", percent(part.share)));
        let name = format!("{client} ← {site}{}", share.unwrap_or_default());
        figure(name, terms.length(part.distance))
    });
    Roll::new(
        "Who serves whom",
        format!("Each client, its site and the {}{}.", terms.distance, scope(problem)),
        entries,
    )
}
