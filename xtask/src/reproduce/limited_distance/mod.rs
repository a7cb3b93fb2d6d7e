//! Fernandes, Aloise, Aloise and Jeronimo: one site, limited distances, and bounds on its load.

mod candidates;
mod grids;

use super::{Exhibit, Paper};
use candidates::{by_least, by_most, by_points};

pub(super) const PAPER: Paper = Paper {
    name: "limited-distance",
    title: "One site with limited distances and bounds on the clients served",
    revision: 1,
    exhibits: &[
        Exhibit::new("table1", "Time and cost by size", candidates::jobs, candidates::table1),
        Exhibit::new("table2", "Grids against the continuous optimum", grids::jobs, grids::table2),
        Exhibit::new("figure2", "Time by the number of points", by_points, candidates::figure2),
        Exhibit::new("figure3", "Time by UB", by_most, candidates::figure3),
        Exhibit::new("figure4", "Time by LB", by_least, candidates::figure4),
        Exhibit::new("figure5", "Subproblems by LB", by_least, candidates::figure5),
        Exhibit::new("figure7", "Time by limit, 100 points", grids::jobs, grids::by_limit::<100>),
        Exhibit::new(
            "figure8",
            "Time by limit, 1,000 points",
            grids::jobs,
            grids::by_limit::<1000>,
        ),
        Exhibit::new("figure9", "Time by grid, shortest limit", grids::jobs, grids::by_cells::<0>),
        Exhibit::new("figure10", "Time by grid, longest limit", grids::jobs, grids::by_cells::<2>),
    ],
};

/// Whether a time grew, unless the change is within a tenth, which noise could explain.
fn grew(before: f64, after: f64) -> Option<bool> {
    ((after / before).ln().abs() > 0.1).then_some(after > before)
}
