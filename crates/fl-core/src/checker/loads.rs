//! The rules that hold over all the products together, in one period and future.

use super::assessment::{Assessment, Violation};
use crate::plan::Plan;
use crate::problem::{Problem, Slice, Sourcing};
use crate::quantity::{TOLERANCE, fits, reaches};
use crate::text::number;

/// `case` has the sums over the products, whose plans these are.
pub(super) fn check(problem: &Problem, first: Slice, plans: &[Plan], case: &mut Assessment) {
    for site in 0..problem.site_count() {
        let fault = load_fault(problem, site, plans[0].is_open(site), case.loads[site]);
        fault.into_iter().for_each(|message| case.breach(Some(site), message));
    }
    for (supplier, terms) in problem.suppliers().iter().enumerate() {
        let load = case.supplier_loads[supplier];
        if let Some(capacity) = terms.capacity().filter(|&capacity| !fits(load, capacity)) {
            let (id, load, capacity) =
                (problem.supplier_id(supplier), number(load), number(capacity));
            case.breach(None, format!("supplier {id} ships {load}, above its capacity {capacity}"));
        }
    }
    for (at, measure) in problem.measures().iter().enumerate() {
        if !fits(case.measures[at] - TOLERANCE * case.credits, measure.limit) {
            let (name, sum, limit) =
                (&measure.name, number(case.measures[at]), number(measure.limit));
            case.breach(None, format!("{name} comes to {sum}; the limit is {limit}"));
        }
    }
    if problem.sourcing() == Sourcing::Single && plans.len() > 1 {
        let faults =
            (0..problem.client_count()).filter_map(|it| second_source(problem, first, plans, it));
        case.violations.extend(faults);
    }
}

fn load_fault(problem: &Problem, site: usize, is_open: bool, load: f64) -> Option<String> {
    let terms = problem.sites()[site];
    let (side, limit) = match terms.capacity() {
        Some(capacity) if !fits(load, capacity) => ("above its capacity", capacity),
        _ if is_open && !reaches(load, terms.min_load()) => ("below its minimum", terms.min_load()),
        _ => return None,
    };
    let (label, load, limit) = (problem.site_label(site), number(load), number(limit));
    Some(format!("site {label} has load {load}, {side} {limit}"))
}

/// Going unserved counts as a source.
fn second_source(
    problem: &Problem,
    first: Slice,
    plans: &[Plan],
    client: usize,
) -> Option<Violation> {
    let is_wanted =
        |&product: &usize| !problem.is_empty(problem.client_in(Slice { product, ..first }, client));
    let mut sources = (0..plans.len()).filter(is_wanted).map(|product| {
        let (plan, direct) = (&plans[product], plans[product].direct());
        let supplier = direct.binary_search_by_key(&client, |it| it.client).ok();
        (
            plan.assignments_of(client).first().map(|it| it.site),
            supplier.map(|at| direct[at].supplier),
        )
    });
    let source = sources.next()?;
    sources.any(|other| other != source).then(|| {
        let id = problem.client_id(client);
        let message = format!("client {id} does not get all of its products from one source");
        Violation::new(None, Some(client), message)
    })
}
