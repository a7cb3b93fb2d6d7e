//! The terms of one search, which may be nested in another.

use std::sync::Arc;

use fl_core::Stop;

use super::domain::Domain;
use crate::incumbent::Incumbent;
use crate::model::Model;
use crate::program::Row;
use crate::settings::Findings;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Proof,
    /// A heuristic's search, whose bound says nothing of the whole.
    Neighbourhood,
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) incumbent: &'a dyn Incumbent,
    pub(super) stop: &'a Stop,
    pub(super) gap: f64,
    pub(super) seed: u64,
    pub(super) effort_limit: u64,
    pub(super) threads: usize,
    pub(super) purpose: Purpose,
    /// The whole search, for heuristics to call on a narrower domain.
    pub(super) solve_within: fn(&Model, &[Arc<Row>], Domain, Task) -> Findings,
}

impl Task<'_> {
    /// What is left once `effort` is spent.
    pub(super) fn after(self, effort: u64) -> Self {
        Self { effort_limit: self.effort_limit.saturating_sub(effort), ..self }
    }

    pub(super) fn is_over(&self, effort: u64) -> bool {
        effort >= self.effort_limit || self.stop.is_due()
    }

    pub(super) fn report(&self, bound: f64, nodes: u64) {
        if self.purpose == Purpose::Proof {
            self.incumbent.report(bound, nodes);
        }
    }

    /// Gives the caller's heuristics a turn, and returns whether they want more.
    pub(super) fn search(&self, effort: u64) -> bool {
        self.purpose == Purpose::Proof && self.incumbent.search(effort)
    }
}
