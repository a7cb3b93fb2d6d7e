use fl_core::{OPTIMAL_GAP, Plan, Stop};

/// Hears of a search's progress, from any thread, in the objective's own terms.
pub trait Observer: Sync {
    /// There is a better plan. Making it takes time for each client.
    fn improved(&self, _objective: f64, _make_plan: &dyn Fn() -> Plan) {}

    /// No plan is better than both `bound` and the best so far. An earlier bound may be stronger.
    fn bounded(&self, _bound: f64, _nodes: u64) {}

    /// The search has ended, after this much [effort](Settings::with_effort_limit).
    fn finished(&self, _effort: u64) {}
}

impl Observer for () {}

/// How a search runs.
#[derive(Clone)]
pub struct Settings<'a> {
    pub(crate) stop: Stop,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) effort_limit: u64,
    pub(crate) start: Option<&'a Plan>,
    pub(crate) observer: &'a dyn Observer,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        let (stop, gap) = (Stop::never(), OPTIMAL_GAP);
        Self { stop, gap, seed: 0, effort_limit: u64::MAX, start: None, observer: &() }
    }
}

impl<'a> Settings<'a> {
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

    /// Seeds the search. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives up after this much work, counted without a clock in steps of about a nanosecond.
    #[must_use]
    pub fn with_effort_limit(self, effort_limit: u64) -> Self {
        Self { effort_limit, ..self }
    }

    /// Starts from a plan. If it breaks a rule, or has no assignments, its sites are a hint.
    #[must_use]
    pub fn with_start(self, start: impl Into<Option<&'a Plan>>) -> Self {
        Self { start: start.into(), ..self }
    }

    /// Tells `observer` as the plan or the bound improves.
    #[must_use]
    pub fn with_observer(self, observer: &'a dyn Observer) -> Self {
        Self { observer, ..self }
    }

    pub(crate) fn for_simplex(&self) -> fl_simplex::Settings {
        let settings = fl_simplex::Settings::default().with_stop(self.stop.clone());
        settings.with_gap(self.gap).with_seed(self.seed).with_effort_limit(self.effort_limit)
    }
}
