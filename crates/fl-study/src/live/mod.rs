//! A study that is changed while it is watched: what lies behind the live page.
//!
//! An [`Explorer`] takes [`Change`]s from any thread. Each starts a new *turn*, which cancels the
//! last. One worker thread solves, and publishes what it has as parts of the page.

mod change;
mod controls;
mod memory;
mod state;
mod views;
mod worker;

use std::sync::Arc;
use std::time::Duration;

pub use change::Change;
use state::Shared;

use crate::error::Error;
use crate::session::Session;
use crate::study::Study;

/// Solves a study's scenarios and the changes made to them, until it is dropped.
pub struct Explorer(Arc<Shared>);

impl Session {
    /// Reads every scenario, and starts on the first one that is optimised.
    ///
    /// # Errors
    /// As [`prepare_study`](Self::prepare_study), or if no thread can be started.
    #[doc(hidden)]
    pub fn explore(&self, study: &Study) -> Result<Explorer, Error> {
        let shared = Arc::new(Shared::new(self, study.clone().with_baseline())?);
        let worker = Arc::clone(&shared);
        let started = std::thread::Builder::new().spawn(move || worker::work(&worker));
        started.map_err(|cause| Error::System(format!("cannot start a thread: {cause}")))?;
        Ok(Explorer(shared))
    }
}

impl Explorer {
    /// Makes a change, and returns the number of the turn that answers it.
    ///
    /// # Errors
    /// If it cannot be made. Nothing has changed then.
    pub fn change(&self, change: &Change) -> Result<u64, Error> {
        self.0.change(change)
    }

    /// The whole page, with the plan that is shown now.
    pub fn page(&self) -> String {
        let scene = self.0.state().scene.clone();
        scene.live().page()
    }

    /// Waits for something newer than version `after`, but no longer than `patience`. The JSON has
    /// the `version`, the `status` and `controls` of the latest turn, and the `parts` of the page that are newer.
    pub fn view(&self, after: u64, patience: Duration) -> String {
        self.0.views.newer_than(after, patience)
    }

    /// The study, with the scenarios that have been kept.
    pub fn study(&self) -> Study {
        self.0.state().study.clone()
    }

    /// Waits until every scenario that has been kept is solved, and compares them.
    ///
    /// # Errors
    /// If one of them cannot be solved.
    pub fn comparison(&self) -> Result<crate::Comparison, Error> {
        self.0.finished_comparison()
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        self.0.close();
    }
}
