//! Clients that the sites cannot reach as the rules ask, even with every site open.

use super::reason::Infeasibility;
use super::survey::Survey;
use crate::problem::{SiteStatus, Sourcing};
use crate::quantity::{exceeds, total, widest_limit, widest_minimum};
use crate::text::{counted, number};

/// Whether `client` is allowed `count` usable sites that pass `test`.
fn has_sites(survey: &Survey, client: usize, count: usize, test: impl Fn(usize) -> bool) -> bool {
    let problem = survey.problem;
    let (mut first, mut others) = (None, Vec::new());
    let mut is_enough_with = |site: usize| {
        if survey.usable[site] && test(site) {
            let site = survey.problem.first_size(site);
            if *first.get_or_insert(site) != site && others.len() < count && !others.contains(&site)
            {
                others.push(site);
            }
        }
        first.is_some() && others.len() + 1 >= count
    };
    if problem.clients()[client].max_distance().is_some()
        || !problem.layer().distances().is_complete()
    {
        let mut found = false;
        problem.for_each_site(client, |site, _| found = found || is_enough_with(site));
        return found;
    }
    (0..problem.site_count()).any(is_enough_with)
}

fn mandatory_where(survey: &Survey, is_at_fault: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let clients: Vec<usize> =
        survey.mandatory.iter().copied().filter(|&j| is_at_fault(j)).collect();
    (!clients.is_empty()).then_some(clients)
}

/// Names the distance limit that would bring each of `clients` `count` sites, if any would.
fn advice(survey: &Survey, clients: &[usize], count: usize) -> String {
    let limit_for = |&client: &usize| {
        let mut sites = Vec::new();
        survey.problem.layer().distances().for_each_site_within(
            client,
            f64::INFINITY,
            |site, distance| {
                if survey.usable[site] {
                    sites.push((survey.problem.first_size(site), distance));
                }
            },
        );
        if !survey.problem.size_sets().is_empty() {
            sites.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            sites.dedup_by_key(|site| site.0);
        }
        match sites.len() < count {
            true => f64::INFINITY,
            false => sites.select_nth_unstable_by(count - 1, |a, b| a.1.total_cmp(&b.1)).1.1,
        }
    };
    match clients.iter().map(limit_for).fold(f64::NEG_INFINITY, f64::max) {
        f64::INFINITY => String::new(),
        limit => format!("; a distance limit of {} would", survey.problem.limit_in_words(limit)),
    }
}

pub(super) fn unreachable_clients(survey: &Survey) -> Option<Infeasibility> {
    if survey.problem.sites_in_reach() > 1 {
        return None;
    }
    let clients = mandatory_where(survey, |client| !has_sites(survey, client, 1, |_| true))?;
    let (names, advice) = (survey.problem.name_clients(&clients), advice(survey, &clients, 1));
    Some(Infeasibility::new(format!("no site can reach {names}{advice}")).with_clients(clients))
}

pub(super) fn clients_without_backup(survey: &Survey) -> Option<Infeasibility> {
    let count = Some(survey.problem.sites_in_reach()).filter(|&count| count > 1)?;
    let clients = mandatory_where(survey, |client| !has_sites(survey, client, count, |_| true))?;
    let (names, advice) = (survey.problem.name_clients(&clients), advice(survey, &clients, count));
    let message = format!("no {} can reach {names}{advice}", counted(count, "site"));
    Some(Infeasibility::new(message).with_clients(clients))
}

pub(super) fn unsupplied_clients(survey: &Survey) -> Option<Infeasibility> {
    let (problem, inbound) = (survey.problem, survey.problem.inbound()?);
    let mut is_supplied = vec![false; problem.site_count()];
    for (supplier, terms) in problem.suppliers().iter().enumerate() {
        if terms.status() != SiteStatus::Forbidden && terms.capacity() != Some(0.0) {
            inbound.for_each_client(supplier, |site, _| is_supplied[site] = true);
        }
    }
    if !is_supplied.contains(&false) {
        return None;
    }
    let clients = mandatory_where(survey, |client| {
        problem.demand(client) > 0.0 && !has_sites(survey, client, 1, |site| is_supplied[site])
    })?;
    let names = survey.problem.name_clients(&clients);
    let message = format!("no supplier can ship to a site that can reach {names}");
    Some(Infeasibility::new(message).with_clients(clients))
}

pub(super) fn oversized_clients(survey: &Survey) -> Option<Infeasibility> {
    let problem = survey.problem;
    if problem.sourcing() != Sourcing::Single {
        return None;
    }
    let holds = |site, j| !exceeds(widest_minimum(problem.demand(j)), problem.capacity(site));
    let clients = mandatory_where(survey, |j| !has_sites(survey, j, 1, |site| holds(site, j)))?;
    let mut largest: f64 = 0.0;
    problem.for_each_site(clients[0], |site, _| {
        largest = largest.max(if survey.usable[site] { problem.capacity(site) } else { 0.0 });
    });
    let message = format!(
        "under single sourcing no site can hold {}: the demand of {} is {}, \
         and the largest capacity in its reach is {}",
        survey.problem.name_clients(&clients),
        problem.client_id(clients[0]),
        number(problem.demand(clients[0])),
        number(largest),
    );
    Some(Infeasibility::new(message).with_clients(clients))
}

pub(super) fn unreachable_service_level(survey: &Survey) -> Option<Infeasibility> {
    let (problem, weight) = (survey.problem, survey.problem.total_weight());
    let level = problem.service_level()?;
    let is_near = |&client: &usize| {
        let limit = problem.clients()[client].max_distance().unwrap_or(f64::INFINITY);
        let (radius, mut found) = (limit.min(level.distance()), false);
        let distances = problem.layer().distances();
        distances.for_each_site_within(client, radius, |site, _| found |= survey.usable[site]);
        found
    };
    let (near, far): (Vec<usize>, Vec<usize>) = (0..problem.client_count()).partition(is_near);
    let near = total(near.iter().map(|&client| problem.clients()[client].weight()));
    (widest_minimum(level.share() * weight) > widest_limit(near)).then(|| {
        // Rounded down, so that it works as advice.
        let most = number((1e4 * near / weight * (1.0 + 1e-12)).floor() / 100.0);
        let (distance, least) =
            (problem.distance_in_words(level.distance()), number(100.0 * level.share()));
        Infeasibility::new(format!(
            "at most {most}% can be served within {distance}, not {least}%: \
                 no site is that near to {}",
            survey.problem.name_clients(&far),
        ))
        .with_clients(far)
        .of_level()
    })
}
