//! One linear program, for a caller that wants its solution and proves its own bound.

use std::sync::Arc;

use fl_core::Stop;

use crate::program::Program;
use crate::simplex::{Ending, Simplex};

/// A solution goes to the checker as it is, so it must keep its rows more closely than a node's.
const TOLERANCE: f64 = 1e-10;

/// How the solve of a linear program ended.
#[derive(Debug, Clone)]
pub enum Linear {
    /// Neither list is proved to be right.
    Solved {
        /// By column.
        values: Vec<f64>,
        /// By row. A column's reduced cost is its cost less these times its coefficients.
        duals: Vec<f64>,
        /// No solution costs less.
        bound: f64,
    },
    /// It is proved to have no solution.
    Infeasible,
    /// Time ran out, or the arithmetic failed.
    Unfinished,
}

/// Solves `program` with every column continuous. Also returns the work that it took.
pub fn solve_linear(program: Program, stop: &Stop) -> (Linear, u64) {
    let rows = program.rows.clone();
    let mut simplex = Simplex::new(Arc::new(program));
    simplex.set_tolerance(TOLERANCE);
    simplex.add_rows(rows);
    let mut ending = simplex.solve(f64::INFINITY, u64::MAX, stop);
    if ending == Ending::Optimal {
        simplex.use_exact_costs();
        ending = simplex.solve(f64::INFINITY, u64::MAX, stop);
    }
    let linear = match ending {
        Ending::Optimal => Linear::Solved {
            values: simplex.values().to_vec(),
            duals: simplex.duals(),
            bound: simplex.prove().bound(),
        },
        Ending::Infeasible => Linear::Infeasible,
        Ending::CutOff | Ending::Unfinished => Linear::Unfinished,
    };
    (linear, simplex.work())
}
