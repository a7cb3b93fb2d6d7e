use fl_core::{OPTIMAL_GAP, Stop};

/// How candidates are searched. Both ways reach the same optimum.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Selects in place of sorting, on the threads of the current rayon pool. With coordinates it
    /// also skips groups of candidates and of clients by bounds.
    #[default]
    Fast,
    /// The paper's: for each candidate, sort the clients in reach. One thread.
    Plain,
}

/// How a solve runs. Unless it is stopped, its answer is the same on any number of threads.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) algorithm: Algorithm,
    pub(crate) gap: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { stop: Stop::never(), algorithm: Algorithm::Fast, gap: OPTIMAL_GAP }
    }
}

impl Settings {
    /// Sets when to hand back the best plan so far. The default is to run to the end.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Sets how sites and grids are searched. The default is [`Algorithm::Fast`].
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Stops [`solve_anywhere`](crate::solve_anywhere) at this proved relative gap. The default is
    /// [`OPTIMAL_GAP`].
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }
}
