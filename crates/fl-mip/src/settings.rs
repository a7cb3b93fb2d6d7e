use fl_core::{OPTIMAL_GAP, Plan, Stop};

/// How CBC runs. It uses one thread.
#[derive(Debug, Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) start: Option<Plan>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { stop: Stop::never(), gap: OPTIMAL_GAP, seed: 0, start: None }
    }
}

impl Settings {
    /// Sets when to hand back the best plan so far. The default is to run to a proof.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Lets CBC stop at this proved relative gap. The default is [`OPTIMAL_GAP`].
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Seeds CBC's heuristics. The default, 0, leaves CBC's own fixed seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives a plan to beat. If it breaks a rule and demand may be split, its sites are tried with
    /// their best assignments; otherwise it is ignored.
    #[must_use]
    pub fn with_start(self, plan: Plan) -> Self {
        Self { start: Some(plan), ..self }
    }
}
