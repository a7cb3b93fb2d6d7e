//! The least-cost problem whose best plans are the tied plans of least travel.

use fl_core::{Assessment, CostBasis, Objective, Problem, ProblemBuilder};

use crate::reductions::within;
use crate::rules::{SiteRow, detach_budget, detach_sites_in_reach};

/// Only travel costs anything, and no plan has a worse objective than `tied`. Under `Coverage` that
/// rests on a penalty of `emphasis` times the longest trip for each unit of weight, so a plan must
/// still be checked for it. `rows` gains the rules that the problem can no longer state.
pub(super) fn travel_problem(
    problem: &Problem,
    tied: &Assessment,
    emphasis: f64,
    rows: &mut Vec<SiteRow>,
) -> ProblemBuilder {
    let variant = match problem.objective() {
        Objective::Center => {
            detach_sites_in_reach(problem, within(problem, tied.objective()), rows)
        }
        Objective::FewestSites => problem.to_builder().max_open(tied.objective() as usize),
        _ => problem.to_builder(),
    };
    let longest = tied.worst_distance().map_or(0.0, f64::abs);
    let price = emphasis * if longest > 0.0 { longest } else { 1.0 };
    let mean_weight =
        (problem.total_weight() / problem.client_count() as f64).max(f64::MIN_POSITIVE);
    let penalty = |weight: f64| match problem.cost_basis() {
        CostBasis::Unit => price,
        _ => price * weight / mean_weight,
    };
    let is_coverage = problem.objective() == Objective::Coverage;
    detach_budget(problem, variant, rows)
        .objective(Objective::Cost)
        .rate(1.0)
        .inbound_rate(0.0)
        .map_sites(|_, site| site.with_fixed_cost(0.0).with_unit_cost(0.0))
        .map_suppliers(|_, supplier| supplier.with_fixed_cost(0.0).with_unit_cost(0.0))
        .map_clients(|_, client| client.with_penalty(is_coverage.then(|| penalty(client.weight()))))
}
