use fl_core::Stop;
use fl_core::steps::{Observer, Step};

/// Which of the paper's two heuristics to run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The earlier heuristic, which the note modifies.
    One,
    /// The note's own.
    #[default]
    Two,
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::One => "adi-sinha-1",
            Self::Two => "adi-sinha",
        }
    }
}

/// How [`Method::One`] is read. The note says only that an added site takes the flow of greatest
/// `c[i,j]` first, and nothing of ties.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// It passes over the flows that it would carry no more cheaply, as Method 2 does.
    #[default]
    SkipLosses,
    /// It stops at the first such flow.
    StopAtLoss,
    /// It takes them too, until it is full.
    TakeLosses,
    /// As `SkipLosses`, but of equal flows and of equal moves the last wins.
    LastOfTies,
}

/// The moves of Phase 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Step 1 (i): close a site.
    Drop,
    /// Step 1 (ii): open a site.
    Add,
    /// Step 1 (iii): both at once.
    Interchange,
}

/// How [`solve`](crate::solve) runs. Neither method draws random numbers, so there is no seed.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) reading: Reading,
    pub(crate) start: Option<Vec<usize>>,
    pub(crate) operations: Vec<Operation>,
    pub(crate) observer: Observer<Operation>,
    pub(crate) stop: Stop,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            reading: Reading::default(),
            start: None,
            operations: vec![Operation::Drop, Operation::Add, Operation::Interchange],
            observer: Observer::default(),
            stop: Stop::never(),
        }
    }
}

impl Settings {
    /// The default is [`Method::Two`].
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The default is [`Reading::SkipLosses`]. Method 2 is printed in full, and ignores this.
    #[must_use]
    pub fn with_reading(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    /// Skips Phase 1, and starts Phase 2 from these sites.
    #[must_use]
    pub fn with_start_sites(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { start: Some(sites.into_iter().collect()), ..self }
    }

    /// Lets Phase 2 make only these moves. With none, the answer is Phase 1's. The default is all.
    #[must_use]
    pub fn with_operations(self, operations: impl IntoIterator<Item = Operation>) -> Self {
        Self { operations: operations.into_iter().collect(), ..self }
    }

    /// Calls `watch` at the start of Phase 2, after each move, and at the end. Its
    /// [work](Step::work) counts the moves that were estimated.
    #[must_use]
    pub fn with_observer(self, watch: impl Fn(&Step<Operation>) + Send + Sync + 'static) -> Self {
        Self { observer: Observer::new(watch), ..self }
    }

    /// Sets when to hand back the plan so far. The default is to run to a local optimum.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }
}
