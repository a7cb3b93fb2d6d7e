//! The shipments, and that they bring each site its load.

use super::assessment::{Assessment, Violation};
use crate::plan::{Plan, Shipment};
use crate::problem::{Problem, SiteStatus};
use crate::quantity::{Sum, fits, reaches, total};
use crate::text::number;

/// Adds the inbound cost to `found`, which already has the sites' loads.
pub(super) fn check(problem: &Problem, plan: &Plan, found: &mut Assessment) {
    let count = problem.suppliers().len();
    if let Some(supplier) = plan.open_suppliers().last().filter(|&&supplier| supplier >= count) {
        breach(found, None, format!("the problem has no supplier at position {supplier}"));
    }
    let mut inflows = vec![Sum::default(); if count > 0 { problem.site_count() } else { 0 }];
    let mut outflows = vec![Sum::default(); count];
    for &shipment in plan.shipments() {
        let cost = price(problem, shipment, found);
        if cost.is_some() {
            inflows[shipment.site] += shipment.amount;
            outflows[shipment.supplier] += shipment.amount;
        }
        found.shipment_costs.push(cost.unwrap_or(0.0));
    }
    found.supplier_loads = outflows.into_iter().map(Sum::value).collect();
    check_inflows(problem, &inflows, found);
    (0..count).for_each(|supplier| check_supplier(problem, plan, supplier, found));
    let open = plan.open_suppliers().iter().filter_map(|&k| problem.suppliers().get(k));
    let costs = open.map(|open| open.fixed_cost()).chain(found.shipment_costs.iter().copied());
    found.magnitude += total(costs.clone().map(f64::abs));
    found.inbound_cost = total(costs);
}

fn breach(found: &mut Assessment, site: Option<usize>, message: String) {
    found.violations.push(Violation::new(site, None, message));
}

/// The cost of a shipment; `None` if it is no shipment at all.
fn price(problem: &Problem, shipment: Shipment, found: &mut Assessment) -> Option<f64> {
    let Shipment { supplier, site, amount } = shipment;
    let terms = problem.suppliers().get(supplier)?;
    if site >= problem.site_count() {
        breach(found, None, format!("the problem has no site at position {site}"));
        return None;
    }
    let mut report = |fault: &str| {
        let (from, to) = (problem.supplier_id(supplier), problem.site_label(site));
        breach(found, Some(site), format!("supplier {from} ships to site {to}, but {fault}"));
    };
    if !(amount > 0.0 && amount.is_finite()) {
        report(&format!("the amount {amount} is not above 0"));
        return None;
    }
    let distance = problem.inbound()?.get(supplier, site).unwrap_or_else(|| {
        report("that pair is not allowed");
        0.0
    });
    Some(amount * (problem.inbound_rate() * distance + terms.unit_cost()))
}

fn check_inflows(problem: &Problem, inflows: &[Sum], found: &mut Assessment) {
    for (site, inflow) in inflows.iter().map(|inflow| inflow.value()).enumerate() {
        let load = found.loads[site];
        if !(fits(inflow, load) && reaches(inflow, load)) {
            let (label, load, inflow) = (problem.site_label(site), number(load), number(inflow));
            let message = format!("site {label} has load {load}, but suppliers bring it {inflow}");
            breach(found, Some(site), message);
        }
    }
}

fn check_supplier(problem: &Problem, plan: &Plan, supplier: usize, found: &mut Assessment) {
    let (terms, load) = (problem.suppliers()[supplier], found.supplier_loads[supplier]);
    let id = problem.supplier_id(supplier);
    match (terms.status(), plan.open_suppliers().binary_search(&supplier).is_ok()) {
        (SiteStatus::Required, false) => {
            breach(found, None, format!("supplier {id} is required but closed"));
        }
        (SiteStatus::Forbidden, true) => {
            breach(found, None, format!("supplier {id} is forbidden but open"));
        }
        _ => {}
    }
    if let Some(capacity) = terms.capacity().filter(|&capacity| !fits(load, capacity)) {
        let (load, capacity) = (number(load), number(capacity));
        breach(found, None, format!("supplier {id} ships {load}, above its capacity {capacity}"));
    }
}
