//! What surrounds a solve: the threads, the clock, Ctrl-C and the progress line.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use fl_core::{Outcome, Plan, Problem, Stop};
use fl_io::{GivenPlan, Input, OutputFiles};

use crate::exit::{Exit, misuse};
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
        if flags.start.is_some() && !flags.method.takes_start() {
            return Err(misuse(format!("{} cannot take --start", flags.method.name())));
        }
        if let Some(threads) = flags.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().context("cannot start the threads")?;
        }
        Ok(Self { flags, interrupt: OnceLock::new() })
    }

    /// The plan of `--start`.
    pub(crate) fn start(&self, input: &Input) -> Result<Option<Plan>> {
        let given = self.flags.start.as_ref().map(|path| read_plan(path, input));
        Ok(given.transpose()?.map(|given| given.plan().clone()))
    }

    /// An empty set of files that will replace nothing that this run reads.
    pub(crate) fn output_files(&self, input: &Input) -> OutputFiles {
        OutputFiles::new(input.files().iter().chain(&self.flags.start))
    }

    /// Stops at Ctrl-C, or when the time limit has passed since `since`.
    pub(crate) fn stop(&self, since: Instant) -> Stop {
        self.stop_after(self.flags.time_limit().saturating_sub(since.elapsed()))
    }

    /// The report's what-ifs come on top of the time limit, so they get a small part of it.
    pub(crate) fn stop_for_report(&self) -> Stop {
        let (least, most) = (Duration::from_millis(100), Duration::from_secs(30));
        self.stop_after((self.flags.time_limit() / 10).clamp(least, most))
    }

    fn stop_after(&self, limit: Duration) -> Stop {
        // Until the first solve there is nothing to save, so Ctrl-C keeps its usual meaning.
        let interrupt = self.interrupt.get_or_init(catch_interrupts);
        Stop::after(limit).with_interrupt(Arc::clone(interrupt))
    }

    /// Starts the progress line, which lasts as long as the job.
    pub(crate) fn job(&self, problem: &'a Problem, start: Option<Plan>, stop: Stop) -> Job<'a> {
        let SearchFlags { gap, seed, quiet, .. } = *self.flags;
        Job { problem, stop, start, gap, seed, progress: ProgressLine::on_terminal(quiet) }
    }

    pub(crate) fn solve(
        &self,
        problem: &Problem,
        start: Option<Plan>,
        stop: Stop,
    ) -> Result<Outcome> {
        Ok(self.flags.method.solve(&self.job(problem, start, stop))?)
    }
}

/// Reads a plan, and passes on the reader's warnings.
pub(crate) fn read_plan(path: &Path, input: &Input) -> Result<GivenPlan> {
    Ok(input.read_plan(path).inspect(|given| show::notes(given.notes()))?)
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
