//! Moves of a caller's own, which a paper's local search tries when its own moves gain nothing.
//! The search prices each one exactly, so a move needs no estimate of its gain.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::steps::membership;
use crate::{Error, Plan, Problem};

/// A change to the set of open sites.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Move {
    open: Vec<usize>,
    close: Vec<usize>,
}

impl Move {
    /// Opens the sites `open` and closes the sites `close`. A site that is in both ends open.
    pub fn new(
        open: impl IntoIterator<Item = usize>,
        close: impl IntoIterator<Item = usize>,
    ) -> Self {
        Self { open: open.into_iter().collect(), close: close.into_iter().collect() }
    }

    fn applied_to(&self, problem: &Problem, plan: &Plan) -> Result<Vec<bool>, Error> {
        let (opens, closes) = (membership(problem, &self.open)?, membership(problem, &self.close)?);
        let is_open = |site: usize| opens[site] || (plan.is_open(site) && !closes[site]);
        Ok((0..problem.site_count()).map(is_open).collect())
    }
}

type Propose = Arc<dyn Fn(&Problem, &Plan) -> Vec<Move> + Send + Sync>;

/// A function that lists the moves to try from a plan. The default lists none.
// A search keeps nothing after a panic, so settings that hold one stay unwind safe.
#[derive(Default)]
pub struct OwnMoves(Option<AssertUnwindSafe<Propose>>);

impl OwnMoves {
    /// `propose` is called on the search's own thread.
    pub fn new(propose: impl Fn(&Problem, &Plan) -> Vec<Move> + Send + Sync + 'static) -> Self {
        Self(Some(AssertUnwindSafe(Arc::new(propose))))
    }

    /// Whether there is a function to ask.
    pub fn is_given(&self) -> bool {
        self.0.is_some()
    }

    /// For each move from `plan`, in order, whether each site is open after it. A move that names
    /// a site which the problem lacks gives [`Error::Invalid`].
    pub fn neighbours<'a>(
        &self,
        problem: &'a Problem,
        plan: &'a Plan,
    ) -> impl Iterator<Item = Result<Vec<bool>, Error>> + use<'a> {
        let moves = self.0.as_ref().map_or_else(Vec::new, |propose| propose(problem, plan));
        moves.into_iter().map(move |change| change.applied_to(problem, plan))
    }
}

impl Clone for OwnMoves {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|propose| AssertUnwindSafe(Arc::clone(propose))))
    }
}

impl fmt::Debug for OwnMoves {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("OwnMoves").field("is_given", &self.is_given()).finish()
    }
}
