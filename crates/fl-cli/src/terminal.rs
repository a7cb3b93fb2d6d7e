//! A session that the user can watch and interrupt.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use fl_study::{Note, Observer, Progress, Session};
use log::LevelFilter;

use crate::show::{self, ProgressLine};
use crate::signals;

pub(crate) fn session(quiet: bool) -> Session {
    let terminal = Terminal { quiet, line: Mutex::default(), subject: Mutex::default() };
    Session::default().with_observer(terminal).with_interrupt(signals::flag())
}

/// Sends the engine's log to standard error. With no `verbosity`, that is only its faults.
pub(crate) fn start_log(verbosity: u8) {
    let (started, levels) =
        (Instant::now(), [LevelFilter::Error, LevelFilter::Info, LevelFilter::Debug]);
    // It fails only if the process has a logger already, which will do.
    _ = env_logger::Builder::new()
        .filter_module("fl_", levels[usize::from(verbosity.min(2))])
        .format(move |out, record| {
            writeln!(out, "{:8.3} s  {}", started.elapsed().as_secs_f64(), record.args())
        })
        .try_init();
}

struct Terminal {
    quiet: bool,
    line: Mutex<Option<ProgressLine>>,
    /// What the searches are for, in a study.
    subject: Mutex<String>,
}

impl Terminal {
    fn line(&self) -> MutexGuard<'_, Option<ProgressLine>> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn subject(&self) -> MutexGuard<'_, String> {
        self.subject.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Terminal {
    fn note(&self, note: &Note) {
        show::notes(std::slice::from_ref(note));
    }

    fn routing(&self, stage: &str, done: usize, total: usize) {
        let mut line = self.line();
        *line = line.take().or_else(|| ProgressLine::on_terminal(self.quiet, ""));
        line.iter().for_each(|line| line.show_steps(stage, done, total));
    }

    fn routing_ended(&self) {
        *self.line() = None;
    }

    fn search_started(&self) {
        // Until now there was nothing to save, so Ctrl-C kept its usual meaning.
        signals::stop_searches();
        *self.line() = ProgressLine::on_terminal(self.quiet, &self.subject());
    }

    fn progress(&self, progress: &Progress) {
        self.line().iter().for_each(|line| line.show(progress));
    }

    fn search_ended(&self) {
        *self.line() = None;
    }

    fn scenario_started(&self, name: &str) {
        *self.subject() = format!("{name}: ");
    }

    fn comparison_started(&self) {
        *self.subject() = "comparing: ".into();
    }
}
