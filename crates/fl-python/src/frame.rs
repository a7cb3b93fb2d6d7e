//! Tables on their way in. Python has already brought each column to one of a few layouts.

use fl_core::Point;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::buffers;

#[pyclass(frozen)]
pub(crate) struct Column(fl_io::Column);

#[pymethods]
impl Column {
    /// NaN is an empty cell.
    #[staticmethod]
    fn numbers(py: Python<'_>, values: PyBuffer<f64>) -> PyResult<Self> {
        Ok(Self(fl_io::Column::numbers(values.to_vec(py)?)))
    }

    #[staticmethod]
    fn minutes(py: Python<'_>, values: PyBuffer<f64>) -> PyResult<Self> {
        Ok(Self(fl_io::Column::minutes(values.to_vec(py)?)))
    }

    /// The least `i64` is an empty cell.
    #[staticmethod]
    fn integers(py: Python<'_>, values: PyBuffer<i64>) -> PyResult<Self> {
        let values = values.to_vec(py)?.into_iter();
        Ok(Self(fl_io::Column::integers(values.map(|value| (value != i64::MIN).then_some(value)))))
    }

    #[staticmethod]
    fn texts(values: Vec<Option<PyBackedStr>>) -> Self {
        Self(fl_io::Column::texts(values))
    }

    /// Arrow's layout: the texts end to end in UTF-8, and one offset more than there are cells.
    #[staticmethod]
    fn packed(py: Python<'_>, bytes: &[u8], offsets: PyBuffer<i64>) -> PyResult<Self> {
        let malformed = || PyValueError::new_err("the column's text is not valid UTF-8");
        let (text, offsets) =
            (str::from_utf8(bytes).map_err(|_| malformed())?, offsets.to_vec(py)?);
        let cells = offsets.windows(2).map(|ends| text.get(ends[0] as usize..ends[1] as usize));
        match cells.clone().all(|cell| cell.is_some()) {
            true => Ok(Self(fl_io::Column::texts(cells))),
            false => Err(malformed()),
        }
    }

    /// A negative code is an empty cell.
    #[staticmethod]
    fn categories(py: Python<'_>, names: Vec<PyBackedStr>, codes: PyBuffer<i64>) -> PyResult<Self> {
        let positions = codes.to_vec(py)?.into_iter().map(|code| u32::try_from(code).ok());
        Ok(Self(fl_io::Column::categories(names, positions)))
    }

    /// Rows of x and y.
    #[staticmethod]
    fn points(py: Python<'_>, axes: PyBuffer<f64>) -> PyResult<Self> {
        let axes = axes.to_vec(py)?;
        let points = axes.as_chunks().0.iter().map(|&[x, y]| Some(Point::new(x, y)));
        Ok(Self(fl_io::Column::points(points)))
    }

    #[staticmethod]
    fn wkb(shapes: Vec<Option<PyBackedBytes>>) -> Self {
        Self(fl_io::Column::wkb(shapes))
    }
}

#[pyclass(frozen)]
pub(crate) struct Frame(pub(crate) fl_io::Frame);

#[pymethods]
impl Frame {
    #[new]
    fn new(
        columns: Vec<(String, PyRef<'_, Column>)>,
        index: Option<PyRef<'_, Column>>,
        crs: Option<String>,
    ) -> Self {
        let mut frame = fl_io::Frame::default();
        for (heading, column) in columns {
            frame = frame.with_column(heading, column.0.clone());
        }
        frame = index.into_iter().fold(frame, |frame, index| frame.with_index(index.0.clone()));
        Self(crs.into_iter().fold(frame, fl_io::Frame::with_crs))
    }

    #[staticmethod]
    fn matrix(py: Python<'_>, values: PyBuffer<f64>) -> PyResult<Self> {
        Ok(Self(fl_io::Frame::matrix(buffers::matrix(py, &values)?)))
    }

    #[staticmethod]
    fn json(text: &str) -> Self {
        Self(fl_io::Frame::json(text))
    }
}
