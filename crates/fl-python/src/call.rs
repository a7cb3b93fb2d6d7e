//! How work is run: without the GIL, on threads of its own, and with panics caught.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fl_study::{Error, Note, Observer, Progress};
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

pyo3::import_exception!(facloc._errors, InputError);

/// One call from Python: its threads, its interrupt flag, and what it has had to say so far.
#[pyclass(frozen)]
pub(crate) struct Call {
    threads: Option<usize>,
    pub(crate) interrupt: Arc<AtomicBool>,
    pub(crate) listener: Listener,
}

#[pymethods]
impl Call {
    #[new]
    fn new(threads: Option<usize>) -> Self {
        Self { threads, interrupt: Arc::default(), listener: Listener::default() }
    }

    fn set_interrupt(&self, is_raised: bool) {
        self.interrupt.store(is_raised, Ordering::Relaxed);
    }

    fn has_searched(&self) -> bool {
        lock(&self.listener.0).has_searched
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.listener.0).warnings)
    }

    fn take_progress(&self) -> Option<(Option<f64>, Option<f64>, u64)> {
        let progress = lock(&self.listener.0).progress.take()?;
        Some((progress.objective, progress.bound, progress.nodes))
    }
}

impl Call {
    pub(crate) fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let pool = Pool::take(self.threads)?;
        let result = py.detach(|| catch_unwind(AssertUnwindSafe(|| pool.threads.install(work))));
        pool.give_back();
        result.map_err(|panic| from_panic(&*panic))?.map_err(from_error)
    }
}

/// Keeps what it hears for Python to fetch, so that the search never waits for the GIL.
#[derive(Clone, Default)]
pub(crate) struct Listener(Arc<Mutex<Heard>>);

#[derive(Default)]
struct Heard {
    warnings: Vec<String>,
    progress: Option<Progress>,
    has_searched: bool,
}

impl Observer for Listener {
    fn note(&self, note: &Note) {
        lock(&self.0).warnings.extend(note.is_warning().then(|| note.to_string()));
    }

    fn search_started(&self) {
        lock(&self.0).has_searched = true;
    }

    fn progress(&self, progress: &Progress) {
        lock(&self.0).progress = Some(*progress);
    }
}

/// Threads for one call at a time. Rayon's global pool would make concurrent calls wait for each
/// other, and would hang in a forked process, which inherits the pool but not its threads.
struct Pool {
    threads: ThreadPool,
    asked: Option<usize>,
    process: u32,
}

/// The last call's pool, so that a run of small solves starts no threads.
static SPARE: Mutex<Option<Pool>> = Mutex::new(None);

impl Pool {
    fn take(asked: Option<usize>) -> PyResult<Self> {
        let (spare, process) = (lock(&SPARE).take(), std::process::id());
        match spare {
            // Dropping it would signal threads that are not in this process.
            Some(pool) if pool.process != process => std::mem::forget(pool),
            Some(pool) if pool.asked == asked => return Ok(pool),
            _ => {}
        }
        let threads = ThreadPoolBuilder::new().num_threads(asked.unwrap_or(0)).build();
        let refused = |cause| PyOSError::new_err(format!("cannot start the threads: {cause}"));
        Ok(Self { threads: threads.map_err(refused)?, asked, process })
    }

    fn give_back(self) {
        *lock(&SPARE) = Some(self);
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn from_error(error: Error) -> PyErr {
    match error {
        _ if error.is_bad_input() => InputError::new_err(error.to_string()),
        Error::Files(_) | Error::System(_) => PyOSError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

fn from_panic(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    from_error(fl_core::Error::Internal(text.into()).into())
}
