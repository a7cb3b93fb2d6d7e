use std::time::Duration;

use fl_core::moves::{Move, OwnMoves};
use fl_core::steps::{Observer, Step};
use fl_core::{Plan, Problem, Stop};

use crate::fit::Fit;

/// The moves of the search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// One open site for one closed site.
    Swap,
    /// One of the [caller's own](Settings::with_own_moves).
    Own,
}

/// Which sites the search may swap: the third idea of section 8.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Neighbourhood {
    /// Any open site for any closed one, as in section 5.3.
    #[default]
    All,
    /// Only sites that the LP uses may come in.
    Support,
    /// As `Support`, and sites that the LP opens fully stay open.
    Fractional,
    /// No site: the search makes no swap.
    Empty,
}

/// How the method runs. It uses one thread, and draws no random numbers.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) lp_limit: Option<Duration>,
    pub(crate) neighbourhood: Neighbourhood,
    pub(crate) fits: Vec<Fit>,
    pub(crate) start: Option<Vec<usize>>,
    pub(crate) own_moves: OwnMoves,
    pub(crate) observer: Observer<Operation>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            stop: Stop::never(),
            lp_limit: None,
            neighbourhood: Neighbourhood::All,
            fits: Fit::TUNED.into(),
            start: None,
            own_moves: OwnMoves::default(),
            observer: Observer::default(),
        }
    }
}

impl Settings {
    /// Sets when to hand back the best plan so far. The default is to run to a local optimum.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Stops the LP after `limit`, then fits and searches from what it has: the first idea of
    /// section 8. The bound stays true, but may be below the LP's value. The default is three
    /// quarters of the time that the stop rule leaves.
    #[must_use]
    pub fn with_lp_limit(self, limit: Duration) -> Self {
        Self { lp_limit: Some(limit), ..self }
    }

    /// The default is [`Neighbourhood::All`].
    #[must_use]
    pub fn with_neighbourhood(self, neighbourhood: Neighbourhood) -> Self {
        Self { neighbourhood, ..self }
    }

    /// Takes the best of these fits, of which there must be one. The default is [`Fit::TUNED`].
    #[must_use]
    pub fn with_fits(self, fits: impl IntoIterator<Item = Fit>) -> Self {
        Self { fits: fits.into_iter().collect(), ..self }
    }

    /// Searches from these p sites, in place of a fit. The LP is still solved, for its bound.
    #[must_use]
    pub fn with_start_sites(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { start: Some(sites.into_iter().collect()), ..self }
    }

    /// Adds moves of your own. Whenever the other moves gain nothing, `propose` is shown the plan,
    /// and the search takes the first of its moves that lowers the cost. Each must leave p sites open.
    #[must_use]
    pub fn with_own_moves(
        self,
        propose: impl Fn(&Problem, &Plan) -> Vec<Move> + Send + Sync + 'static,
    ) -> Self {
        Self { own_moves: OwnMoves::new(propose), ..self }
    }

    /// Calls `watch` at the start of the search, after each move, and at the end. Its
    /// [work](Step::work) counts the moves that were tried, whether by a solve or by a bound.
    #[must_use]
    pub fn with_observer(self, watch: impl Fn(&Step<Operation>) + Send + Sync + 'static) -> Self {
        Self { observer: Observer::new(watch), ..self }
    }
}
