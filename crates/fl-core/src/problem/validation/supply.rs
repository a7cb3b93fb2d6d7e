//! The suppliers and the inbound distances.

use super::faults::{LARGEST, fault, is_stand_in, misplaced, site_error, too_large, wrong_length};
use crate::distances::{Distances, Extremes};
use crate::error::Error;
use crate::problem::definition::Problem;

pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
    if let Some(cause) = fault("the inbound rate", problem.inbound_rate(), false) {
        return Err(Error::Invalid(cause));
    }
    lengths(problem)?;
    let Some(inbound) = problem.inbound() else { return Ok(()) };
    suppliers(problem, inbound)?;
    points(problem, inbound)?;
    pairs(problem, inbound)
}

fn supplier_error(problem: &Problem, supplier: usize, cause: String) -> Error {
    Error::Supplier { supplier, id: problem.supplier_id(supplier).into_owned(), cause }
}

fn lengths(problem: &Problem) -> Result<(), Error> {
    let (supply, count) = (&problem.supply, problem.suppliers().len());
    let (inbound, sites) = (problem.inbound(), problem.site_count());
    if inbound.is_some() && count == 0 {
        return Err(Error::Invalid("inbound distances need at least one supplier".into()));
    }
    wrong_length(&[
        ("suppliers in the inbound distances", inbound.map(Distances::site_count), count),
        ("sites in the inbound distances", inbound.map(Distances::client_count), sites),
        ("supplier ids", supply.ids.as_ref().map(|ids| ids.len()), count),
        ("supplier locations", supply.points.as_ref().map(|points| points.len()), count),
    ])
}

/// The least magnitude among the figures that inbound costs are added to.
fn least_figure(problem: &Problem, inbound: &Distances) -> f64 {
    let of_sites = problem.sites.iter().map(|site| site.fixed_cost());
    let of_suppliers = problem.suppliers().iter().flat_map(|s| [s.fixed_cost(), s.unit_cost()]);
    let least = inbound.extremes().smallest.min(problem.distances.extremes().smallest);
    of_sites.chain(of_suppliers).map(f64::abs).filter(|&size| size > 0.0).fold(least, f64::min)
}

fn suppliers(problem: &Problem, inbound: &Distances) -> Result<(), Error> {
    let least = least_figure(problem, inbound);
    for (position, supplier) in problem.suppliers().iter().enumerate() {
        let dearest = supplier.fixed_cost().max(supplier.unit_cost().abs());
        let remedy = "to rule a supplier out, make its status forbidden";
        let cause = fault("fixed cost", supplier.fixed_cost(), false)
            .or_else(|| fault("unit cost", supplier.unit_cost(), true))
            .or_else(|| fault("capacity", supplier.capacity()?, false))
            .or_else(|| fault("rate", supplier.rate()?, false))
            .or_else(|| is_stand_in(dearest, least).then(|| too_large("cost", dearest, remedy)));
        if let Some(cause) = cause {
            return Err(supplier_error(problem, position, cause));
        }
    }
    Ok(())
}

fn points(problem: &Problem, inbound: &Distances) -> Result<(), Error> {
    let is_geographic = problem.locations().is_some_and(|locations| locations.is_geographic);
    let drawn = problem.supply.points.as_deref().map(|points| (points, &[][..], is_geographic));
    let measured = inbound
        .geometry()
        .map(|geometry| (geometry.sites(), geometry.clients(), geometry.metric().is_on_globe()));
    for (suppliers, sites, is_geographic) in drawn.into_iter().chain(measured) {
        if let Some((supplier, cause)) = misplaced(suppliers, is_geographic) {
            return Err(supplier_error(problem, supplier, cause));
        }
        if let Some((site, cause)) = misplaced(sites, is_geographic) {
            return Err(site_error(problem, site, cause));
        }
    }
    Ok(())
}

fn pairs(problem: &Problem, inbound: &Distances) -> Result<(), Error> {
    let Extremes { largest, largest_at, .. } = inbound.extremes();
    let ((supplier, site), cause) = match inbound.flaw() {
        Some((pair, cause)) => (pair, cause.into()),
        None if largest > LARGEST || is_stand_in(largest, least_figure(problem, inbound)) => (
            largest_at,
            too_large("the value", largest, "to forbid a pair, leave such cells empty"),
        ),
        None => return Ok(()),
    };
    Err(supplier_error(problem, supplier, format!("to site {}: {cause}", problem.site_id(site))))
}
