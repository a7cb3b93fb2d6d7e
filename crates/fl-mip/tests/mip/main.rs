//! One test program, because each links all of CBC.

mod agreement;
mod cases;
mod enumeration;
mod files;
mod lp;
mod silence;
mod stopping;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fl_core::{Outcome, Problem, Stop};
use fl_mip::Settings;

/// CBC runs one search at a time. Tests queue here first, or one with a time limit would spend it
/// waiting, and show nothing.
fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `settings` is called when the turn comes, which starts its clock.
fn solve_with(problem: &Problem, settings: impl FnOnce(Settings) -> Settings) -> Outcome {
    let _turn = take_turn();
    fl_mip::solve(problem, &settings(Settings::default())).expect("CBC takes the problem")
}

fn solve(problem: &Problem) -> Outcome {
    solve_with(problem, |settings| settings)
}

fn solve_within(problem: &Problem, milliseconds: u64) -> Outcome {
    let limit = Duration::from_millis(milliseconds);
    solve_with(problem, |settings| settings.with_stop(Stop::after(limit)))
}

fn is_near(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-6 * expected.abs() + 1e-12 * f64::from(expected == 0.0)
}
