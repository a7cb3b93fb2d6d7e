//! What lasts from one task to the next: the tables read, the threads, and who is listening.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fl_core::Stop;
use fl_io::{Frame, Note};
use rayon::ThreadPoolBuilder;

use crate::cache::Cache;
use crate::error::Error;
use crate::forecast::Forecast;
use crate::observer::{Nobody, Observer};

/// Runs tasks, and reads each table only once for all of them. A clone shares what was read.
#[derive(Clone)]
#[must_use]
pub struct Session {
    pub(crate) cache: Arc<Cache>,
    pub(crate) observer: Arc<dyn Observer>,
    pub(crate) forecast: Arc<Forecast>,
    pub(crate) frames: Vec<(PathBuf, Frame)>,
    interrupt: Arc<AtomicBool>,
    told: Arc<Mutex<HashSet<String>>>,
}

impl Default for Session {
    fn default() -> Self {
        let observer = Arc::new(Nobody);
        Self {
            cache: Arc::default(),
            observer,
            forecast: Arc::default(),
            frames: Vec::new(),
            interrupt: Arc::default(),
            told: Arc::default(),
        }
    }
}

impl Session {
    /// Sends notes and progress to `observer`.
    pub fn with_observer(self, observer: impl Observer + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Lets an option whose path is `name` read `frame`. What has been read is kept by name, so
    /// give another frame another name, or another session.
    pub fn with_frame(mut self, name: impl Into<PathBuf>, frame: Frame) -> Self {
        self.frames.push((name.into(), frame));
        self
    }

    /// Ends any search, with its best plan so far, when another thread sets `flag`.
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// The same session, for work that the user need not hear of.
    pub(crate) fn unobserved(&self) -> Self {
        Self { told: Arc::default(), ..self.clone().with_observer(Nobody) }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub(crate) fn stop_after(&self, limit: Duration) -> Stop {
        Stop::after(limit).with_interrupt(Arc::clone(&self.interrupt))
    }

    pub(crate) fn tell(&self, notes: &[Note]) {
        let mut told = self.told.lock().unwrap_or_else(PoisonError::into_inner);
        let fresh = notes.iter().filter(|note| told.insert(note.to_string()));
        fresh.for_each(|note| self.observer.note(note));
    }

    /// Does `work` on this many threads, or else on those of the caller's pool.
    pub(crate) fn on_threads<T: Send>(
        &self,
        threads: Option<u16>,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Some(threads) = threads else { return work() };
        let start = || ThreadPoolBuilder::new().num_threads(threads.into()).build();
        let pool = self.cache.get_or_make(threads, start);
        pool.map_err(|cause| Error::System(format!("cannot start the threads: {cause}")))?
            .install(work)
    }
}
