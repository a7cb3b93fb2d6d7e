//! Keeps `solve` to a time limit that passes while the input is still being read.
//!
//! Most readers cannot be stopped, so the reading has a thread that the process can end without.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Result, bail};
use fl_core::ndarray::array;
use fl_core::{Client, Outcome, Problem, Site, StoppedBy};
use fl_io::Answer;
use fl_study::{Job, Session, Settings};

use crate::show;

/// Reading that ends this soon after the limit still leads to a first plan.
const GRACE: Duration = Duration::from_millis(200);
/// What the main thread has.
const STACK: usize = 8 << 20;

/// As [`Session::prepare`]. `None` if time ran out first.
pub(crate) fn prepare(session: Session, settings: &Settings) -> Result<Option<Job>> {
    let (limit, settings) = (settings.time_for_reading(), settings.clone());
    let (sender, receiver) = mpsc::channel();
    let read = move || sender.send(session.prepare_settled(settings)).is_ok();
    thread::Builder::new().stack_size(STACK).spawn(read)?;
    match receiver.recv_timeout(limit.saturating_add(GRACE)) {
        Ok(Err(error)) if error.is_out_of_time() => Ok(None),
        Ok(read) => Ok(Some(read?)),
        Err(RecvTimeoutError::Timeout) => Ok(None),
        Err(RecvTimeoutError::Disconnected) => bail!("an internal error while reading"),
    }
}

/// Prints the answer `unknown`.
pub(crate) fn give_up(settings: &Settings, as_json: bool, took: Duration) -> Result<()> {
    const WHY: &str = "the time limit passed while the input was being read; give a longer one";
    let seconds = took.as_secs_f64();
    if !as_json {
        return show::answer(&format!("Unknown: {WHY} ({seconds:.2} s)\n"));
    }
    // An answer with no plan says nothing of its problem, so any stands in for the unread one.
    let any = Problem::from_costs(vec![Site::default()], vec![Client::new(1.0)], array![[0.0]])?;
    let (outcome, notes) =
        (Outcome::unknown(None, StoppedBy::Time), [fl_io::Note::warning(WHY.into())]);
    let method = settings.method_name();
    let answer = Answer::new(&any, &outcome, &method, seconds);
    show::json_stream(|out| answer.with_notes(&notes).write_json(out))
}
