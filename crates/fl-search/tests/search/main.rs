//! Turns, limits and goals, on searches that only count.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fl_core::Stop;
use fl_search::{Clock, Goal, Scheduler, Task};

/// Each step is 10 of work.
async fn count(steps: &AtomicU64, clock: Clock) {
    while clock.go_on().await {
        steps.fetch_add(1, Relaxed);
        clock.charge(10);
    }
}

#[test]
fn a_task_resumes_where_it_paused_and_ends_at_its_limit() {
    let (steps, whole) = (AtomicU64::new(0), Clock::new(Stop::never()));
    let mut task = Task::new(whole.part(95), |clock| count(&steps, clock));
    for (turn, expected) in [(30, 3), (1, 4), (25, 7)] {
        task.turn(turn);
        assert_eq!((steps.load(Relaxed), task.is_done()), (expected, false));
    }
    task.finish();
    assert_eq!((steps.load(Relaxed), task.is_done(), whole.work()), (10, true, 100));
}

#[test]
fn a_task_within_another_pauses_with_it() {
    let steps = &AtomicU64::new(0);
    let mut outer = Task::new(Clock::new(Stop::never()), |clock| async move {
        let mut inner = Task::new(clock.part(u64::MAX), |clock| count(steps, clock));
        inner.turn_within(&clock, 80).await;
    });
    outer.turn(50);
    assert_eq!((steps.load(Relaxed), outer.is_done()), (5, false));
    outer.turn(50);
    assert_eq!((steps.load(Relaxed), outer.is_done()), (8, true));
}

#[test]
fn a_bound_is_rounded_up_only_past_the_doubt_of_rounding() {
    let goal = Goal::within(0.0).on_lattice(0.5, 2.0);
    assert_eq!([2.6, 4.4, 4.5].map(|bound| goal.round_up(bound)), [4.5; 3]);
    assert!(goal.round_up(2.5 + 1e-9) < 2.6);
    // Whatever is cut off rounds up to the incumbent's cost.
    assert_eq!(goal.round_up(goal.cutoff(8.5)), 8.5);
    assert!(goal.cutoff(8.5) < 6.6);
}

#[test]
fn work_goes_by_share_and_by_success() {
    let runs = |lucky: Option<usize>| {
        let mut scheduler = Scheduler::new([3.0, 1.0], 0.99);
        for _ in 0..400 {
            let method = scheduler.choose([(0, 10), (1, 10)]).unwrap();
            scheduler.record(method, 10, Some(method) == lucky);
        }
        [0, 1].map(|method| scheduler.runs(method))
    };
    assert_eq!(runs(None), [300, 100]);
    assert!(runs(Some(1))[1] > 300);
}
