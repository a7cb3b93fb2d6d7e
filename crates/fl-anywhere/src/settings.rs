use std::fmt;
use std::sync::Arc;

use fl_core::{OPTIMAL_GAP, Point, Site, Stop};
use fl_solver::Progress;

/// How a solve runs.
#[derive(Clone)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) new_site: Option<Site>,
    pub(crate) start: Vec<Point>,
    pub(crate) observer: Option<Observer>,
}

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

impl Default for Settings {
    fn default() -> Self {
        let (stop, start) = (Stop::never(), Vec::new());
        Self { stop, gap: OPTIMAL_GAP, seed: 0, new_site: None, start, observer: None }
    }
}

impl Settings {
    /// Sets when to hand back the best plan so far. The default is to run to a proof, or until the
    /// gap no longer shrinks.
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

    /// Gives every new site these costs and limits, whatever the problem's candidates are like.
    #[must_use]
    pub fn with_new_site(self, site: Site) -> Self {
        Self { new_site: Some(site), ..self }
    }

    /// Starts from new sites at these points. There may be too few or too many.
    #[must_use]
    pub fn with_start(self, points: Vec<Point>) -> Self {
        Self { start: points, ..self }
    }

    /// Calls `observer` as the plan or the bound improves.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Settings");
        fields.field("stop", &self.stop).field("gap", &self.gap).field("seed", &self.seed);
        fields.field("new_site", &self.new_site).finish_non_exhaustive()
    }
}
