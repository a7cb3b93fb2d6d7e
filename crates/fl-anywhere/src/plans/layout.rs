use fl_core::{Plan, Point};

/// New sites and a plan that keeps every rule. In the plan all sites are open: first the required
/// ones, and then one at each of the points.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub(crate) points: Vec<Point>,
    pub(crate) plan: Plan,
    pub(crate) cost: f64,
}
