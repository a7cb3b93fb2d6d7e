use std::fmt;
use std::sync::Arc;

use fl_core::{OPTIMAL_GAP, Plan, Stop};

use crate::thresholds::Thresholds;

/// How the engine runs. It uses the threads of the current rayon pool.
#[derive(Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) best: Option<usize>,
    pub(crate) start: Option<Plan>,
    pub(crate) observer: Option<Observer<Progress>>,
    pub(crate) plan_observer: Option<Observer<Plan>>,
    pub(crate) thresholds: Thresholds,
    pub(crate) work_limit: u64,
    pub(crate) known: Option<Plan>,
}

type Observer<T> = Arc<dyn Fn(&T) + Send + Sync>;

impl Default for Settings {
    fn default() -> Self {
        Self {
            stop: Stop::never(),
            gap: OPTIMAL_GAP,
            seed: 0,
            best: None,
            start: None,
            observer: None,
            plan_observer: None,
            thresholds: Thresholds::TUNED,
            work_limit: u64::MAX,
            known: None,
        }
    }
}

impl Settings {
    /// Sets when to hand back the best plan so far. The default is to run to a proof.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Stops at this proved relative gap. The default is [`OPTIMAL_GAP`].
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Seeds the search. On one thread a seed gives the same plan each time that the clock does
    /// not end the run. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Also lists the `count` best sets of sites, as the outcome's
    /// [alternatives](fl_core::Outcome::alternatives).
    #[must_use]
    pub fn with_best(self, count: impl Into<Option<usize>>) -> Self {
        Self { best: count.into(), ..self }
    }

    /// Starts from a plan. If it breaks a rule, or has no assignments, its sites are a hint.
    #[must_use]
    pub fn with_start(self, plan: Plan) -> Self {
        Self { start: Some(plan), ..self }
    }

    /// Calls `observer`, from any thread, as the plan or the bound improves.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Calls `observer`, from any thread, with the first plan and then with better ones, at most
    /// five a second. The answer's own plan may be better than the last of them.
    #[must_use]
    pub fn with_plans(self, observer: impl Fn(&Plan) + Send + Sync + 'static) -> Self {
        Self { plan_observer: Some(Arc::new(observer)), ..self }
    }

    /// For a search that is one step of another: gives up after this much work, counted in steps of
    /// about a nanosecond, and neither explains a lack of plans nor logs.
    #[doc(hidden)]
    #[must_use]
    pub fn with_work_limit(self, work_limit: u64) -> Self {
        Self { work_limit, ..self }
    }

    /// For tests: carries a plan through the search, best of all an optimal one. Any reduction, cut,
    /// fixing or pruning that loses it wrongly is a [`fault`](fl_search::fault).
    #[doc(hidden)]
    #[must_use]
    pub fn with_known_plan(self, plan: Plan) -> Self {
        Self { known: Some(plan), ..self }
    }

    /// For tests: uses the methods for very large problems at every size.
    #[doc(hidden)]
    #[must_use]
    pub fn with_low_thresholds(self) -> Self {
        Self { thresholds: Thresholds::LOWEST, ..self }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Settings");
        fields.field("stop", &self.stop).field("gap", &self.gap).field("seed", &self.seed);
        fields.finish_non_exhaustive()
    }
}

/// Where a solve stands, in the objective's own terms.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The objective of the best plan so far.
    pub objective: Option<f64>,
    /// The best bound so far.
    pub bound: Option<f64>,
    /// The branch-and-bound nodes explored.
    pub nodes: u64,
}

impl Progress {
    /// For a method that builds on the engine, and reports as it does.
    #[doc(hidden)]
    pub fn new(objective: Option<f64>, bound: Option<f64>, nodes: u64) -> Self {
        Self { objective, bound, nodes }
    }
}
