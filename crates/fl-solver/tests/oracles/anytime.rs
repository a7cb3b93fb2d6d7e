//! What holds however and whenever a search ends.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use fl_core::{Plan, Sourcing, Status, Stop, StoppedBy};
use fl_solver::{Progress, Settings, solve};
use fl_testkit::scattered;

use crate::site_sets::optimum;
use crate::{assert_bounds, on_one_thread, seeds};

/// Settings that interrupt the search at its `count`th report.
fn interrupted_at(count: u64) -> Settings {
    let (flag, reports) = (Arc::new(AtomicBool::new(false)), AtomicU64::new(0));
    let settings = Settings::default().with_stop(Stop::never().with_interrupt(Arc::clone(&flag)));
    settings.with_progress(move |_| {
        flag.fetch_or(reports.fetch_add(1, Ordering::Relaxed) >= count, Ordering::Relaxed);
    })
}

#[test]
fn the_bound_is_true_wherever_the_search_is_stopped() {
    let mut cut_short = 0;
    for seed in seeds(12) {
        let problem = scattered(seed, 12, 40, 2.5);
        let optimum = optimum(&problem).unwrap();
        for moment in 0..12 {
            let timed = Stop::after(Duration::from_micros(moment * moment * 20));
            for settings in [interrupted_at(moment), Settings::default().with_stop(timed)] {
                let outcome = solve(&problem, &settings).unwrap();
                assert_ne!(outcome.status(), Status::Infeasible, "seed {seed}");
                assert_bounds(&problem, &outcome, optimum, seed);
                cut_short += u32::from(outcome.stopped_by() == StoppedBy::Interrupt);
            }
        }
        let watched = Settings::default().with_progress(move |&Progress { bound, .. }| {
            assert!(bound.is_none_or(|bound| bound <= optimum * (1.0 + 1e-9)), "seed {seed}");
        });
        solve(&problem, &watched).unwrap();
    }
    assert!(cut_short >= 12);
}

#[test]
fn a_seed_repeats_its_plan_on_one_thread() {
    for sourcing in [Sourcing::Split, Sourcing::Single] {
        let problem = scattered(1, 25, 60, 4.0).to_builder().sourcing(sourcing).build().unwrap();
        let settings = Settings::default().with_seed(7).with_gap(2e-3);
        let [first, second] =
            [(); 2].map(|()| on_one_thread(|| solve(&problem, &settings).unwrap()));
        assert!(first.plan().is_some());
        assert_eq!((first.plan(), first.bound()), (second.plan(), second.bound()));
    }
}

#[test]
fn a_wide_gap_stops_early_and_is_not_called_optimal() {
    let outcome = solve(&scattered(2, 80, 120, 5.0), &Settings::default().with_gap(0.05)).unwrap();
    assert_eq!((outcome.status(), outcome.stopped_by()), (Status::Feasible, StoppedBy::Gap));
    assert!(outcome.gap().unwrap() <= 0.05);
}

#[test]
fn a_start_is_never_made_worse() {
    let problem = scattered(3, 40, 80, 4.0);
    let best = solve(&problem, &Settings::default()).unwrap();
    let sites_only = Plan::new(best.plan().unwrap().open().iter().copied(), []);
    for start in [best.plan().unwrap().clone(), sites_only] {
        let restarted = solve(&problem, &interrupted_at(0).with_start(start)).unwrap();
        assert!(restarted.objective().unwrap() <= best.objective().unwrap() * (1.0 + 1e-12));
    }
    let nonsense = Plan::new([0, 4000], [fl_core::Assignment::whole(9000, 9000)]);
    let outcome = solve(&problem, &Settings::default().with_start(nonsense)).unwrap();
    assert_bounds(&problem, &outcome, best.objective().unwrap(), 3);
}

#[test]
fn a_start_survives_a_limit_that_has_already_passed() {
    let problem = scattered(4, 10, 30, 3.0);
    let best = solve(&problem, &Settings::default()).unwrap();
    let late = Settings::default().with_stop(Stop::after(Duration::ZERO));
    let outcome = solve(&problem, &late.with_start(best.plan().unwrap().clone())).unwrap();
    assert_eq!((outcome.status(), outcome.objective()), (Status::Feasible, best.objective()));
}
