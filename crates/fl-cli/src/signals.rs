//! Ctrl-C and SIGTERM. They end a search and keep its best plan; at any other time they end the
//! process, and leave no half-written file.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Result;
use fl_io::OutputFiles;

use crate::exit::Exit;
use crate::show;

/// What a shell reports for a process that each signal ended.
const INTERRUPTED: i32 = 130;
#[cfg(unix)]
const TERMINATED: i32 = 143;

static RAISED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static HAS_SEARCHED: AtomicBool = AtomicBool::new(false);

/// The flag that a signal raises, after [`stop_searches`].
pub(crate) fn flag() -> Arc<AtomicBool> {
    Arc::clone(&RAISED)
}

/// Waits for the first signal.
pub(crate) fn wait() {
    while !RAISED.load(Ordering::Relaxed) {
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// From now on the first signal raises the flag, and only a later one ends the process.
pub(crate) fn stop_searches() {
    HAS_SEARCHED.store(true, Ordering::Relaxed);
    guard_files();
}

/// From now on a signal that ends the process first removes the files still being written.
pub(crate) fn guard_files() {
    static CAUGHT: Once = Once::new();
    CAUGHT.call_once(|| {
        if let Err(error) = catch() {
            show::remark(format_args!("warning: Ctrl-C will end the process at once: {error}"));
        }
    });
}

fn catch() -> Result<()> {
    // Not by ctrlc's own feature, which would also undo `nohup`.
    #[cfg(unix)]
    {
        let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
        std::thread::Builder::new()
            .spawn(move || signals.forever().for_each(|_| on_signal(TERMINATED)))?;
    }
    Ok(ctrlc::set_handler(|| on_signal(INTERRUPTED))?)
}

fn on_signal(status: i32) {
    // Wrappers such as `timeout` deliver one signal twice.
    const ECHO: Duration = Duration::from_millis(500);
    static FIRST: OnceLock<Instant> = OnceLock::new();
    if !HAS_SEARCHED.load(Ordering::Relaxed) {
        OutputFiles::exit_leaving_none(status);
    }
    RAISED.store(true, Ordering::Relaxed);
    if FIRST.get_or_init(Instant::now).elapsed() > ECHO {
        OutputFiles::exit_leaving_none(Exit::Failure as i32);
    }
}
