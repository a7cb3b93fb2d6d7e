//! The engine against answers that it has no part in.

mod anytime;
mod enumeration;
mod families;
mod large;
mod site_sets;

use fl_core::{Outcome, Problem, Status};

/// The seeds that a property is tried on. `FACLOC_TEST_SCALE=50` tries fifty times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let scale = std::env::var("FACLOC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    0..count * scale
}

fn assert_bounds(problem: &Problem, outcome: &Outcome, optimum: f64, seed: u64) {
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    let rounding = 1e-9 * optimum.abs().max(1e-3);
    if let Some(bound) = outcome.bound() {
        assert!(sign * (bound - optimum) <= rounding, "seed {seed}: bound {bound}, not {optimum}");
    }
    if let Some(found) = outcome.objective() {
        assert!(sign * (optimum - found) <= rounding, "seed {seed}: {found} beats {optimum}");
    }
}

fn assert_proves(problem: &Problem, outcome: &Outcome, optimum: Option<f64>, seed: u64) {
    let expected = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!(outcome.status(), expected, "seed {seed}: {optimum:?} {outcome:?} {problem:?}");
    if let Some(optimum) = optimum {
        assert_bounds(problem, outcome, optimum, seed);
    }
}
