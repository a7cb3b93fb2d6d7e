//! Arrays in and out through Python's buffer protocol, which needs no NumPy to build.

use fl_core::ndarray::Array2;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

pub(crate) fn matrix(py: Python<'_>, buffer: &PyBuffer<f64>) -> PyResult<Array2<f64>> {
    let &[rows, columns] = buffer.shape() else {
        return Err(PyValueError::new_err("a matrix has two dimensions"));
    };
    Array2::from_shape_vec((rows, columns), buffer.to_vec(py)?)
        .map_err(|cause| PyValueError::new_err(cause.to_string()))
}

/// Figures on their way to a NumPy array.
pub(crate) struct Array {
    dtype: &'static str,
    bytes: Vec<u8>,
}

impl Array {
    pub(crate) fn of_numbers(values: impl Iterator<Item = f64>) -> Self {
        Self { dtype: "float64", bytes: values.flat_map(f64::to_ne_bytes).collect() }
    }

    pub(crate) fn of_positions(values: impl Iterator<Item = usize>) -> Self {
        Self { dtype: "intp", bytes: values.flat_map(usize::to_ne_bytes).collect() }
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let bytes = PyByteArray::new(py, &self.bytes);
        py.import("numpy")?.call_method1("frombuffer", (bytes, self.dtype))
    }
}
