//! From options and frames to a problem, and the tasks on it.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Mutex;

use fl_study::Scenario;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::call::{Call, from_error, lock};
use crate::frame::Frame;
use crate::options::{Options, task_named};
use crate::sheets::Sheets;
use crate::solved::{Comparison, Solved};

#[pyclass(frozen)]
pub(crate) struct Session(fl_study::Session);

#[pymethods]
impl Session {
    /// An option whose path is the name of one of `frames` reads that frame.
    #[new]
    fn new(frames: HashMap<String, PyRef<'_, Frame>>) -> Self {
        let frames = frames.into_iter().map(|(name, frame)| (name, frame.0.clone()));
        Self(frames.fold(Default::default(), |session, (name, one)| session.with_frame(name, one)))
    }

    fn prepare(&self, task: &str, options: &Options, call: Bound<'_, Call>) -> PyResult<Job> {
        let (task, session) = (task_named(task)?, self.heard_by(call.get()));
        let job = call.get().run(call.py(), || session.prepare(task, &options.0))?;
        Ok(Job { job: Mutex::new(Some(job)), call: call.unbind() })
    }

    fn id_columns(
        &self,
        options: &Options,
        call: Bound<'_, Call>,
    ) -> PyResult<Vec<(String, Option<String>)>> {
        call.get().run(call.py(), || self.0.id_columns(&options.0))
    }

    fn prepare_sweep(&self, options: &Options, call: Bound<'_, Call>) -> PyResult<Sweep> {
        let session = self.heard_by(call.get());
        let sweep = call.get().run(call.py(), || session.prepare_sweep(&options.0))?;
        Ok(Sweep { sweep, call: call.unbind() })
    }

    /// Solves, or prices the option `plan`.
    fn scenario(&self, name: &str, options: &Options, call: Bound<'_, Call>) -> PyResult<Solved> {
        let session = self.heard_by(call.get());
        let scenario = call.get().run(call.py(), || session.run_scenario(name, &options.0))?;
        Ok(Solved { scenario, call: call.unbind() })
    }

    /// The answer that `json` states, which was found from the same options.
    fn restore(
        &self,
        name: &str,
        options: &Options,
        json: &str,
        call: Bound<'_, Call>,
    ) -> PyResult<Solved> {
        let session = self.heard_by(call.get());
        let scenario = call.get().run(call.py(), || session.restore(name, &options.0, json))?;
        Ok(Solved { scenario, call: call.unbind() })
    }

    /// Each answer comes with the options that set it apart.
    fn compare(
        &self,
        answers: Vec<(PyRef<'_, Solved>, PyRef<'_, Options>)>,
        call: Bound<'_, Call>,
    ) -> PyResult<Comparison> {
        let scenarios =
            answers.iter().map(|(one, own)| one.scenario.clone().with_own_options(own.0.clone()));
        let (scenarios, session) = (scenarios.collect(), self.heard_by(call.get()));
        let comparison = call.get().run(call.py(), || Ok(session.compare(scenarios)))?;
        Ok(Comparison { comparison, call: call.unbind() })
    }
}

/// Finds out whether a study of these scenarios could be saved into `folder`.
#[pyfunction]
pub(crate) fn check_study_folder(folder: PathBuf, scenarios: Vec<String>) -> PyResult<()> {
    let names = scenarios.iter().map(String::as_str);
    fl_study::Comparison::check_folder(&folder, names, &[]).map_err(from_error)
}

impl Session {
    fn heard_by(&self, call: &Call) -> fl_study::Session {
        self.0.clone().with_observer(call.listener.clone()).with_interrupt(call.interrupt.clone())
    }
}

/// A problem that has been read. One task uses it up.
#[pyclass(frozen)]
pub(crate) struct Job {
    job: Mutex<Option<fl_study::Job>>,
    call: Py<Call>,
}

#[pymethods]
impl Job {
    fn id_columns(&self) -> Vec<(String, Option<String>)> {
        lock(&self.job).as_ref().map(fl_study::Job::id_columns).unwrap_or_default()
    }

    fn check_folder(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        self.call.get().run(py, || lock(&self.job).iter().try_for_each(|j| j.check_folder(&folder)))
    }

    fn solve(&self, py: Python<'_>, start: Option<&Solved>) -> PyResult<Solved> {
        let plan = start.and_then(|start| start.scenario.solved().outcome().plan().cloned());
        let job = plan.into_iter().fold(self.take()?, fl_study::Job::with_start);
        let scenario = Scenario::new("", self.call.get().run(py, || job.solve())?);
        Ok(Solved { scenario, call: self.call.clone_ref(py) })
    }

    /// The JSON and the summary.
    fn check(&self, py: Python<'_>, folder: Option<PathBuf>) -> PyResult<(String, String)> {
        let job = self.take()?;
        self.call.get().run(py, || {
            folder.iter().try_for_each(|folder| job.check_folder(folder))?;
            let checked = job.check()?;
            folder.map(|folder| checked.save(folder)).transpose()?;
            Ok((checked.to_json().to_string(), fl_cli::summary_of_check(&checked)))
        })
    }

    fn matrix(&self, py: Python<'_>, file: Option<PathBuf>) -> PyResult<Sheets> {
        let job = self.take()?;
        self.call.get().run(py, || {
            file.map(|file| job.save_matrix(file)).transpose()?;
            Ok(Sheets::new(job.problem(), &[job.matrix()?]))
        })
    }

    fn export(&self, py: Python<'_>, file: PathBuf) -> PyResult<()> {
        let job = self.take()?;
        self.call.get().run(py, || job.export(file))
    }
}

impl Job {
    fn take(&self) -> PyResult<fl_study::Job> {
        lock(&self.job).take().ok_or_else(|| PyRuntimeError::new_err("the job has been done"))
    }
}

/// A range of problems. Python solves them, here or on an executor, and records the answers.
#[pyclass]
pub(crate) struct Sweep {
    sweep: fl_study::Sweep,
    call: Py<Call>,
}

#[pymethods]
impl Sweep {
    fn keyword(&self) -> String {
        self.sweep.option().replace('-', "_")
    }

    fn labels(&self) -> (String, &str) {
        (self.sweep.label(), fl_study::objective_label(self.sweep.problem()))
    }

    fn values(&self) -> Vec<(f64, Vec<OsString>)> {
        self.sweep.values().map(|(value, given)| (value, given.items().to_vec())).collect()
    }

    fn record(&mut self, value: f64, solved: &Solved) {
        self.sweep.record(value, solved.scenario.solved());
    }

    fn json(&self) -> String {
        self.sweep.to_json().to_string()
    }

    fn check_folder(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        self.call.get().run(py, || self.sweep.check_folder(folder))
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        self.call.get().run(py, || self.sweep.save(folder))
    }
}
