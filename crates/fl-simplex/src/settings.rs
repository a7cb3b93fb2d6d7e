//! What a search is asked, and what it answers.

use fl_core::{OPTIMAL_GAP, Stop};

/// How a search runs. It uses the threads of the current rayon pool.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) effort_limit: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { stop: Stop::never(), gap: OPTIMAL_GAP, seed: 0, effort_limit: u64::MAX }
    }
}

impl Settings {
    /// Sets when to give up. The default is never.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Ends at this proved relative gap. The default is [`OPTIMAL_GAP`].
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Seeds the search. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives up after about this much [effort](Findings::effort) on each thread.
    #[must_use]
    pub fn with_effort_limit(self, effort_limit: u64) -> Self {
        Self { effort_limit, ..self }
    }
}

/// What a search proved. Its solutions went to the [`Incumbent`](crate::Incumbent).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// No solution costs less. It is infinite if there is none.
    pub bound: f64,
    /// Whether the search ran to its end.
    pub is_complete: bool,
    /// The nodes explored.
    pub nodes: u64,
    /// The work done, counted without a clock in steps of about a nanosecond.
    pub effort: u64,
}

impl Findings {
    pub(crate) fn complete(bound: f64) -> Self {
        Self { bound, is_complete: true, nodes: 0, effort: 0 }
    }
}
