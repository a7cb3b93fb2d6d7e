//! The engine against answers that it has no part in.

mod anytime;
mod drawn_cases;
mod effort;
mod enumeration;
mod fairness;
mod identities;
mod large;
mod network_edges;
mod network_reasons;
mod provinces;
mod reasons;
mod site_sets;

use fl_core::{Outcome, Problem, Status};
use fl_testkit::true_of_optimum;

/// The seeds that a property is tried on. `FACLOC_TEST_SCALE=50` tries fifty times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let scale = std::env::var("FACLOC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    0..count * scale
}

fn on_one_thread<T: Send>(run: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(run)
}

fn assert_bounds(problem: &Problem, outcome: &Outcome, optimum: f64, seed: u64) {
    let (found, bound) = (outcome.objective(), outcome.bound());
    let is_true = true_of_optimum(problem, outcome, optimum);
    assert!(is_true, "seed {seed}: {found:?} with bound {bound:?}, but the optimum is {optimum}");
}

fn assert_proves(problem: &Problem, outcome: &Outcome, optimum: Option<f64>, seed: u64) {
    let expected = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!(outcome.status(), expected, "seed {seed}: {optimum:?} {:?}", outcome.objective());
    if let Some(optimum) = optimum {
        assert_bounds(problem, outcome, optimum, seed);
    }
}
