//! Who keeps the best solution. The caller does, so that it can check and price solutions by its
//! own rules, and bring its own.

use std::sync::Mutex;

use fl_search::{SharedFigure, lock};

use crate::program::Program;

/// The keeper of the best solution. Its methods are called from any thread.
pub trait Incumbent: Sync {
    /// The cost to beat: infinite if anything will do, and minus infinity to end the search.
    fn cost(&self) -> f64;

    /// The best solution, if there is one. It only guides the search.
    fn values(&self) -> Option<Vec<f64>>;

    /// A solution, whole where it must be, that holds to the simplex's tolerance. The keeper
    /// may refuse it.
    fn offer(&self, values: &[f64]);

    /// A turn for the caller's own heuristics, of about `work` nanoseconds' work. Returns
    /// whether more turns are worth having.
    fn search(&self, _work: u64) -> bool {
        false
    }

    /// No solution costs less than `bound`, or than [`cost`](Self::cost) if that is lower. An
    /// earlier bound may be stronger. `nodes` more have been explored.
    fn report(&self, _bound: f64, _nodes: u64) {}
}

/// Keeps the cheapest solution that its program [allows](Program::allows).
#[derive(Debug)]
pub struct Cheapest<'a> {
    program: &'a Program,
    best: Mutex<Option<(f64, Vec<f64>)>>,
    bound: SharedFigure,
}

impl<'a> Cheapest<'a> {
    /// A keeper with no solution yet.
    pub fn new(program: &'a Program) -> Self {
        Self { program, best: Mutex::new(None), bound: SharedFigure::new(program.least_cost()) }
    }

    /// No solution costs less.
    pub fn bound(&self) -> f64 {
        self.bound.get().min(self.cost())
    }
}

impl Incumbent for Cheapest<'_> {
    fn cost(&self) -> f64 {
        let best = lock(&self.best);
        best.as_ref().map_or(f64::INFINITY, |&(cost, _)| cost)
    }

    fn values(&self) -> Option<Vec<f64>> {
        let best = lock(&self.best);
        best.as_ref().map(|(_, values)| values.clone())
    }

    fn offer(&self, values: &[f64]) {
        let cost = self.program.cost_of(values);
        let mut best = lock(&self.best);
        if best.as_ref().is_none_or(|best| cost < best.0) && self.program.allows(values) {
            *best = Some((cost, values.to_vec()));
        }
    }

    fn report(&self, bound: f64, _nodes: u64) {
        let _only_writer = lock(&self.best);
        self.bound.set(self.bound.get().max(bound));
    }
}

/// A keeper, as a search of only some of its program sees it.
pub(crate) struct Restricted<'a> {
    whole: &'a dyn Incumbent,
    /// The whole's column for each of the part's, and values for the others.
    part: Option<(&'a [usize], &'a [f64])>,
    /// How much cheaper than their values the other columns may be.
    slack: f64,
    /// The bound on the solutions that the search leaves out.
    bound_elsewhere: f64,
}

impl<'a> Restricted<'a> {
    pub(crate) fn to_all(whole: &'a dyn Incumbent, bound_elsewhere: f64) -> Self {
        Self { whole, part: None, slack: 0.0, bound_elsewhere }
    }

    pub(crate) fn to_part(
        whole: &'a dyn Incumbent,
        columns: &'a [usize],
        others: &'a [f64],
        slack: f64,
    ) -> Self {
        Self { part: Some((columns, others)), slack, ..Self::to_all(whole, f64::INFINITY) }
    }
}

impl Incumbent for Restricted<'_> {
    fn cost(&self) -> f64 {
        self.whole.cost()
    }

    fn values(&self) -> Option<Vec<f64>> {
        let whole = self.whole.values()?;
        let Some((columns, _)) = self.part else { return Some(whole) };
        Some(columns.iter().map(|&column| whole[column]).collect())
    }

    fn offer(&self, values: &[f64]) {
        let Some((columns, others)) = self.part else { return self.whole.offer(values) };
        let mut whole = others.to_vec();
        columns.iter().zip(values).for_each(|(&column, &value)| whole[column] = value);
        self.whole.offer(&whole);
    }

    fn search(&self, work: u64) -> bool {
        self.whole.search(work)
    }

    fn report(&self, bound: f64, nodes: u64) {
        let bound = (bound - self.slack).min(self.bound_elsewhere);
        self.whole.report(bound, nodes);
    }
}
