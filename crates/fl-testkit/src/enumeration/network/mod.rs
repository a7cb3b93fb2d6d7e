//! The optimum over periods, futures, products and lanes. Each period's sets of sites and suppliers
//! are tried, a small program prices their flows, and a shortest path joins the periods.
//!
//! That program is solved in floating point, so these problems are drawn with milder figures.

mod figures;
mod flows;
mod periods;
#[cfg(test)]
mod tests;

use figures::Figures;
use fl_core::{Objective, Plan, Problem};

/// The optimum in the objective's own terms, and a plan that attains it. Each limit on flows is
/// eased by a relative `slack`.
pub(crate) fn optimum(problem: &Problem, slack: f64) -> Option<(f64, Plan)> {
    let figures = Figures::new(problem, slack);
    let within = |radius: f64| periods::least_cost(&figures, radius);
    let (cost, plan) = within(f64::INFINITY)?;
    let radii = figures.distances_to_clients();
    match problem.objective() {
        Objective::Center if !radii.is_empty() => {
            let radius = radii[radii.partition_point(|&radius| within(radius).is_none())];
            Some((radius, within(radius)?.1))
        }
        objective => Some((if objective.is_maximised() { -cost } else { cost }, plan)),
    }
}
