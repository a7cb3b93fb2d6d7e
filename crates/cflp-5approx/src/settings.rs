use fl_core::moves::{Move, OwnMoves};
use fl_core::steps::{Observer, Step};
use fl_core::{Error, Plan, Problem, Stop};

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

/// The moves of the search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// `add(t)`: open a site.
    Add,
    /// `mopen(t, T)`: open a site and close a set, by a knapsack's estimate.
    Mopen,
    /// `mclose(s, T)`: close a site and open a set, by a knapsack's estimate.
    Mclose,
    /// `mmulti(r, R, t, T)`: both at once.
    Mmulti,
    /// Close a site: `mclose(s, ∅)`, priced by solving the flow again.
    Drop,
    /// Close a site and open another: `mopen(t, {s})`, priced by solving the flow again.
    Swap,
    /// One of the [caller's own](Settings::with_own_moves).
    Own,
}

impl Operation {
    /// The four that the study names, without the exact pricing of drops and swaps.
    pub const NAMED: [Self; 4] = [Self::Add, Self::Mopen, Self::Mclose, Self::Mmulti];
}

/// How [`solve`](crate::solve) runs.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) start: Start,
    pub(crate) start_sites: Option<Vec<usize>>,
    pub(crate) operations: Vec<Operation>,
    pub(crate) own_moves: OwnMoves,
    pub(crate) observer: Observer<Operation>,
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
            start_sites: None,
            operations: [&Operation::NAMED[..], &[Operation::Drop, Operation::Swap]].concat(),
            own_moves: OwnMoves::default(),
            observer: Observer::default(),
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

    /// Starts from these sites, in place of a [`Start`].
    #[must_use]
    pub fn with_start_sites(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { start_sites: Some(sites.into_iter().collect()), ..self }
    }

    /// Makes only these of the crate's moves. The default is all six: [`Operation::NAMED`], drops
    /// and swaps.
    #[must_use]
    pub fn with_operations(self, operations: impl IntoIterator<Item = Operation>) -> Self {
        Self { operations: operations.into_iter().collect(), ..self }
    }

    /// Adds moves of your own. Whenever the other moves gain nothing, `propose` is shown the plan,
    /// and the search takes the first of its moves that gains enough by the `ε` rule. A move whose
    /// sites cannot serve everyone is passed over.
    #[must_use]
    pub fn with_own_moves(
        self,
        propose: impl Fn(&Problem, &Plan) -> Vec<Move> + Send + Sync + 'static,
    ) -> Self {
        Self { own_moves: OwnMoves::new(propose), ..self }
    }

    /// Calls `watch` at the start, after each move, and at the end. Its [work](Step::work) counts
    /// the knapsacks and flows that were solved.
    #[must_use]
    pub fn with_observer(self, watch: impl Fn(&Step<Operation>) + Send + Sync + 'static) -> Self {
        Self { observer: Observer::new(watch), ..self }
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

    /// Tries [`Operation::Mclose`] only on sites that are at most half full. The default is to try
    /// all.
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

    pub(crate) fn allows(&self, operation: Operation) -> bool {
        self.operations.contains(&operation)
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
