//! The figures of the sites, the clients and their pairs.

use super::faults::{LARGEST, client_error, fault, is_stand_in, misplaced, pair_error, site_error};
use super::faults::{too_large, wrong_length};
use crate::distances::Extremes;
use crate::error::Error;
use crate::problem::definition::Problem;
use crate::problem::parts::Objective;

pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
    lengths(problem)?;
    if let Some(cause) = fault("the rate", problem.rate, false) {
        return Err(Error::Invalid(cause));
    }
    sites(problem)?;
    clients(problem)?;
    points(problem)?;
    pairs(problem)?;
    stand_ins(problem)
}

fn lengths(problem: &Problem) -> Result<(), Error> {
    let (sites, clients) = (problem.site_count(), problem.client_count());
    if sites == 0 || clients == 0 {
        return Err(Error::Invalid("a problem needs at least one site and one client".into()));
    }
    if sites + clients > i32::MAX as usize {
        return Err(Error::Range(format!("{sites} sites and {clients} clients are too many")));
    }
    let map = problem.map.as_deref();
    let lengths = [
        ("sites in the distances", Some(problem.distances.site_count()), sites),
        ("clients in the distances", Some(problem.distances.client_count()), clients),
        ("site ids", problem.site_ids.as_ref().map(|ids| ids.len()), sites),
        ("client ids", problem.client_ids.as_ref().map(|ids| ids.len()), clients),
        ("site locations", map.map(|map| map.sites.len()), sites),
        ("client locations", map.map(|map| map.clients.len()), clients),
        ("sizes", problem.sizes.as_ref().map(|sizes| sizes.labels.len()), sites),
    ];
    for column in problem.client_columns() {
        wrong_length(&[("cells in a client column", Some(column.len()), clients)])?;
    }
    wrong_length(&lengths)
}

fn sites(problem: &Problem) -> Result<(), Error> {
    for (position, site) in problem.sites.iter().enumerate() {
        let cause = fault("fixed cost", site.fixed_cost(), true)
            .or_else(|| fault("capacity", site.capacity()?, false))
            .or_else(|| fault("minimum load", site.min_load(), false))
            .or_else(|| fault("unit cost", site.unit_cost(), true))
            .or_else(|| fault("opening cost", site.opening_cost(), true))
            .or_else(|| fault("closing cost", site.closing_cost(), true))
            .or_else(|| fault("rate", site.rate()?, false));
        if let Some(cause) = cause {
            return Err(site_error(problem, position, cause));
        }
    }
    Ok(())
}

fn clients(problem: &Problem) -> Result<(), Error> {
    let has_prizes = problem.objective == Objective::Profit;
    for (position, client) in problem.clients.iter().enumerate() {
        let cause = fault("demand", client.demand(), false)
            .or_else(|| fault("weight", client.weight(), false))
            .or_else(|| fault("penalty", client.penalty()?, true))
            .or_else(|| fault("distance limit", client.max_distance()?, true))
            .or_else(|| {
                (has_prizes && client.max_distance().is_some())
                    .then(|| "a distance limit cannot apply to prizes".into())
            });
        if let Some(cause) = cause {
            return Err(client_error(problem, position, cause));
        }
    }
    Ok(())
}

fn points(problem: &Problem) -> Result<(), Error> {
    let drawn = problem.map.as_deref().map(|map| (&*map.sites, &*map.clients, map.is_geographic));
    let measured = problem
        .distances
        .geometry()
        .map(|geometry| (geometry.sites(), geometry.clients(), geometry.metric().is_on_globe()));
    for (sites, clients, is_geographic) in drawn.into_iter().chain(measured) {
        if let Some((site, cause)) = misplaced(sites, is_geographic) {
            return Err(site_error(problem, site, cause));
        }
        if let Some((client, cause)) = misplaced(clients, is_geographic) {
            return Err(client_error(problem, client, cause));
        }
    }
    Ok(())
}

fn pairs(problem: &Problem) -> Result<(), Error> {
    match problem.distances.flaw() {
        Some((pair, cause)) => Err(pair_error(problem, pair, cause.into())),
        None => Ok(()),
    }
}

/// Refuses figures like 1e30 beside ordinary ones: any sum with one in it loses the others.
fn stand_ins(problem: &Problem) -> Result<(), Error> {
    let Extremes { smallest, largest, largest_at } = problem.distances.extremes();
    let fixed_costs = || problem.sites.iter().map(|site| site.fixed_cost().abs());
    let penalties = || problem.clients.iter().map(|client| client.penalty().map_or(0.0, f64::abs));
    let least = fixed_costs().chain(penalties()).filter(|&v| v > 0.0).fold(smallest, f64::min);
    let is_stand_in = |value: f64| is_stand_in(value, least);
    if is_stand_in(largest) || largest > LARGEST {
        let cause = too_large("the value", largest, "to forbid a pair, leave such cells empty");
        return Err(pair_error(problem, largest_at, cause));
    }
    if let Some((site, value)) = fixed_costs().enumerate().find(|&(_, v)| is_stand_in(v)) {
        let cause = too_large("fixed cost", value, "to rule a site out, make its status forbidden");
        return Err(site_error(problem, site, cause));
    }
    let changes =
        problem.sites.iter().map(|it| it.opening_cost().abs().max(it.closing_cost().abs()));
    if let Some((site, value)) = changes.enumerate().find(|&(_, v)| is_stand_in(v)) {
        let cause = too_large("a cost of change", value, "make its status required or forbidden");
        return Err(site_error(problem, site, cause));
    }
    let unit_costs = problem.sites.iter().map(|site| site.unit_cost().abs());
    if let Some((site, value)) = unit_costs.enumerate().find(|&(_, v)| is_stand_in(v)) {
        let cause = too_large("unit cost", value, "to rule a site out, make its status forbidden");
        return Err(site_error(problem, site, cause));
    }
    if let Some((client, value)) = penalties().enumerate().find(|&(_, v)| is_stand_in(v)) {
        let cause = too_large("penalty", value, "if it must be served, leave such cells empty");
        return Err(client_error(problem, client, cause));
    }
    Ok(())
}
