//! What was found, in each of the forms that Python asks for.

use std::io;
use std::path::PathBuf;

use fl_io::Answer;
use fl_study::{Error, Scenario};
use pyo3::prelude::*;

use crate::call::Call;
use crate::layers::Layers;
use crate::sheets::{Cells, Sheets, plain_columns};

#[pyclass(frozen)]
pub(crate) struct Solved {
    pub(crate) scenario: Scenario,
    /// The one that found it, whose interrupt also stops the report's what-ifs.
    #[pyo3(get)]
    pub(crate) call: Py<Call>,
}

#[pymethods]
impl Solved {
    /// The JSON without its rows for clients, which may be millions.
    fn brief(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |solved| json_of(solved.answer().without_clients()))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |solved| json_of(solved.answer()))
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |solved| Ok(fl_cli::summary_of_solve(solved)))
    }

    fn notes(&self) -> Vec<String> {
        self.scenario.solved().notes().iter().map(ToString::to_string).collect()
    }

    fn id_columns(&self) -> Vec<(String, Option<String>)> {
        self.scenario.solved().job().id_columns()
    }

    fn sheets(&self, py: Python<'_>) -> PyResult<Sheets> {
        self.with(py, |solved| Ok(Sheets::new(solved.problem(), &solved.answer().sheets())))
    }

    fn clients(&self, py: Python<'_>) -> PyResult<Vec<(String, Cells)>> {
        self.with(py, |solved| Ok(plain_columns(&solved.answer().clients())))
    }

    fn layers(&self, py: Python<'_>) -> PyResult<Option<Layers>> {
        self.with(py, |solved| Ok(Layers::of(&solved.answer())))
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, fl_study::Solved::report)
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<PathBuf> {
        self.with(py, |solved| solved.save(folder))
    }
}

impl Solved {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&fl_study::Solved) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.call.get().run(py, || work(self.scenario.solved()))
    }
}

fn json_of(answer: Answer) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let text = answer.write_json(&mut bytes).and_then(|()| io::read_to_string(&bytes[..]));
    text.map_err(|cause| Error::System(cause.to_string()))
}

#[pyclass(frozen)]
pub(crate) struct Comparison {
    pub(crate) comparison: fl_study::Comparison,
    pub(crate) call: Py<Call>,
}

#[pymethods]
impl Comparison {
    fn report(&self, py: Python<'_>) -> PyResult<String> {
        self.call.get().run(py, || Ok(self.comparison.report()))
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<PathBuf> {
        self.call.get().run(py, || self.comparison.save(folder))
    }
}
