//! Local search on a covering problem. Each search can be taken up where it broke off.

mod annealing;
mod selection;
mod weighting;

use annealing::Annealing;
use weighting::Weighting;

use crate::cover::{Cover, Lists};

pub(crate) trait LocalSearch: Send {
    /// Goes on from these sites.
    fn adopt(&mut self, open: &[u32]);

    /// Moves for about `work`. Returns the best sites met that seem to cost less than `ceiling`;
    /// the first such, if `is_any_enough`.
    fn run(&mut self, ceiling: f64, is_any_enough: bool, work: u64) -> Option<Vec<u32>>;
}

/// The search that suits `cover`, whose rows by site are `columns`.
pub(crate) fn suited_to<'a>(
    cover: &'a Cover,
    columns: &'a Lists,
    seed: u64,
) -> Box<dyn LocalSearch + 'a> {
    match cover.is_all_hard() && cover.costs.iter().all(|&cost| cost > 0.0) {
        true => Box::new(Weighting::new(cover, columns, seed)),
        false => Box::new(Annealing::new(cover, columns, seed)),
    }
}
