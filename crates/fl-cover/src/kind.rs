//! Which method a problem gets.

use fl_core::{Feature, Objective, Problem};

/// What decides a plan's worth.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Only which sites are open, and which clients have them in reach.
    Covering,
    /// Only the farthest that a client is from its nearest open site.
    Center,
    /// Who serves whom, through costs or loads.
    Assignment,
}

impl Kind {
    /// The kind of `problem`.
    pub fn of(problem: &Problem) -> Self {
        use Feature::{Capacities, MinimumLoads, ServiceLevel, SitesInReach, Suppliers, UnitCosts};
        let penalties = || (0..problem.client_count()).filter_map(|client| problem.penalty(client));
        let has_loads = [Capacities, MinimumLoads, Suppliers, UnitCosts].map(|it| problem.has(it));
        let is_serving_free = (0..problem.client_count())
            .all(|j| problem.cost_per_distance(j) == 0.0)
            && penalties().all(|penalty| penalty >= 0.0);
        // A near site then counts only with backup, which is not one row.
        let is_nearness_conditional =
            problem.has(SitesInReach) && problem.has(ServiceLevel) && penalties().next().is_some();
        match problem.objective() {
            _ if has_loads.contains(&true) || !is_serving_free || is_nearness_conditional => {
                Self::Assignment
            }
            Objective::Center => Self::Center,
            _ => Self::Covering,
        }
    }
}
