//! Ctrl-C and SIGTERM, which end a search and keep its best plan.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};
use std::time::{Duration, Instant};

use crate::exit::Exit;

static RAISED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that a signal raises, once signals are [caught](catch).
pub(crate) fn flag() -> Arc<AtomicBool> {
    Arc::clone(&RAISED)
}

/// From now on the first signal raises the flag, and a later one ends the process.
pub(crate) fn catch() -> Result<(), ctrlc::Error> {
    // Wrappers such as `timeout` deliver one signal twice.
    const ECHO: Duration = Duration::from_millis(500);
    static CAUGHT: Once = Once::new();
    let (mut result, mut first) = (Ok(()), None);
    CAUGHT.call_once(|| {
        result = ctrlc::set_handler(move || {
            RAISED.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                std::process::exit(Exit::Failure as i32);
            }
        });
    });
    result
}
