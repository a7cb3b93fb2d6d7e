//! The newest of each part of the live page, for any number of pages to wait on.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fl_report::Controls;
use serde::Serialize;

/// How the latest turn stands.
#[derive(Debug, Clone, Default, Serialize)]
pub(super) struct Status {
    pub(super) turn: u64,
    pub(super) is_solving: bool,
    pub(super) objective: Option<f64>,
    pub(super) gap: Option<f64>,
    pub(super) seconds: f64,
    /// Why there will be no answer.
    pub(super) failure: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    Plan,
    Comparison,
}

#[derive(Default)]
pub(super) struct Views {
    latest: Mutex<Latest>,
    has_changed: Condvar,
}

#[derive(Default)]
struct Latest {
    version: u64,
    status: Status,
    controls: Controls,
    plan_turn: u64,
    /// Each [`Part`], after the version that brought it.
    parts: [(u64, String); 2],
}

#[derive(Serialize)]
struct View<'a> {
    version: u64,
    status: &'a Status,
    /// Those of the latest turn.
    controls: &'a Controls,
    /// The turn that the plan belongs to.
    plan_turn: u64,
    parts: Vec<&'a str>,
}

impl Views {
    fn latest(&self) -> MutexGuard<'_, Latest> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Publishes a new turn, whose plan is still to come.
    pub(super) fn begin(&self, turn: u64, controls: Controls) {
        let mut latest = self.latest();
        latest.version += 1;
        latest.status = Status { turn, is_solving: true, ..Status::default() };
        latest.controls = controls;
        self.has_changed.notify_all();
    }

    /// Publishes a status and a part together, unless a later turn has begun. Says whether it did.
    pub(super) fn publish(&self, status: Status, part: Option<(Part, String)>) -> bool {
        let mut latest = self.latest();
        if status.turn < latest.status.turn {
            return false;
        }
        latest.version += 1;
        if let Some((Part::Plan, _)) = part {
            latest.plan_turn = status.turn;
        }
        latest.status = status;
        if let Some((part, html)) = part {
            latest.parts[part as usize] = (latest.version, html);
        }
        self.has_changed.notify_all();
        true
    }

    pub(super) fn newer_than(&self, after: u64, patience: Duration) -> String {
        let waited =
            self.has_changed.wait_timeout_while(self.latest(), patience, |at| at.version <= after);
        let (latest, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let parts = latest.parts.iter().filter(|part| part.0 > after).map(|part| &*part.1);
        let Latest { version, plan_turn, ref status, ref controls, .. } = *latest;
        let view = View { version, status, controls, plan_turn, parts: parts.collect() };
        serde_json::to_string(&view).expect("numbers and strings are always JSON")
    }
}
