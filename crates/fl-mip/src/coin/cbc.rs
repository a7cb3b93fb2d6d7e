//! One run of CBC, on a thread of its own so that the caller is never kept past its stop rule.

use std::ffi::{CString, c_void};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use coin_cbc::raw::Model;
use fl_core::Error;

use super::ffi::{self, Order};
use super::watch::{Report, Watch};
use crate::program::{Packed, Program};
use crate::settings::Settings;

/// How long past the stop rule the caller waits for CBC to return.
const PATIENCE: Duration = Duration::from_millis(200);
const POLL: Duration = Duration::from_millis(10);
/// CBC recurses, and keeps large arrays on the stack.
const STACK_BYTES: usize = 32 << 20;

/// Where a model comes from.
pub(crate) enum Source {
    /// Arrays, and the columns that must be whole.
    Arrays { program: Program, integers: Vec<usize> },
    /// A model that is already in CBC.
    Loaded(Loaded),
}

pub(crate) struct Loaded(Model);

// SAFETY: a CBC model is tied to no thread, and this wrapper gives no shared access to it.
unsafe impl Send for Loaded {}

impl Source {
    /// Reads a file as a minimisation, and says whether its objective was negated for that. An
    /// MPS file's sense must be given, since CBC does not read it.
    pub(crate) fn read(path: &CString, is_lp: bool, mut maximises: bool) -> Option<(Self, bool)> {
        let mut model = Model::new();
        // SAFETY: the model is live, and `path` ends in a NUL.
        let is_read =
            unsafe { ffi::fl_cbc_read(handle(&mut model), path.as_ptr(), is_lp, &mut maximises) };
        (is_read && model.num_cols() > 0).then_some((Self::Loaded(Loaded(model)), maximises))
    }

    fn into_model(self) -> Model {
        let (program, integers) = match self {
            Self::Arrays { program, integers } => (program, integers),
            Self::Loaded(Loaded(model)) => return model,
        };
        let Program { costs, columns, rows, entries } = &program;
        let matrix = Packed::by_column(entries, 0..columns.len());
        let mut model = Model::new();
        model.load_problem(
            columns.len(),
            rows.len(),
            &matrix.starts,
            &matrix.indices,
            &matrix.values,
            Some(&columns.lower),
            Some(&columns.upper),
            Some(costs),
            Some(&rows.lower),
            Some(&rows.upper),
        );
        integers.into_iter().for_each(|column| model.set_integer(column));
        model
    }
}

/// A model and how to search it.
pub(crate) struct Job {
    pub(crate) source: Source,
    /// Options as CBC's command line spells them.
    pub(crate) options: Vec<(&'static str, String)>,
}

impl Job {
    /// Searches until it is done or `settings` say to stop. A search that is slow to stop is left
    /// to end by itself, which it does at its next pivot or node.
    pub(crate) fn run(mut self, settings: &Settings) -> Result<Report, Error> {
        if settings.seed != 0 {
            // To CBC, 0 means the time of day.
            let seed = 1 + settings.seed % (i32::MAX as u64 - 1);
            self.options.push(("randomCbcSeed", seed.to_string()));
        }
        // The margin leaves room for rounding between CBC's gap and the checker's.
        let watch = Arc::new(Watch::new(settings.stop.clone(), 0.9 * settings.gap));
        let (done, finished) = mpsc::channel();
        let shared = Arc::clone(&watch);
        let work = move || {
            self.search(&shared);
            done.send(()).ok();
        };
        let worker = thread::Builder::new().name("cbc".into()).stack_size(STACK_BYTES).spawn(work);
        worker.map_err(|cause| Error::Internal(format!("no thread for CBC: {cause}")))?;

        let mut deadline = None;
        while deadline.is_none_or(|deadline| Instant::now() < deadline) {
            match finished.recv_timeout(POLL) {
                Ok(()) => break,
                Err(RecvTimeoutError::Timeout) if !settings.stop.is_due() => {}
                Err(RecvTimeoutError::Timeout) => {
                    // Records the stop, even if CBC is somewhere that it does not ask.
                    watch.order();
                    deadline.get_or_insert(Instant::now() + PATIENCE);
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::Internal("the thread that runs CBC failed".into()));
                }
            }
        }
        Ok(watch.report())
    }

    fn search(self, watch: &Watch) {
        let mut model = self.source.into_model();
        let quiet = [("log", "0".to_owned()), ("slog", "0".to_owned())];
        for (name, value) in quiet.into_iter().chain(self.options) {
            let text = |text: &str| CString::new(text).expect("options hold no NUL");
            model.set_parameter(&text(name), &text(&value));
        }
        if watch.order() != Order::CarryOn {
            return;
        }
        let hooks = watch.hooks();
        // SAFETY: the model is live, and is dropped with its copies of the hooks before `watch`.
        unsafe { ffi::fl_cbc_watch(handle(&mut model), &hooks) };
        model.solve();
        // SAFETY: as above.
        watch.conclude(unsafe { ffi::fl_cbc_conclude(handle(&mut model), &hooks) });
    }
}

/// The `Cbc_Model *` that `coin_cbc` keeps to itself.
fn handle(model: &mut Model) -> *mut c_void {
    const { assert!(size_of::<Model>() == size_of::<*mut c_void>()) };
    // SAFETY: in the pinned version that pointer is the only field, and the sizes agree.
    unsafe { std::mem::transmute_copy(model) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_linked_cbc_is_the_bundled_one() {
        assert_eq!(super::Model::version(), "2.10.12");
    }
}
