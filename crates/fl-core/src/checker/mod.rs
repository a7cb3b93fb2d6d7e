//! The independent checker. It works from the problem's own figures, and shares no logic with
//! any solver: not even [`Problem::cost`].

mod assessment;
mod clients;
mod sites;
mod suppliers;

pub use assessment::{Assessment, Violation};

use crate::plan::Plan;
use crate::problem::{Objective, Problem};
use crate::quantity::total;

/// Prices `plan` from the problem's own figures and lists every rule that it breaks.
///
/// A very large plan is shared between the threads of the current rayon pool. The result does not
/// depend on their number.
pub fn check(problem: &Problem, plan: &Plan) -> Assessment {
    let mut found = Assessment::default();
    let served_weight = clients::check(problem, plan, &mut found);
    sites::check(problem, plan, &mut found);
    suppliers::check(problem, plan, &mut found);
    let cost = found.fixed_cost
        + found.service_cost
        + found.penalty_cost
        + found.handling_cost
        + found.inbound_cost;
    let alone = |value: f64| (value, value.abs());
    (found.objective, found.magnitude) = match problem.objective() {
        Objective::Cost => (cost, found.magnitude),
        Objective::Profit => (0.0 - cost, found.magnitude),
        Objective::Coverage => (served_weight, total(problem.clients().iter().map(|c| c.weight()))),
        Objective::FewestSites => alone(plan.open().len() as f64),
        Objective::Center => alone(found.worst_distance.unwrap_or(0.0)),
    };
    found
}
