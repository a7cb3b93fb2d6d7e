//! Spacing, floors and the nearest site; and the objectives that the open sites decide by themselves.

use rayon::prelude::*;

use super::assessment::{Assessment, Violation};
use crate::distances::Decay;
use crate::plan::Plan;
use crate::problem::{Leg, Problem, SiteStatus, Slice};
use crate::quantity::{Sum, reaches, total};
use crate::text::number;

/// A plan's share of a market may be this far from the true one, as it lists no tiny shares.
const SHARE_TOLERANCE: f64 = 1e-6;

pub(super) fn check_spacing(problem: &Problem, open: &[usize], found: &mut Assessment) {
    let Some((spacing, distances)) =
        problem.min_spacing().and_then(|it| Some((it, problem.site_distances()?)))
    else {
        return;
    };
    let is_required = |site: usize| problem.sites()[site].status() == SiteStatus::Required;
    let among = distances.select(open, open);
    for (at, &site) in open.iter().enumerate() {
        let mut nearest: Option<(f64, usize)> = None;
        among.for_each_site_within(at, spacing, |other, distance| {
            let is_exempt = is_required(site) && is_required(open[other]);
            if other < at
                && distance < spacing
                && !is_exempt
                && nearest.is_none_or(|it| (distance, open[other]) < it)
            {
                nearest = Some((distance, open[other]));
            }
        });
        if let Some((distance, other)) = nearest {
            let [first, second] = [other, site].map(|it| problem.site_label(it));
            let [distance, spacing] = [distance, spacing].map(|it| problem.distance_in_words(it));
            found.breach(Some(site), format!("sites {first} and {second} are {distance} apart; the least spacing is {spacing}"));
        }
    }
}

/// Takes the plans of the products, in one period and future.
pub(super) fn check_floors(problem: &Problem, first: Slice, plans: &[Plan], case: &mut Assessment) {
    for floor in problem.floors() {
        let (mut near, mut all) = (Sum::default(), Sum::default());
        for (product, plan) in plans.iter().enumerate() {
            let [outbound, direct] =
                [Leg::Outbound, Leg::Direct].map(|leg| problem.routes(leg, product));
            for &client in floor.clients.iter() {
                let weight = problem.client_in(Slice { product, ..first }, client).weight();
                let later =
                    &plan.direct()[plan.direct().partition_point(|it| it.client < client)..];
                let sent = later
                    .iter()
                    .take_while(|it| it.client == client)
                    .filter(|it| it.supplier < problem.suppliers().len());
                let sent = sent.map(|it| (direct.get(it.supplier, client), it.share));
                let served =
                    plan.assignments_of(client).iter().filter(|it| it.site < problem.site_count());
                for (lane, share) in
                    served.map(|it| (outbound.get(it.site, client), it.share)).chain(sent)
                {
                    if lane.is_some_and(|lane| lane.distance <= floor.level.distance()) {
                        near += share * weight;
                    }
                }
                all += weight;
            }
        }
        let share = if all.value() > 0.0 { near.value() / all.value() } else { 1.0 };
        case.floor_shares.push(share);
        if !reaches(share, floor.level.share()) {
            let [share, least] = [share, floor.level.share()].map(|share| number(100.0 * share));
            let whom = floor.district.map_or(String::new(), |name| format!(" of {name}"));
            let distance = problem.distance_in_words(floor.level.distance());
            case.breach(None, format!("the plan serves {share}%{whom} within {distance}; the service level is {least}%"));
        }
    }
}

/// Each of `sites` that may serve `client`, with its distance.
fn in_reach<'a>(
    problem: &'a Problem,
    sites: &'a [usize],
    client: usize,
) -> impl Iterator<Item = (usize, f64)> + 'a {
    let limit = problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
    sites.iter().filter_map(move |&site| {
        let reach = problem.sites().get(site)?.max_distance().unwrap_or(f64::INFINITY).min(limit);
        Some((site, problem.distances().get(site, client).filter(|&distance| distance <= reach)?))
    })
}

fn clients(problem: &Problem) -> impl IndexedParallelIterator<Item = usize> {
    (0..problem.client_count()).into_par_iter().with_min_len(1 << 12)
}

pub(super) fn check_nearest(problem: &Problem, plan: &Plan, found: &mut Assessment) {
    let fault = |client: usize| {
        let trip = |site: usize| Some((site, in_reach(problem, &[site], client).next()?.1));
        let trips = plan.assignments_of(client).iter().filter_map(|it| trip(it.site));
        let (site, distance) = trips.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let nearest = in_reach(problem, plan.open(), client).min_by(|a, b| a.1.total_cmp(&b.1));
        let (nearer, least) = nearest.filter(|it| it.1 < distance)?;
        let message = format!(
            "site {} serves client {} from {} away, but site {} is open and {} away",
            problem.site_label(site),
            problem.client_id(client),
            number(distance),
            problem.site_label(nearer),
            number(least)
        );
        Some(Violation::new(Some(site), Some(client), message))
    };
    found.violations.par_extend(clients(problem).filter_map(fault));
}

/// The weight that has two open sites in reach.
pub(super) fn backed_weight(problem: &Problem, plan: &Plan) -> f64 {
    let backed =
        clients(problem).filter(|&client| in_reach(problem, plan.open(), client).nth(1).is_some());
    total(backed.map(|client| problem.clients()[client].weight()).collect::<Vec<f64>>())
}

/// The least distance between two open sites; 0 if there are no two.
pub(super) fn dispersion(problem: &Problem, open: &[usize]) -> f64 {
    let distances = problem.site_distances();
    let pairs =
        (0..open.len()).flat_map(|at| open[..at].iter().map(move |&other| (other, open[at])));
    pairs.filter_map(|(from, to)| distances.as_ref()?.get(from, to)).reduce(f64::min).unwrap_or(0.0)
}

/// The weight that the open sites capture. The plan's shares must be those that they get.
pub(super) fn captured_weight(problem: &Problem, plan: &Plan, found: &mut Assessment) -> f64 {
    let is_there = |&site: &usize| plan.is_open(site) || problem.sites()[site].is_competitor();
    let attracts = |&site: &usize| problem.sites()[site].attraction() > 0.0;
    let present = Vec::from_iter((0..problem.site_count()).filter(is_there).filter(attracts));
    let capture = |client: usize| {
        let shares = market_shares(problem, &present, client);
        let own = || shares.iter().filter(|it| plan.is_open(it.0));
        let due = |site: usize| {
            shares.binary_search_by_key(&site, |it| it.0).map_or(0.0, |at| shares[at].1)
        };
        let given = plan.assignments_of(client);
        let share_of = |site: usize| {
            given.binary_search_by_key(&site, |it| it.site).map_or(0.0, |at| given[at].share)
        };
        let mut sites = own().map(|it| it.0).chain(given.iter().map(|it| it.site));
        let wrong = sites.find(|&site| {
            site < problem.site_count() && (share_of(site) - due(site)).abs() > SHARE_TOLERANCE
        });
        let fault = wrong.map(|site| {
            let [has, due] = [share_of(site), due(site)].map(|share| number(100.0 * share));
            let (label, id) = (problem.site_label(site), problem.client_id(client));
            Violation::new(
                Some(site),
                Some(client),
                format!("site {label} has {has}% of client {id}, but draws {due}%"),
            )
        });
        (problem.clients()[client].weight() * total(own().map(|it| it.1)), fault)
    };
    let (captured, faults): (Vec<f64>, Vec<Option<Violation>>) =
        clients(problem).map(capture).unzip();
    found.violations.extend(faults.into_iter().flatten());
    total(captured)
}

/// Each decay is taken over that of the nearest site, so that none underflows.
fn market_shares(problem: &Problem, present: &[usize], client: usize) -> Vec<(usize, f64)> {
    let mut draws = Vec::from_iter(in_reach(problem, present, client));
    let nearest = draws.iter().map(|it| it.1).fold(f64::INFINITY, f64::min);
    for (site, figure) in &mut draws {
        let decay = match problem.decay() {
            Some(decay @ Decay::Linear(..)) => decay.at(*figure),
            Some(decay @ Decay::Exponential(_)) => decay.at(*figure - nearest),
            Some(decay @ Decay::Power(_)) if *figure > nearest => decay.at(*figure / nearest),
            _ => 1.0,
        };
        *figure = problem.sites()[*site].attraction() * decay;
    }
    let all = total(draws.iter().map(|it| it.1));
    draws.into_iter().filter(|it| it.1 > 0.0).map(|(site, draw)| (site, draw / all)).collect()
}
