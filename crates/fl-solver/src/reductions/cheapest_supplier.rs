//! What each site's cheapest supplier charges becomes a unit cost at that site. If those suppliers
//! are unlimited and cost nothing to open, nothing else is left of them.

use std::sync::Arc;

use fl_core::ndarray::Array2;
use fl_core::quantity::total;
use fl_core::{Distances, Error, Plan, Problem, ProblemBuilder, SiteStatus};

use super::stage::{Rest, map_back};
use crate::allocation::with_shipments;
use crate::findings::Findings;
use crate::request::{Goal, Request, Standing};

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    if problem.suppliers().is_empty() {
        return rest.solve(problem, request);
    }
    let status = |supplier: usize| problem.suppliers()[supplier].status();
    let usable: Vec<usize> =
        (0..problem.suppliers().len()).filter(|&k| status(k) != SiteStatus::Forbidden).collect();
    let is_ample = |&supplier: &usize| {
        problem.supplier_capacity(supplier) >= problem.total_demand()
            && (status(supplier) == SiteStatus::Required
                || problem.supplier_fixed_cost(supplier) == 0.0)
    };
    let ample: Vec<usize> = usable.iter().copied().filter(is_ample).collect();
    let least = least_costs(problem, &usable);
    let charged = || {
        problem.to_builder().map_sites(|site, terms| match least[site] {
            f64::INFINITY => terms.with_capacity(0.0),
            cost => terms.with_unit_cost(terms.unit_cost() + cost),
        })
    };
    if least_costs(problem, &ample) == least
        && let Some(found) = solve_without_suppliers(problem, charged(), &ample, request, rest)
    {
        return Ok(found);
    }
    // The search takes no negative inbound cost, so the problem itself is nothing to fall back on.
    let found = rest.solve(&with_residual_costs(problem, charged(), &least).build()?, request)?;
    Ok(map_back(problem, request, found, 0.0, Some)
        .unwrap_or_else(|| Findings::from_starts(problem, request)))
}

/// By site: what a unit costs from the cheapest of `suppliers`.
fn least_costs(problem: &Problem, suppliers: &[usize]) -> Vec<f64> {
    let least = |site| {
        suppliers
            .iter()
            .filter_map(|&k| problem.inbound_cost(k, site))
            .fold(f64::INFINITY, f64::min)
    };
    (0..problem.site_count()).map(least).collect()
}

fn solve_without_suppliers(
    problem: &Problem,
    charged: ProblemBuilder,
    ample: &[usize],
    request: Request,
    rest: Rest,
) -> Option<Findings> {
    let is_required =
        |&supplier: &usize| problem.suppliers()[supplier].status() == SiteStatus::Required;
    let required = (0..problem.suppliers().len()).filter(is_required);
    let offset = total(required.map(|k| problem.supplier_fixed_cost(k)));
    let starts: Vec<Plan> =
        request.starts.iter().map(|&plan| plan.clone().with_shipments([], [])).collect();
    let report = |it: Standing| {
        (request.report)(Standing {
            cost: it.cost + offset,
            bound: it.bound + offset,
            plan: None,
            ..it
        })
    };
    let goal = match request.goal {
        Goal::CostAtMost(most) => Goal::CostAtMost(most - offset),
        goal => goal,
    };
    let starts = &starts.iter().collect::<Vec<_>>();
    let inner = Request {
        goal,
        starts,
        known_bound: request.known_bound - offset,
        report: &report,
        ..request
    };
    let found = rest.try_solve(charged.clear_suppliers(), inner)?;
    let ship =
        |plan| with_shipments(problem, ample, Arc::unwrap_or_clone(plan)).ok()?.map(Arc::new);
    map_back(problem, request, found, offset, ship)
}

fn with_residual_costs(
    problem: &Problem,
    charged: ProblemBuilder,
    least: &[f64],
) -> ProblemBuilder {
    let suppliers = problem.suppliers().iter().map(|supplier| supplier.with_unit_cost(0.0));
    let residual =
        Array2::from_shape_fn((problem.suppliers().len(), least.len()), |(supplier, site)| {
            problem
                .inbound_cost(supplier, site)
                .map_or(f64::INFINITY, |cost| (cost - least[site]).max(0.0))
        });
    charged.suppliers(suppliers.collect(), Distances::dense(residual)).inbound_rate(1.0)
}
