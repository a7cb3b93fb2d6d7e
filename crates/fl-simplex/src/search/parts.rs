//! Solves a program's independent parts one by one, so that their trees add and do not multiply.

use std::sync::Arc;

use fl_core::OPTIMAL_GAP;
use fl_core::quantity::total;
use fl_search::{Task, advance_parts};

use super::domain::Domain;
use super::presolve::{Part, split};
use super::request::{Request, Search};
use crate::audit::Known;
use crate::incumbent::{Cheapest, Incumbent, Restricted};
use crate::model::Model;
use crate::program::{Program, Row};

/// The share of the gap that the parts before the last may use between them.
const GAP_SHARE: f64 = 0.05;

/// The caller's heuristics get this share of a round's work.
const CALLERS_SHARE: u64 = 8;

type SolveConnected = for<'a> fn(Program, &'a [Arc<Row>], Request<'a>) -> Search<'a>;

/// The parts, smallest first, and the values of the columns that are in none.
struct Whole<'a> {
    program: &'a Program,
    parts: &'a [Part],
    keepers: Vec<Cheapest<'a>>,
    /// Zero in the parts' columns.
    fixed: Vec<f64>,
    request: &'a Request<'a>,
    known: Option<Known>,
}

pub(super) async fn solve(
    model: &Model,
    cuts: &[Arc<Row>],
    mut domain: Domain,
    request: Request<'_>,
    solve_connected: SolveConnected,
) {
    let (program, clock) = (&*model.program, &request.clock);
    clock.charge(30 * program.nonzeros() as u64);
    let mut known = request.known.clone().map(|values| Known::new(program, values, "the program"));
    let Some(parts) = split(model, cuts, &mut domain, &mut known) else {
        known.inspect(|known| known.check_bound("presolve", f64::INFINITY));
        return request.incumbent.report(f64::INFINITY, 0);
    };
    let mut fixed = domain.lower;
    parts.iter().flat_map(|part| &part.columns).for_each(|&column| fixed[column] = 0.0);
    let keepers = parts.iter().map(|part| Cheapest::new(&part.program)).collect();
    let whole = Whole { program, parts: &parts, keepers, fixed, request: &request, known };
    let mut tasks: Vec<Task> = (0..parts.len()).map(|at| whole.task(at, solve_connected)).collect();
    while !whole.exchange() && clock.go_on().await {
        let mut open = Vec::from_iter((0..tasks.len()).filter(|&at| !tasks[at].is_done()));
        let Some(largest) = open.pop() else { return };
        if open.is_empty() && tasks[largest].work() == 0 && whole.has_solutions_but(largest) {
            drop(tasks);
            return whole.finish(largest, solve_connected).await;
        }
        let (before, (smaller, rest)) = (clock.work(), tasks.split_at_mut(largest));
        let unfinished = smaller.iter_mut().filter(|task| !task.is_done());
        advance_parts(unfinished.collect(), clock.left_in_turn(), request.threads > 1);
        // The largest waits for the others, unless they are hard too.
        if open.is_empty() || !smaller.iter().all(Task::is_done) {
            advance_parts(vec![&mut rest[0]], clock.left_in_turn(), false);
            let work = (clock.work() - before) / CALLERS_SHARE;
            clock.charge(if request.search(work) { work } else { 0 });
        }
    }
}

impl Whole<'_> {
    fn known_in(&self, part: &Part) -> Option<Vec<f64>> {
        self.known.as_ref().map(|known| part.values_of(&known.values))
    }

    /// The search of one part, for a keeper of its own.
    fn task(&self, position: usize, solve_connected: SolveConnected) -> Task<'_> {
        let (part, incumbent) = (&self.parts[position], &self.keepers[position]);
        let (gap, known) = (GAP_SHARE * self.request.gap.min(OPTIMAL_GAP), self.known_in(part));
        let (seed, purpose) = (self.request.seed, self.request.purpose);
        Task::new(self.request.clock.part(u64::MAX), move |clock| async move {
            let request = Request { incumbent, clock, gap, known, threads: 1, seed, purpose };
            solve_connected(part.program.clone(), &part.cuts, request).await;
        })
    }

    fn has_solutions_but(&self, last: usize) -> bool {
        self.keepers.iter().enumerate().all(|(at, best)| at == last || best.cost().is_finite())
    }

    /// The fixed values, with the best of each part that has a solution, except the `skipped`.
    fn values(&self, skipped: Option<usize>) -> Vec<f64> {
        let mut values = self.fixed.clone();
        for at in (0..self.parts.len()).filter(|&at| Some(at) != skipped) {
            let best =
                self.parts[at].columns.iter().zip(self.keepers[at].values().unwrap_or_default());
            best.for_each(|(&column, value)| values[column] = value);
        }
        values
    }

    /// Gives each part its share of the incumbent, and the incumbent the best of every part and
    /// their bound. Returns whether that ends the search.
    fn exchange(&self) -> bool {
        let incumbent = self.request.incumbent;
        if let Some(best) = incumbent.values() {
            let parts = self.parts.iter().zip(&self.keepers);
            parts.for_each(|(part, keeper)| keeper.offer(&part.values_of(&best)));
        }
        if self.keepers.iter().all(|keeper| keeper.cost().is_finite()) {
            incumbent.offer(&self.values(None));
        }
        let bound =
            self.program.cost_of(&self.fixed) + total(self.keepers.iter().map(Cheapest::bound));
        self.request.incumbent.report(bound, 0);
        bound >= self.program.goal(self.request.gap).cutoff(incumbent.cost())
    }

    /// Solves the only open part, which has not begun, for the caller's own incumbent, with every thread.
    async fn finish(&self, last: usize, solve_connected: SolveConnected) {
        let (part, fixed) = (&self.parts[last], self.values(Some(last)));
        let others = (0..self.parts.len()).filter(|&at| at != last);
        let slack = total(others.map(|at| self.keepers[at].cost() - self.keepers[at].bound()));
        let program = Program { offset: self.program.cost_of(&fixed), ..part.program.clone() };
        let rest = Restricted::to_part(self.request.incumbent, &part.columns, &fixed, slack);
        let request =
            Request { incumbent: &rest, known: self.known_in(part), ..self.request.clone() };
        solve_connected(program, &part.cuts, request).await;
    }
}
