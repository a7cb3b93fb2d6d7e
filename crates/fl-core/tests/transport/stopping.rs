//! A stop leaves the solver sound, wherever it falls.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fl_core::Stop;
use fl_core::transport::Solved;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::certificate::{certified, open_sites, opened};
use crate::properties::assert_same;
use crate::random::{self, Home};

#[test]
fn a_raised_flag_stops_all_but_a_finished_solve() {
    let problem = random::crowded(4, 10);
    let raised = Stop::never().with_interrupt(Arc::new(AtomicBool::new(true)));
    let mut transport = opened(&problem, 0..4);
    assert!(matches!(transport.solve(&raised), Solved::Stopped));
    let cost = certified(&problem, &mut transport).unwrap();
    assert_eq!(transport.solve(&raised).flows().unwrap().cost(), cost);
}

/// No machine solves this in a millisecond, so only a look at the clock on the way can stop it.
#[test]
fn the_clock_is_watched_during_a_solve() {
    let problem = random::crowded(64, 25_000);
    let mut transport = opened(&problem, 0..64);
    let (mut limit, mut stops) = (Duration::from_millis(1), 0);
    while matches!(transport.solve(&Stop::after(limit)), Solved::Stopped) {
        (limit, stops) = (limit * 5 / 4, stops + 1);
    }
    assert!(stops > 0);
    assert!(certified(&problem, &mut transport).is_some());
}

#[test]
fn sites_may_change_between_stops() {
    let mut stops = 0;
    for seed in 0..40 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem = random::problem(rng, Home::Matrix, 30, [300, 2500][seed as usize % 2]);
        let mut transport = opened(&problem, 0..26);
        for _ in 0..8 {
            let stop = Stop::after(Duration::from_micros(1 << rng.random_range(3..13)));
            stops += usize::from(matches!(transport.solve(&stop), Solved::Stopped));
            transport.set_open(rng.random_range(0..30), rng.random_bool(0.7));
            match rng.random_range(0..6) {
                0 => transport.checkpoint(),
                1 => transport.rollback(),
                _ => {}
            }
        }
        let mut cold = opened(&problem, open_sites(&problem, &transport));
        assert_same(certified(&problem, &mut transport), certified(&problem, &mut cold));
    }
    assert!(stops > 0);
}
