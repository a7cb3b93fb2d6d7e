//! One slice's shipments and transfers, and that they bring each site its load.

use super::assessment::Assessment;
use crate::plan::{Plan, Shipment, Transfer};
use crate::problem::{Handling, Leg, Problem, Slice};
use crate::quantity::{Sum, fits, reaches, total};
use crate::text::number;

/// `found` already has what goes to the clients. This adds the rest of the loads, and their costs.
pub(super) fn check(problem: &Problem, slice: Slice, plan: &Plan, found: &mut Assessment) {
    let (product, mut inflows) = (slice.product, vec![Sum::default(); problem.site_count()]);
    for &Shipment { supplier, site, amount } in plan.shipments() {
        let cost = (supplier < problem.suppliers().len())
            .then(|| carry(problem, Leg::Inbound, product, (supplier, site, amount), found))
            .flatten()
            .map(|haulage| {
                inflows[site] += amount;
                found.supplier_loads[supplier] += amount;
                haulage + amount * supplier_unit_cost(problem, supplier, product)
            });
        found.shipment_costs.push(cost.unwrap_or(0.0));
    }
    for &Transfer { from, to, amount } in plan.transfers() {
        let cost =
            carry(problem, Leg::Transfer, product, (from, to, amount), found).inspect(|_| {
                inflows[to] += amount;
                found.loads[from] += amount;
                if !plan.is_open(from) {
                    let label = problem.site_label(from);
                    found.breach(
                        Some(from),
                        format!("site {label} sends goods on, but is not open"),
                    );
                }
            });
        found.transfer_costs.push(cost.unwrap_or(0.0));
    }
    found.inbound_cost = total(found.shipment_costs.iter().copied());
    found.transfer_cost = total(found.transfer_costs.iter().copied());
    found.magnitude +=
        total(found.shipment_costs.iter().chain(&found.transfer_costs).map(|it| it.abs()));

    let mut handling_cost = Sum::default();
    for (site, inflow) in inflows.into_iter().map(Sum::value).enumerate() {
        let (load, terms) = (found.loads[site], problem.site_handling(site, product));
        let label = || problem.site_label(site);
        let is_balanced = fits(inflow, load) && reaches(inflow, load);
        if !is_balanced && !problem.makes_goods(site) {
            let who = if plan.transfers().is_empty() { "suppliers" } else { "lanes" };
            let (label, load, inflow) = (label(), number(load), number(inflow));
            found.breach(
                Some(site),
                format!("site {label} has load {load}, but {who} bring it {inflow}"),
            );
        }
        if let Some(fault) = handling_fault(terms, load) {
            found.breach(Some(site), format!("site {} {fault}", label()));
        }
        let shared = problem.sites()[site].unit_cost() * problem.product_load(product);
        let cost = (shared + terms.map_or(0.0, |it| it.unit_cost)) * load;
        handling_cost += cost;
        found.magnitude += cost.abs();
    }
    found.handling_cost = handling_cost.value();
    for supplier in 0..problem.suppliers().len() {
        let terms = problem.supplier_handling(supplier, product);
        if let Some(fault) = handling_fault(terms, found.supplier_loads[supplier]) {
            found.breach(None, format!("supplier {} {fault}", problem.supplier_id(supplier)));
        }
    }
    for (sum, measure) in found.measures.iter_mut().zip(problem.measures()) {
        let owners = measure.sites.iter().zip(&found.loads);
        let owners = owners.chain(measure.suppliers.iter().zip(&found.supplier_loads));
        let terms = owners.map(|(it, load)| problem.product_load(product) * it.amount * load);
        *sum += total(terms.clone());
        found.credits -= total(terms.map(|term| term.min(0.0)));
    }
}

/// What `supplier` charges for a unit of `product`, before haulage.
pub(super) fn supplier_unit_cost(problem: &Problem, supplier: usize, product: usize) -> f64 {
    let own = problem.supplier_handling(supplier, product).map_or(0.0, |it| it.unit_cost);
    problem.suppliers()[supplier].unit_cost() * problem.product_load(product) + own
}

/// The haulage of an amount that is sent to a site; `None` if it is no flow at all.
fn carry(
    problem: &Problem,
    leg: Leg,
    product: usize,
    (from, to, amount): (usize, usize, f64),
    found: &mut Assessment,
) -> Option<f64> {
    let last = if leg.is_from_supplier() { to } else { to.max(from) };
    if last >= problem.site_count() {
        found.breach(None, format!("the problem has no site at position {last}"));
        return None;
    }
    let mut report = |fault: &str| {
        let start = match leg.is_from_supplier() {
            true => format!("supplier {}", problem.supplier_id(from)),
            false => format!("site {}", problem.site_label(from)),
        };
        found.breach(
            Some(to),
            format!("{start} ships to site {}, but {fault}", problem.site_label(to)),
        );
    };
    if !(amount > 0.0 && amount.is_finite()) {
        report(&format!("the amount {amount} is not above 0"));
        return None;
    }
    let routes = problem.routes(leg, product);
    let Some(lane) = routes.get(from, to) else {
        report("that pair is not allowed");
        return Some(0.0);
    };
    for (measure, sum) in found.measures.iter_mut().enumerate() {
        let term = amount * routes.measure(measure, from, to);
        *sum += term;
        found.credits -= term.min(0.0);
    }
    Some(amount * lane.cost)
}

fn handling_fault(terms: Option<Handling>, load: f64) -> Option<String> {
    match terms {
        None => {
            (load > 0.0).then(|| format!("ships {}, but does not have this product", number(load)))
        }
        Some(terms) => terms.capacity.filter(|&most| !fits(load, most)).map(|most| {
            format!("ships {}, above its capacity {} for this product", number(load), number(most))
        }),
    }
}
