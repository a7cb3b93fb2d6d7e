//! Fernandes, Aloise, Aloise and Jeronimo: one site, limited distances, and bounds on its load.

mod candidates;
mod claims;
mod curves;
mod grids;

use super::{Exhibit, Paper};
use claims::{FINER_IS_BETTER, FINER_IS_SLOWER, LIMIT_MATTERS_LITTLE};
use grids::{by_cells, by_limit, redrawn};

pub(super) const PAPER: Paper = Paper {
    name: "limited-distance",
    title: "One site with limited distances and bounds on the clients served",
    revision: 1,
    exhibits: &[
        Exhibit::new("table1", "Time and cost by size", candidates::jobs, candidates::table1),
        Exhibit::new("table2", "Grids against the continuous optimum", grids::jobs, grids::table2)
            .claiming(&[claims::RATIO, claims::COARSE_GRID_WINS]),
        Exhibit::new("figure2", "Time by the number of points", curves::by_points, curves::figure2)
            .claiming(&[claims::QUADRATIC, claims::LONGER_LIMIT]),
        Exhibit::new("figure3", "Time by UB", curves::by_most, curves::figure3)
            .claiming(&[claims::LARGER_UB]),
        Exhibit::new("figure4", "Time by LB", curves::by_least, curves::figure4)
            .claiming(&[claims::LARGER_LB]),
        Exhibit::new("figure5", "Subproblems by LB", curves::by_least, curves::figure5)
            .claiming(&[claims::FALL_TOGETHER, claims::SAME_RATE]),
        Exhibit::new("figure7", "Time by limit, 100 points", redrawn::<100>, by_limit::<100>)
            .claiming(&[LIMIT_MATTERS_LITTLE]),
        Exhibit::new("figure8", "Time by limit, 1,000 points", redrawn::<1000>, by_limit::<1000>)
            .claiming(&[LIMIT_MATTERS_LITTLE]),
        Exhibit::new("figure9", "Time by grid, shortest limit", redrawn::<1000>, by_cells::<0>)
            .claiming(&[FINER_IS_SLOWER, FINER_IS_BETTER]),
        Exhibit::new("figure10", "Time by grid, longest limit", redrawn::<1000>, by_cells::<2>)
            .claiming(&[FINER_IS_SLOWER, FINER_IS_BETTER]),
    ],
    omitted: &[
        ("Figure 1", "it is the algorithm, which is `Algorithm::Plain`"),
        ("Figure 6", "it is a drawing of a grid"),
        (
            "Proposition 1, that the algorithm is optimal",
            "the crate's tests check it by enumeration",
        ),
        ("The limits at which grids overtake the decomposition", "we do not have that method"),
    ],
};
