//! Branch and cut against enumeration.

mod continuous;
mod whole;

use fl_core::Stop;
use fl_search::{Clock, Task};
use fl_simplex::{Cheapest, Incumbent, Program, Request, solve};

/// The cost, the bound and the solution after a search of at most `work`, in turns of `turn`.
fn search(
    program: &Program,
    known: Option<Vec<f64>>,
    work: u64,
    turn: u64,
) -> (f64, f64, Option<Vec<f64>>) {
    let best = Cheapest::new(program);
    let mut task = Task::new(Clock::new(Stop::never()).part(work), |clock| {
        let mut request = Request::new(&best, clock);
        request.known = known;
        solve(program, request)
    });
    while !task.is_done() {
        task.turn(turn);
    }
    (best.cost(), best.bound(), best.values())
}

/// The second search is audited by the first one's solution, and is paused again and again.
fn assert_solves(program: &Program, optimum: f64, seed: u64) {
    fl_search::make_faults_fatal();
    let is_near = |a: f64, b: f64| a == b || (a - b).abs() <= 1e-6 * (1.0 + optimum.abs());
    let mut known = None;
    for turn in [u64::MAX, 2000] {
        let (cost, bound, values) = search(program, known, u64::MAX, turn);
        let is_true = bound <= optimum + 1e-12 * (1e3 + optimum.abs());
        assert!(
            is_true && is_near(bound, cost) && is_near(cost, optimum),
            "seed {seed}: {cost} with a bound of {bound}, but the optimum is {optimum}"
        );
        known = values;
    }
}
