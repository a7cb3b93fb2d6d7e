//! Watching a search go from one set of open sites to the next. Each paper's crate takes an
//! observer, and names its own kinds of move.
//!
//! ```
//! use fl_core::steps::{Observer, Stage};
//!
//! let (sender, steps) = std::sync::mpsc::channel();
//! let observer = Observer::new(move |step| drop(sender.send(step.clone())));
//!
//! let mut trace = observer.trace();
//! trace.report(Stage::Start, [0, 1], 30.0, 0);
//! trace.report(Stage::Move("swap"), [1, 4], 28.5, 6);
//!
//! let swap = steps.try_iter().last().expect("two steps were sent");
//! assert_eq!((swap.opened, swap.closed), (vec![4], vec![0]));
//! ```

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::{Error, Problem};

/// Where a search stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage<Operation> {
    /// It has its first plan.
    Start,
    /// It has made a move of this kind.
    Move(Operation),
    /// It has ended, or was stopped.
    End,
}

/// What an [`Observer`] is told.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step<Operation> {
    /// What has just happened.
    pub stage: Stage<Operation>,
    /// The sites that are open now, in ascending order.
    pub open: Vec<usize>,
    /// Those of them that were closed at the step before.
    pub opened: Vec<usize>,
    /// The sites that were open then, and are closed now.
    pub closed: Vec<usize>,
    /// The objective now.
    pub objective: f64,
    /// The work done so far, in a unit that each method states. It needs no clock, so every run
    /// counts the same.
    pub work: u64,
}

type Watcher<Operation> = Arc<dyn Fn(&Step<Operation>) + Send + Sync>;

/// A function that is called at each step. The default watches nothing.
// A search keeps nothing after a panic, so settings that hold an observer stay unwind safe.
pub struct Observer<Operation>(Option<AssertUnwindSafe<Watcher<Operation>>>);

impl<Operation> Observer<Operation> {
    /// Calls `watch` at each step, on the search's own thread.
    pub fn new(watch: impl Fn(&Step<Operation>) + Send + Sync + 'static) -> Self {
        Self(Some(AssertUnwindSafe(Arc::new(watch))))
    }

    /// Begins the account of one search.
    pub fn trace(&self) -> Trace<'_, Operation> {
        Trace { observer: self, open: Vec::new() }
    }
}

impl<Operation> Default for Observer<Operation> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Operation> Clone for Observer<Operation> {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|watch| AssertUnwindSafe(Arc::clone(watch))))
    }
}

impl<Operation> fmt::Debug for Observer<Operation> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Observer").field("is_watching", &self.0.is_some()).finish()
    }
}

/// A search's side of an [`Observer`].
#[derive(Debug)]
pub struct Trace<'a, Operation> {
    observer: &'a Observer<Operation>,
    open: Vec<usize>,
}

impl<Operation> Trace<'_, Operation> {
    /// Whether anyone will see the steps.
    pub fn is_watched(&self) -> bool {
        self.observer.0.is_some()
    }

    /// Tells the observer of a step, after which the sites `open` are open.
    pub fn report(
        &mut self,
        stage: Stage<Operation>,
        open: impl IntoIterator<Item = usize>,
        objective: f64,
        work: u64,
    ) {
        let Some(AssertUnwindSafe(watch)) = &self.observer.0 else { return };
        let mut open: Vec<usize> = open.into_iter().collect();
        open.sort_unstable();
        let (opened, closed) = (difference(&open, &self.open), difference(&self.open, &open));
        self.open.clone_from(&open);
        watch(&Step { stage, open, opened, closed, objective, work });
    }
}

fn difference(sites: &[usize], sorted: &[usize]) -> Vec<usize> {
    sites.iter().copied().filter(|site| sorted.binary_search(site).is_err()).collect()
}

/// For each of the problem's sites, whether it is among `sites`.
///
/// # Errors
/// [`Error::Invalid`] if the problem lacks one of `sites`.
pub fn membership(problem: &Problem, sites: &[usize]) -> Result<Vec<bool>, Error> {
    let count = problem.site_count();
    let mut is_member = vec![false; count];
    for &site in sites {
        let absent = || Error::Invalid(format!("there is no site at position {site} of {count}"));
        *is_member.get_mut(site).ok_or_else(absent)? = true;
    }
    Ok(is_member)
}
