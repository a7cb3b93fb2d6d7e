use fl_core::moves::{Move, OwnMoves};
use fl_core::steps::{Observer, Step};
use fl_core::{Error, Plan, Problem, Stop};

/// How clients are assigned to a given set of open sites.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assign {
    /// Heur-Assign: pairs are taken in falling order of `p/d`, while they fit.
    #[default]
    Heur,
    /// Mix-Assign: a share of the clients as in `Heur`, and the others by the integer program.
    Mix,
    /// Opt-Assign: all clients by the integer program.
    Opt,
}

/// Which clients [`Assign::Mix`] leaves to the greedy pass. The paper says "a given fraction of the
/// clients, the most profitable" by `p/d`, and does not say what becomes of that where the open
/// sites cannot hold so many.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// The first `α` of those that a whole greedy pass would serve.
    OfServed,
    /// The `α` of all clients whose best `p/d` at an open site is highest, as far as they fit.
    #[default]
    OfRanked,
    /// Any, until `α` of all clients are placed.
    OfPlaced,
}

/// The kinds of move. The first two are the paper's neighbourhoods.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Neighbourhood {
    /// Sets whose opening cost is within the [window](Settings::with_window).
    InsertRemove,
    /// One open site for one closed site.
    Swap,
    /// One of the [caller's own](Settings::with_own_moves).
    Own,
}

/// How the search runs. It uses one thread, and draws no random numbers.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) assign: Assign,
    pub(crate) greedy_share: f64,
    pub(crate) reading: Reading,
    pub(crate) max_changes: usize,
    pub(crate) window: (f64, f64),
    pub(crate) neighbourhoods: Vec<Neighbourhood>,
    pub(crate) start: Option<Vec<usize>>,
    pub(crate) own_moves: OwnMoves,
    pub(crate) observer: Observer<Neighbourhood>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            stop: Stop::never(),
            assign: Assign::Heur,
            greedy_share: 0.75,
            reading: Reading::default(),
            max_changes: 2,
            window: Self::PAPERS_WINDOW,
            neighbourhoods: vec![Neighbourhood::InsertRemove, Neighbourhood::Swap],
            start: None,
            own_moves: OwnMoves::default(),
            observer: Observer::default(),
        }
    }
}

impl Settings {
    /// The default floor and ceiling of [`with_window`](Self::with_window).
    pub const PAPERS_WINDOW: (f64, f64) = (0.8, 1.2);

    /// Sets when to hand back the best plan so far. The default is to run to a local optimum.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Sets how clients are assigned. The default is [`Assign::Heur`].
    #[must_use]
    pub fn with_assign(self, assign: Assign) -> Self {
        Self { assign, ..self }
    }

    /// Sets the paper's `α`, the share of the clients that [`Assign::Mix`] places greedily. The
    /// default is 0.75.
    #[must_use]
    pub fn with_greedy_share(self, greedy_share: f64) -> Self {
        Self { greedy_share, ..self }
    }

    /// Sets how many sites one move of the first neighbourhood may insert and remove in all. With
    /// `n` sites that neighbourhood has about `n` to this power sets. The default is 2.
    #[must_use]
    pub fn with_max_changes(self, max_changes: usize) -> Self {
        Self { max_changes, ..self }
    }

    /// Keeps the first neighbourhood to sets whose opening cost is from `floor` to `ceiling` times
    /// the present one. The default is the paper's 0.8 to 1.2. A floor of 0 allows every removal.
    #[must_use]
    pub fn with_window(self, floor: f64, ceiling: f64) -> Self {
        Self { window: (floor, ceiling), ..self }
    }

    /// Sets what `α` is a share of. The default is [`Reading::OfRanked`].
    #[must_use]
    pub fn with_reading(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    /// Searches only these of the paper's neighbourhoods. The default is both.
    #[must_use]
    pub fn with_neighbourhoods(self, chosen: impl IntoIterator<Item = Neighbourhood>) -> Self {
        Self { neighbourhoods: chosen.into_iter().collect(), ..self }
    }

    /// Starts from these sites, in place of those of the greedy pass.
    #[must_use]
    pub fn with_start_sites(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { start: Some(sites.into_iter().collect()), ..self }
    }

    /// Adds moves of your own. Whenever the other moves gain nothing, `propose` is shown the plan,
    /// and the search takes the first of its moves that raises the profit. The window does not apply.
    #[must_use]
    pub fn with_own_moves(
        self,
        propose: impl Fn(&Problem, &Plan) -> Vec<Move> + Send + Sync + 'static,
    ) -> Self {
        Self { own_moves: OwnMoves::new(propose), ..self }
    }

    /// Calls `watch` at the start, after each move, and at the end. Its [work](Step::work) counts
    /// the sets of sites that were valued. To report exact objectives, Mix- and Opt-Assign solve a
    /// program at every step, and so take longer.
    #[must_use]
    pub fn with_observer(
        self,
        watch: impl Fn(&Step<Neighbourhood>) + Send + Sync + 'static,
    ) -> Self {
        Self { observer: Observer::new(watch), ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let share = self.greedy_share;
        if self.assign == Assign::Mix && !(0.0..=1.0).contains(&share) {
            let fault = format!("the greedy share is {share}, but must be from 0 to 1");
            return Err(Error::Invalid(fault));
        }
        let (floor, ceiling) = self.window;
        if !((0.0..=1.0).contains(&floor) && ceiling >= 1.0) {
            return Err(Error::Invalid(format!(
                "the window is {floor} to {ceiling}, but its floor must be from 0 to 1 and its \
                 ceiling at least 1"
            )));
        }
        Ok(())
    }
}
