//! Stopped searches. The problem is far beyond CBC, so a stop that failed would hang the test.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fl_core::ndarray::Array2;
use fl_core::{Assignment, Client, Plan, Problem, Site, Status, Stop, StoppedBy, check};
use fl_mip::Settings;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{solve, solve_with, solve_within, take_turn};

const SIZE: usize = 120;

/// Random costs leave a wide gap that no cut closes.
pub(crate) fn hard_problem() -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let costs = Array2::from_shape_simple_fn((SIZE, SIZE), || rng.random_range(1000.0..2000.0));
    Problem::from_costs(vec![Site::new(3000.0); SIZE], vec![Client::new(1.0); SIZE], costs).unwrap()
}

#[test]
fn a_stop_on_time_is_never_a_proof() {
    let problem = hard_problem();
    for limit in [0, 1, 10, 100, 1000] {
        let outcome = solve_within(&problem, limit);
        assert!(matches!(outcome.status(), Status::Feasible | Status::Unknown), "{limit} ms");
        assert_eq!(outcome.stopped_by(), StoppedBy::Time);
    }
}

#[test]
fn a_bound_is_true_wherever_the_search_is_stopped() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let costs = Array2::from_shape_simple_fn((18, 30), || rng.random_range(1000.0..2000.0));
    let problem =
        Problem::from_costs(vec![Site::new(1500.0); 18], vec![Client::new(1.0); 30], costs)
            .unwrap();
    let optimum = solve(&problem).objective().unwrap();
    for limit in (0..60).step_by(4) {
        let outcome = solve_within(&problem, limit);
        assert!(outcome.bound().is_none_or(|bound| bound <= optimum), "{limit} ms");
        assert_ne!(outcome.status(), Status::Infeasible);
    }
    let rough = solve_with(&problem, |settings| settings.with_gap(0.2));
    assert_eq!(rough.stopped_by(), StoppedBy::Gap);
    assert!(rough.gap().unwrap() <= 0.2 && rough.bound().unwrap() <= optimum);
}

#[test]
fn an_interrupt_keeps_the_start_and_frees_cbc() {
    let (problem, flag) = (hard_problem(), Arc::new(AtomicBool::new(false)));
    let start = Plan::new([0], (0..SIZE).map(|client| Assignment::whole(0, client)));
    let stop = Stop::never().with_interrupt(Arc::clone(&flag));
    let settings = Settings::default().with_stop(stop).with_start(start.clone());
    let outcome = std::thread::scope(|scope| {
        let _turn = take_turn();
        let search = scope.spawn(|| fl_mip::solve(&problem, &settings).unwrap());
        std::thread::sleep(Duration::from_millis(200));
        flag.store(true, Ordering::Relaxed);
        search.join().unwrap()
    });
    assert_eq!((outcome.status(), outcome.stopped_by()), (Status::Feasible, StoppedBy::Interrupt));
    assert!(outcome.objective().unwrap() <= check(&problem, &start).objective());

    let easy =
        Problem::from_costs(vec![Site::new(1.0)], vec![Client::new(1.0)], Array2::ones((1, 1)));
    assert_eq!(solve(&easy.unwrap()).objective(), Some(2.0));
}
