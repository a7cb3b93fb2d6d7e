use fl_core::steps::{Observer, Step};
use fl_core::{OPTIMAL_GAP, Point, Stop};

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

/// What a search tells its observer.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// It has found a better place: at this point, if the problem has coordinates.
    Place(Option<Point>),
}

/// How a solve runs. Unless it is stopped, its answer is the same on any number of threads.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) algorithm: Algorithm,
    pub(crate) gap: f64,
    pub(crate) start_sites: Vec<usize>,
    pub(crate) start_point: Option<Point>,
    pub(crate) observer: Observer<Operation>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            stop: Stop::never(),
            algorithm: Algorithm::Fast,
            gap: OPTIMAL_GAP,
            start_sites: Vec::new(),
            start_point: None,
            observer: Observer::default(),
        }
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

    /// Makes [`solve`](crate::solve) price these sites first, so that a stopped search returns
    /// nothing worse than those that it had time for. Those that cannot be chosen are passed over.
    #[must_use]
    pub fn with_start_sites(self, sites: impl IntoIterator<Item = usize>) -> Self {
        Self { start_sites: sites.into_iter().collect(), ..self }
    }

    /// The same for [`solve_anywhere`](crate::solve_anywhere) and
    /// [`solve_on_grid`](crate::solve_on_grid), where the point need not be a crossing.
    #[must_use]
    pub fn with_start_point(self, point: Point) -> Self {
        Self { start_point: Some(point), ..self }
    }

    /// Calls `watch` at each better place, the start included, and at the end, where the objective
    /// is infinite if there is no plan. A site off the candidates is not among a step's open sites.
    ///
    /// The [work](Step::work) of [`Algorithm::Plain`] counts distances, comparisons and terms
    /// summed. That of the other searches counts the clients that they looked at.
    #[must_use]
    pub fn with_observer(self, watch: impl Fn(&Step<Operation>) + Send + Sync + 'static) -> Self {
        Self { observer: Observer::new(watch), ..self }
    }
}
