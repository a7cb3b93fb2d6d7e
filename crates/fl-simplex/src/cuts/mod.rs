//! Cutting planes. Each is derived afresh from rows and bounds, so an error in the simplex can make
//! a cut useless but not wrong.

mod aggregation;
mod clusters;
mod knapsack;
mod pool;
mod rounding;
#[cfg(test)]
mod tests;
mod zero_half;

use rand_chacha::ChaCha8Rng;

use crate::model::Model;
use crate::program::Row;
use crate::simplex::Simplex;
use knapsack::Knapsack;
pub(crate) use pool::Pool;
use rounding::Rounding;

/// A value nearer than this to a bound is at it.
const AT_BOUND: f64 = 1e-6;

/// With this many cuts from the rows themselves, the tableau's are not worth their density.
const ENOUGH_CUTS: usize = 30;

/// The solution to cut off, and bounds that hold throughout the search.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    pub(crate) model: &'a Model,
    pub(crate) values: &'a [f64],
    pub(crate) lower: &'a [f64],
    pub(crate) upper: &'a [f64],
}

#[derive(Debug, Clone)]
pub(crate) struct Separator {
    knapsacks: Vec<Knapsack>,
    /// The rows whose coefficients differ enough for rounding to bite.
    weighted_rows: Vec<usize>,
    rounding: Rounding,
}

impl Separator {
    pub(crate) fn new(model: &Model) -> Self {
        let rows = &model.program.rows;
        let is_weighted = |&row: &usize| {
            let mut sizes = rows[row].entries.iter().map(|entry| entry.value.abs());
            sizes.next().is_some_and(|first| sizes.any(|size| size != first))
        };
        let weighted_rows: Vec<usize> = (0..rows.len()).filter(is_weighted).collect();
        let knapsacks = weighted_rows.iter().flat_map(|&row| Knapsack::all_of(model, &rows[row]));
        let rounding = Rounding::new(model.program.column_count());
        Self { knapsacks: knapsacks.collect(), weighted_rows, rounding }
    }

    /// Cuts that `point`, the solution of `simplex`, breaks. The tableau's are dear and dense.
    pub(crate) fn separate(
        &mut self,
        point: Point,
        simplex: &mut Simplex,
        tableau_rows: usize,
        random: &mut ChaCha8Rng,
    ) -> Vec<Row> {
        let mut cuts = Vec::new();
        let mut work = zero_half::separate(point, simplex, random, &mut cuts);
        for knapsack in &self.knapsacks {
            work += knapsack.separate(point, &mut cuts);
        }
        let rounding = &mut self.rounding;
        let other_rows =
            clusters::separate(point, &self.weighted_rows, rounding, random, &mut cuts);
        aggregation::along_paths(point, &other_rows, rounding, random, &mut cuts);
        let tableau_rows = if cuts.len() < ENOUGH_CUTS { tableau_rows } else { 0 };
        aggregation::from_tableau(point, simplex, tableau_rows, rounding, random, &mut cuts);
        simplex.charge(work + std::mem::take(&mut rounding.work));
        cuts
    }
}
