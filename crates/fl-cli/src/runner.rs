//! What surrounds a solve: the threads, the clock, Ctrl-C and the progress line.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use fl_core::{Outcome, Plan, Problem, Stop};

use crate::exit::Exit;
use crate::flags::SearchFlags;
use crate::method::Job;
use crate::show::{self, ProgressLine};

pub(crate) struct Runner<'a> {
    flags: &'a SearchFlags,
    interrupt: OnceLock<Arc<AtomicBool>>,
}

impl<'a> Runner<'a> {
    /// Call it before reading, which uses the threads too.
    pub(crate) fn new(flags: &'a SearchFlags) -> Result<Self> {
        flags.method.ensure_installed()?;
        if let Some(threads) = flags.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().context("cannot start the threads")?;
        }
        Ok(Self { flags, interrupt: OnceLock::new() })
    }

    /// Stops at Ctrl-C, or when the time limit has passed since `since`.
    pub(crate) fn stop(&self, since: Instant) -> Stop {
        // Until the first solve there is nothing to save, so Ctrl-C keeps its usual meaning.
        let interrupt = Arc::clone(self.interrupt.get_or_init(catch_interrupts));
        Stop::after(self.flags.time_limit.saturating_sub(since.elapsed())).with_interrupt(interrupt)
    }

    pub(crate) fn solve(
        &self,
        problem: &Problem,
        start: Option<Plan>,
        stop: Stop,
    ) -> Result<Outcome> {
        let progress = ProgressLine::on_terminal(self.flags.quiet);
        let job = Job { problem, stop, start, flags: self.flags, progress: progress.as_ref() };
        Ok(self.flags.method.solve(job)?)
    }
}

/// The first Ctrl-C raises the flag, and a later one ends the process.
fn catch_interrupts() -> Arc<AtomicBool> {
    // Wrappers such as `timeout` deliver one interrupt twice.
    const ECHO: Duration = Duration::from_millis(500);
    let flag = Arc::new(AtomicBool::new(false));
    let (raised, mut first) = (Arc::clone(&flag), None);
    let caught = ctrlc::set_handler(move || {
        raised.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            std::process::exit(Exit::Failure as i32);
        }
    });
    if let Err(error) = caught {
        show::remark(format_args!("warning: Ctrl-C will not keep the best plan: {error}"));
    }
    flag
}
