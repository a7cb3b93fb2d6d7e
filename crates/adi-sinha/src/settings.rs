use fl_core::moves::{Move, OwnMoves};
use fl_core::steps::{Observer, Step};
use fl_core::{Plan, Problem, Stop};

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

/// How the steps that both methods share are read. Each reading departs from ours in one place.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SharedReading {
    /// As the [crate's first page](crate#our-reading-of-the-paper) says.
    #[default]
    Ours,
    /// Phase 2 begins from the flows of Phase 1, which are not solved again at the true costs.
    PhaseOneFlows,
    /// An interchange adds first, in the order of its printed references, and the drop then uses
    /// the room that the add has freed.
    AddsFirst,
    /// The add of an interchange still sees the dropped site's flows, since step 1 (ii) takes from
    /// every used site and no step updates `x`. The estimate can then exceed the saving, and the
    /// search ends at the first move that saves nothing.
    CountsTwice,
    /// Step 2 makes the best interchange if that saves anything, and only otherwise another move.
    /// The paper does not say this. It shows what early interchanges do.
    InterchangesFirst,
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
    /// One of the [caller's own](Settings::with_own_moves).
    Own,
}

/// How [`solve`](crate::solve) runs. Neither method draws random numbers, so there is no seed.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) reading: Reading,
    pub(crate) shared_reading: SharedReading,
    pub(crate) start: Option<Vec<usize>>,
    pub(crate) operations: Vec<Operation>,
    pub(crate) own_moves: OwnMoves,
    pub(crate) observer: Observer<Operation>,
    pub(crate) stop: Stop,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            reading: Reading::default(),
            shared_reading: SharedReading::default(),
            start: None,
            operations: vec![Operation::Drop, Operation::Add, Operation::Interchange],
            own_moves: OwnMoves::default(),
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

    /// The default is [`SharedReading::Ours`].
    #[must_use]
    pub fn with_shared_reading(self, shared_reading: SharedReading) -> Self {
        Self { shared_reading, ..self }
    }

    /// Skips Phase 1, and starts Phase 2 from these sites.
    #[must_use]
    pub fn with_start_sites(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { start: Some(sites.into_iter().collect()), ..self }
    }

    /// Lets Phase 2 make only these of the paper's moves. The default is all three.
    #[must_use]
    pub fn with_operations(self, operations: impl IntoIterator<Item = Operation>) -> Self {
        Self { operations: operations.into_iter().collect(), ..self }
    }

    /// Adds moves of your own. Whenever the other moves gain nothing, `propose` is shown the plan,
    /// and the search takes the first of its moves that saves anything, by solving (P2). A move whose
    /// sites cannot serve everyone is passed over.
    #[must_use]
    pub fn with_own_moves(
        self,
        propose: impl Fn(&Problem, &Plan) -> Vec<Move> + Send + Sync + 'static,
    ) -> Self {
        Self { own_moves: OwnMoves::new(propose), ..self }
    }

    /// Calls `watch` at the start of Phase 2, after each move, and at the end. Its
    /// [work](Step::work) counts the moves that were estimated or priced.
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
