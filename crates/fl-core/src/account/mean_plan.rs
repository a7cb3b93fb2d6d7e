//! What planning for the futures is worth.

use crate::outcome::Status;

/// The best plan for the mean demand, with its sites and suppliers put through every future.
#[derive(Debug, Clone, PartialEq)]
pub struct MeanPlan {
    /// `Optimal` if both the plan and its flows in the futures are proved best, and `Infeasible`
    /// if some future has no flows for it. It is `Unknown` if time ran out, or the mean has no plan.
    pub status: Status,
    /// The objective over the futures.
    pub objective: Option<f64>,
    /// Why it has no objective, if that is known.
    pub reason: Option<String>,
    /// The [labels](crate::Problem::site_label) of its open sites, in each period.
    pub open: Vec<Vec<String>>,
}
