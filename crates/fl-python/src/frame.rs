//! Tables on their way in. Python has already brought each column to one of four layouts.

use fl_core::Point;
use fl_io::{Column, Unit};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::buffers;

#[derive(FromPyObject)]
enum Cells {
    /// NaN is an empty cell, and rows of two are points. The flag says that they are minutes.
    Numbers(PyBuffer<f64>, bool),
    Integers(PyBuffer<i64>),
    /// UTF-8, with a NUL after each text. With codes, a cell is a position among those texts.
    Texts(PyBackedBytes, Option<PyBuffer<i64>>),
    /// Well-known binary.
    Shapes(Vec<Option<PyBackedBytes>>),
}

impl Cells {
    fn column(self, py: Python<'_>) -> PyResult<Column> {
        Ok(match self {
            Self::Numbers(axes, _) if axes.dimensions() == 2 => {
                let axes = axes.to_vec(py)?;
                Column::points(axes.as_chunks().0.iter().map(|&[x, y]| Some(Point::new(x, y))))
            }
            Self::Numbers(values, true) => Column::minutes(values.to_vec(py)?),
            Self::Numbers(values, false) => Column::numbers(values.to_vec(py)?),
            Self::Integers(values) => Column::integers(values.to_vec(py)?.into_iter().map(Some)),
            Self::Texts(bytes, codes) => {
                let text =
                    str::from_utf8(&bytes).map_err(|it| PyValueError::new_err(it.to_string()))?;
                let texts = text.split_terminator('\0');
                let Some(codes) = codes else { return Ok(Column::texts(texts.map(Some))) };
                Column::categories(
                    texts,
                    codes.to_vec(py)?.into_iter().map(|it| it.try_into().ok()),
                )
            }
            Self::Shapes(shapes) => Column::wkb(shapes),
        })
    }
}

#[pyclass(frozen)]
pub(crate) struct Frame(pub(crate) fl_io::Frame);

#[pymethods]
impl Frame {
    #[new]
    fn new(
        py: Python<'_>,
        columns: Vec<(String, Cells)>,
        index: Option<Cells>,
        crs: Option<String>,
    ) -> PyResult<Self> {
        let mut frame = crs.into_iter().fold(fl_io::Frame::default(), fl_io::Frame::with_crs);
        for (heading, cells) in columns {
            frame = frame.with_column(heading, cells.column(py)?);
        }
        let index = index.map(|cells| cells.column(py)).transpose()?;
        Ok(Self(index.into_iter().fold(frame, fl_io::Frame::with_index)))
    }

    #[staticmethod]
    fn matrix(py: Python<'_>, values: PyBuffer<f64>, are_minutes: bool) -> PyResult<Self> {
        let frame = fl_io::Frame::matrix(buffers::matrix(py, &values)?);
        Ok(Self(if are_minutes { frame.with_unit(Unit::MINUTE) } else { frame }))
    }

    #[staticmethod]
    fn json(text: &str) -> Self {
        Self(fl_io::Frame::json(text))
    }
}
