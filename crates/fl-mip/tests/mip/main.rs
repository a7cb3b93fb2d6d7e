//! One test program, because each links all of CBC.

mod cases;
mod enumeration;
mod files;
mod lp;
mod problems;
mod silence;
mod stopping;

use fl_core::{Outcome, Problem};

fn solve(problem: &Problem) -> Outcome {
    fl_mip::solve(problem, &fl_mip::Settings::default()).expect("CBC takes the problem")
}

fn is_near(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-6 * expected.abs() + 1e-12 * f64::from(expected == 0.0)
}
