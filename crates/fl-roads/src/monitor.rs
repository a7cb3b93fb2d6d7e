//! How a caller follows long work, and stops it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fl_core::Stop;

use crate::Error;

/// A kind of long work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Reading the file's ways, counted in blocks.
    Ways,
    /// Reading the nodes of those ways, counted in blocks.
    Nodes,
    /// Searching, counted in searches.
    Searches,
}

/// How far a stage has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The work in hand.
    pub stage: Stage,
    /// The steps that are finished.
    pub done: usize,
    /// All of the stage's steps.
    pub total: usize,
}

/// Hears of progress, and may stop the work. The default does neither.
#[derive(Clone, Default)]
pub struct Monitor {
    stop: Stop,
    listener: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Monitor {
    /// Ends the work with [`Error::Stopped`] once `stop` is due.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Calls `listener` after each step, from the thread that took it.
    #[must_use]
    pub fn with_listener(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// A function to call after each of a stage's `total` steps.
    pub(crate) fn counter(
        &self,
        stage: Stage,
        total: usize,
    ) -> impl Fn() -> Result<(), Error> + Sync {
        let finished = AtomicUsize::new(0);
        move || {
            let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
            if let Some(listener) = &self.listener {
                listener(Progress { stage, done, total });
            }
            if self.stop.is_due() { Err(Error::Stopped) } else { Ok(()) }
        }
    }
}
