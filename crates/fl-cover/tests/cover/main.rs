//! fl-cover against enumeration, and against optima that HiGHS proved.

mod enumeration;
mod known_optima;

use fl_core::{Infeasibility, OPTIMAL_GAP, Outcome, Plan, Problem, Stop, StoppedBy};
use fl_cover::Radii;
use fl_model::{Model, Store};
use fl_search::{Clock, Goal, Task};

/// What fl-cover alone makes of `problem` within `work`, in short turns, under the audit of `known`.
fn solve(problem: &Problem, known: Option<&Plan>, seed: u64, work: u64) -> Outcome {
    fl_search::make_faults_fatal();
    let store = Store::new(Model::compile(problem), Goal::within(OPTIMAL_GAP));
    let store = &store.audited_by(known.cloned());
    let mut task = Task::new(Clock::new(Stop::never()).part(work), |clock| async move {
        if !store.model.is_minimax {
            return fl_cover::solve(store, clock, seed).await;
        }
        let radii = Radii::new(store, clock.stop(), seed).unwrap();
        while !store.is_closed() && !clock.is_over() {
            let below = if store.has_plan() { store.cutoff().next_down() } else { f64::INFINITY };
            radii.ask(below, clock.clone()).await;
        }
    });
    while !task.is_done() {
        task.turn(task.work() / 4 + 10_000);
    }
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    let proved = store.best().filter(|best| store.bound() >= best.cost);
    let bound = store.bound() + proved.map_or(0.0, |best| best.rounding) + store.model.offset;
    match store.best() {
        Some(best) => {
            Outcome::solved(problem, (*best.plan).clone(), Some(sign * bound), StoppedBy::Proof)
                .unwrap()
        }
        None if bound == f64::INFINITY => Outcome::infeasible(Infeasibility::exhausted_search()),
        None => Outcome::unknown(Some(sign * bound), StoppedBy::Time),
    }
}
