//! The terms of one search, which may be nested in another.

use std::pin::Pin;
use std::sync::Arc;

use fl_core::OPTIMAL_GAP;
use fl_search::Clock;

use super::domain::Domain;
use crate::incumbent::Incumbent;
use crate::model::Model;
use crate::program::Row;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Proof,
    /// A heuristic's search, whose bound says nothing of the whole.
    Neighbourhood,
}

pub(super) type Search<'a> = Pin<Box<dyn Future<Output = ()> + Send + 'a>>;

/// The whole search, for its parts to call on a narrower domain.
pub(super) type SolveWithin =
    for<'a> fn(&'a Model, &'a [Arc<Row>], Domain, Request<'a>) -> Search<'a>;

/// What a search is asked.
#[derive(Clone)]
pub struct Request<'a> {
    /// The relative gap that ends the search.
    pub gap: f64,
    /// For its random choices.
    pub seed: u64,
    /// A solution that audits the search: any step that loses it wrongly is a
    /// [`fault`](fl_search::fault).
    pub known: Option<Vec<f64>>,
    pub(super) incumbent: &'a dyn Incumbent,
    pub(super) clock: Clock,
    pub(super) threads: usize,
    pub(super) purpose: Purpose,
}

impl<'a> Request<'a> {
    /// A search for a proof, on the threads of the current rayon pool. `incumbent` gets every
    /// solution and every bound.
    pub fn new(incumbent: &'a dyn Incumbent, clock: Clock) -> Self {
        let (threads, purpose) = (rayon::current_num_threads(), Purpose::Proof);
        Self { gap: OPTIMAL_GAP, seed: 0, known: None, incumbent, clock, threads, purpose }
    }

    /// For a search that is one step of another.
    #[must_use]
    pub fn on_one_thread(self) -> Self {
        Self { threads: 1, ..self }
    }

    /// Gives the caller's heuristics a turn, and returns whether they want more.
    pub(super) fn search(&self, work: u64) -> bool {
        self.purpose == Purpose::Proof && self.incumbent.search(work)
    }
}
