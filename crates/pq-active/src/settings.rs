use std::time::Duration;

use fl_core::Stop;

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
}

/// How the method runs. It uses one thread, and draws no random numbers.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub(crate) stop: Stop,
    pub(crate) lp_limit: Option<Duration>,
    pub(crate) neighbourhood: Neighbourhood,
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
}
