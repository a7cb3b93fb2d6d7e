//! Lanes, tiers, the terms for products, and the second measures.

use std::collections::HashSet;

use super::faults::{LARGEST, fault, is_stand_in, site_error, too_large, wrong_length};
use crate::distances::Distances;
use crate::error::Error;
use crate::problem::definition::Problem;
use crate::problem::handling::Handling;
use crate::problem::lanes::{Leg, Routes};
use crate::problem::parts::Objective;

pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
    let charge = problem.min_charge().and_then(|charge| match problem.objective {
        Objective::Profit => Some("a minimum charge cannot apply to prizes".into()),
        _ => fault("the minimum charge", charge, false),
    });
    charge.map_or(Ok(()), |cause| Err(Error::Invalid(cause)))?;
    tiers(problem)?;
    handling(problem, false, problem.site_products())?;
    handling(problem, true, problem.supplier_products())?;
    measures(problem)?;
    lanes(problem)?;
    (0..problem.product_count()).try_for_each(|product| circles(problem, product))
}

fn owner_name(problem: &Problem, is_supplier: bool, at: usize) -> String {
    match is_supplier {
        true => format!("supplier {}", problem.supplier_id(at)),
        false => format!("site {}", problem.site_label(at)),
    }
}

fn tiers(problem: &Problem) -> Result<(), Error> {
    let tiers: HashSet<usize> = problem.sites.iter().map(|site| site.tier()).collect();
    for (site, tier) in problem.sites.iter().map(|site| site.tier()).enumerate() {
        let cause = match tier {
            0 => "its tier is 0, but tiers count from 1, which serves the clients".into(),
            2.. if !tiers.contains(&(tier - 1)) => {
                format!("it is in tier {tier}, but no site is in tier {}", tier - 1)
            }
            _ if tier != problem.sites[problem.first_size(site)].tier() => {
                "its sizes disagree on its tier".into()
            }
            _ => continue,
        };
        return Err(site_error(problem, site, cause));
    }
    Ok(())
}

fn handling(problem: &Problem, is_supplier: bool, all: &[Handling]) -> Result<(), Error> {
    let owners = if is_supplier { problem.suppliers().len() } else { problem.site_count() };
    for (at, &Handling { owner, product, capacity, unit_cost }) in all.iter().enumerate() {
        let Some(name) = problem.products().get(product).filter(|_| owner < owners) else {
            let cause =
                format!("the problem has no owner and product at positions {owner}, {product}");
            return Err(Error::Invalid(cause));
        };
        let is_repeated =
            all[..at].last().is_some_and(|it| (it.owner, it.product) == (owner, product));
        let cause = fault("unit cost", unit_cost, true)
            .or_else(|| fault("capacity", capacity?, false))
            .or_else(|| is_repeated.then(|| "it is given twice".into()));
        if let Some(cause) = cause {
            let owner = owner_name(problem, is_supplier, owner);
            return Err(Error::Invalid(format!("{owner}, for {}: {cause}", name.name())));
        }
    }
    Ok(())
}

fn measures(problem: &Problem) -> Result<(), Error> {
    let mut names = HashSet::new();
    for measure in problem.measures() {
        let given = |count: usize| Some(count).filter(|&count| count > 0);
        wrong_length(&[
            ("footprints of sites", given(measure.sites.len()), problem.site_count()),
            ("footprints of suppliers", given(measure.suppliers.len()), problem.suppliers().len()),
        ])?;
        let footprints = measure.sites.iter().chain(&measure.suppliers);
        let cause = fault("its limit", measure.limit, true)
            .filter(|_| measure.limit != f64::INFINITY)
            .or_else(|| (!names.insert(&measure.name)).then(|| "it is given twice".into()))
            .or_else(|| {
                footprints
                    .flat_map(|it| [it.amount, it.rate])
                    .find_map(|it| fault("a figure", it, true))
            });
        if let Some(cause) = cause {
            return Err(Error::Invalid(format!("the measure {}: {cause}", measure.name)));
        }
    }
    Ok(())
}

fn lanes(problem: &Problem) -> Result<(), Error> {
    for (leg, product, lanes) in problem.lanes() {
        if let Some(at) = product.filter(|&at| at >= problem.products().len()) {
            return Err(Error::Invalid(format!("the problem has no product at position {at}")));
        }
        if lanes.measures.len() > problem.measures().len() {
            return Err(Error::Invalid("the lanes have more measures than the problem".into()));
        }
        let others = lanes.costs.iter().chain(lanes.measures.iter().flatten());
        others.chain([&lanes.distances]).try_for_each(|it| table(problem, leg, it))?;
    }
    Ok(())
}

fn table(problem: &Problem, leg: Leg, table: &Distances) -> Result<(), Error> {
    let (starts, ends) = problem.leg_shape(leg);
    wrong_length(&[
        ("starts in a table of lanes", Some(table.site_count()), starts),
        ("ends in a table of lanes", Some(table.client_count()), ends),
    ])?;
    let extremes = table.extremes();
    let ((from, to), cause) = match table.flaw() {
        Some(((from, to), _)) if from >= starts || to >= ends => {
            return Err(Error::Invalid(format!(
                "the problem has no lane at positions {from}, {to}"
            )));
        }
        Some((pair, cause)) => (pair, cause.into()),
        None if extremes.largest > LARGEST || is_stand_in(extremes.largest, extremes.smallest) => {
            let remedy = "to forbid a lane, leave it out";
            (extremes.largest_at, too_large("the value", extremes.largest, remedy))
        }
        None => return Ok(()),
    };
    let from = owner_name(problem, leg.is_from_supplier(), from);
    let to = match leg.is_to_client() {
        true => format!("client {}", problem.client_id(to)),
        false => owner_name(problem, false, to),
    };
    Err(Error::Invalid(format!("the lane from {from} to {to}: {cause}")))
}

/// Goods sent round a circle serve nobody, so nothing may be gained by it.
fn circles(problem: &Problem, product: usize) -> Result<(), Error> {
    let routes = problem.routes(Leg::Transfer, product);
    let (mut ends, mut gains) = (vec![Vec::new(); problem.site_count()], Vec::new());
    let is_handled = |site| problem.site_handling(site, product).is_some();
    for to in (0..problem.site_count()).filter(|&site| is_handled(site)) {
        routes.for_each_start(to, f64::INFINITY, |from, lane| {
            if is_handled(from) {
                ends[from].push(to);
                gains.extend(
                    gain(problem, &routes, product, [from, to], lane.cost).map(|it| (from, to, it)),
                );
            }
        });
    }
    // The lanes are in the order of their ends, so one walk serves all those of an end.
    for lanes in gains.chunk_by(|a, b| a.1 == b.1) {
        let is_reached = reached(&ends, lanes[0].1);
        if let Some(&(from, to, gain)) = lanes.iter().find(|lane| is_reached[lane.0]) {
            let to = problem.site_label(to);
            let cause = format!(
                "lanes lead to site {to} and back, and goods could go round that circle only to {gain}"
            );
            return Err(site_error(problem, from, cause));
        }
    }
    Ok(())
}

fn gain(
    problem: &Problem,
    routes: &Routes,
    product: usize,
    [from, to]: [usize; 2],
    cost: f64,
) -> Option<&'static str> {
    let (site, load) = (problem.sites[from], problem.product_load(product));
    let own_cost = problem.site_handling(from, product)?.unit_cost;
    let measured = |at: usize| {
        routes.measure(at, from, to) + problem.measures()[at].at(false, from).amount * load
    };
    if site.min_load() > 0.0 {
        Some("make up a minimum load")
    } else if cost + own_cost + site.unit_cost() * load < 0.0 {
        Some("earn a negative cost")
    } else {
        (0..problem.measures().len()).any(|at| measured(at) < 0.0).then_some("lower a measure")
    }
}

fn reached(ends: &[Vec<usize>], start: usize) -> Vec<bool> {
    let (mut is_reached, mut waiting) = (vec![false; ends.len()], vec![start]);
    while let Some(site) = waiting.pop() {
        let new = ends[site].iter().filter(|&&end| !std::mem::replace(&mut is_reached[end], true));
        waiting.extend(new);
    }
    is_reached
}
