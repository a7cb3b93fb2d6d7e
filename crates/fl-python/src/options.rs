//! The options, by name.

use std::ffi::OsString;

use fl_study::{Definition, Kind, Task, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call::from_error;

const TASKS: [Task; 5] = [Task::Solve, Task::Check, Task::Sweep, Task::Export, Task::Matrix];

pub(crate) fn task_named(name: &str) -> PyResult<Task> {
    let found = TASKS.into_iter().find(|task| task.name() == name);
    found.ok_or_else(|| PyValueError::new_err(format!("there is no task {name}")))
}

#[derive(IntoPyObject)]
pub(crate) struct Keyword {
    name: String,
    kind: &'static str,
    help: String,
    choices: Vec<String>,
    takes_range: bool,
    tasks: Vec<&'static str>,
}

/// Every option, in the order of `--help`.
#[pyfunction]
pub(crate) fn keywords() -> Vec<Keyword> {
    let taken = TASKS.map(|task| (task.name(), task.options()));
    let keyword = |option: &Definition| Keyword {
        name: option.name().replace('-', "_"),
        kind: match option.kind() {
            Kind::Switch => "switch",
            Kind::Count => "count",
            Kind::Number => "number",
            Kind::List => "list",
            Kind::Path => "path",
            _ => "text",
        },
        help: option.help(),
        choices: option.choices(),
        takes_range: option.takes_range(),
        tasks: (taken.iter())
            .filter(|(_, options)| options.iter().any(|other| other.name() == option.name()))
            .map(|&(task, _)| task)
            .collect(),
    };
    Definition::all().iter().map(keyword).collect()
}

#[derive(FromPyObject)]
enum Given {
    Switch(bool),
    Many(Vec<OsString>),
    One(OsString),
}

#[pyclass(frozen)]
pub(crate) struct Options(pub(crate) fl_study::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(values: Vec<(String, Given)>) -> PyResult<Self> {
        let set = |options: fl_study::Options, (name, given): (String, Given)| match given {
            Given::Switch(is_on) => options.with(&name, is_on),
            Given::Many(items) => options.with(&name, Value::Many(items)),
            Given::One(item) => options.with(&name, Value::One(item)),
        };
        values.into_iter().try_fold(fl_study::Options::default(), set).map(Self).map_err(from_error)
    }

    fn overlaid(&self, top: &Self) -> Self {
        Self(self.0.overlaid(&top.0))
    }
}
