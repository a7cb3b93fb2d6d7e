//! Faults in the engine itself, as opposed to errors in what it is given.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering};

static ARE_FATAL: AtomicBool = AtomicBool::new(cfg!(debug_assertions));

/// Makes every [`fault`] of this process a panic, as it is in a build with debug assertions.
pub fn make_faults_fatal() {
    ARE_FATAL.store(true, Ordering::Relaxed);
}

/// Logs that the step called `culprit` has gone wrong. The caller trusts nothing that it made.
///
/// # Panics
/// In tests and the soak.
pub fn fault(culprit: &str, what: impl Display) {
    log::error!("a fault in the engine: {culprit} {what}");
    assert!(!ARE_FATAL.load(Ordering::Relaxed), "{culprit} {what}");
}
