use fl_core::{Error, Stop};

const MOST_STEPS: usize = 4096;

/// The order in which sites open at the start, until their capacity covers the demand.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// By fixed cost per unit of capacity, least first.
    #[default]
    Sorted,
    /// At random, from the seed.
    Random,
}

/// How [`solve`](crate::solve) runs.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) start: Start,
    pub(crate) seed: u64,
    pub(crate) epsilon: f64,
    pub(crate) has_filter: bool,
    pub(crate) resolution: usize,
    pub(crate) stop: Stop,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            start: Start::Sorted,
            seed: 0,
            epsilon: 0.1,
            has_filter: false,
            resolution: 256,
            stop: Stop::never(),
        }
    }
}

impl Settings {
    /// The default is [`Start::Sorted`].
    #[must_use]
    pub fn with_start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Seeds [`Start::Random`]. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// With `n` sites, a move must gain more than `epsilon / 5n` of the cost. The default is 0.1.
    #[must_use]
    pub fn with_epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Tries `mclose` only on sites that are at most half full. The default is to try all.
    #[must_use]
    pub fn with_half_full_filter(self, has_filter: bool) -> Self {
        Self { has_filter, ..self }
    }

    /// Sets the most steps, from 1 to 4096, into which a knapsack divides a capacity or a load.
    /// The default is 256.
    #[must_use]
    pub fn with_resolution(self, resolution: usize) -> Self {
        Self { resolution, ..self }
    }

    /// Sets when to hand back the plan so far. The default is to run to a local optimum.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let Self { epsilon, resolution, .. } = *self;
        let fault = if !(0.0..f64::INFINITY).contains(&epsilon) {
            format!("epsilon is {epsilon}, not a number of at least 0")
        } else if !(1..=MOST_STEPS).contains(&resolution) {
            format!("the resolution is {resolution}, not from 1 to {MOST_STEPS}")
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }
}
