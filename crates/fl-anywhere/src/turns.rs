use std::time::{Duration, Instant};

use fl_core::Stop;

const SHORTEST: Duration = Duration::from_millis(250);
const SHARE_OF_TIME_SO_FAR: u32 = 8;

/// Time limits for steps that are usually quick but may be very slow, so that none of them starves
/// the others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Turns {
    started: Instant,
}

impl Turns {
    pub(crate) fn from_now() -> Self {
        Self { started: Instant::now() }
    }

    /// `stop`, tightened to this many turns from now.
    pub(crate) fn take(&self, turns: u32, stop: &Stop) -> Stop {
        stop.within(turns * SHORTEST.max(self.started.elapsed() / SHARE_OF_TIME_SO_FAR))
    }
}
