//! `facloc._native`: [`fl_study`] as Python classes, which the package in `python/facloc` wraps.
//!
//! No option, column or rule is named here. Whatever takes time blocks, without the GIL, and
//! Python watches it from another thread through a `Call`.
#![cfg(feature = "extension")]

mod buffers;
mod call;
mod frame;
mod layers;
mod options;
mod session;
mod sheets;
mod solved;
mod transport;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        call::Call,
        frame::Frame,
        options::{Options, keywords},
        session::{Job, Session, Sweep, check_study_folder},
        solved::{Comparison, Solved},
        transport::transport,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const ACCESS_COLUMNS: [&str; 6] = fl_io::ACCESS_COLUMNS;

    /// Runs the `facloc` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| std::panic::catch_unwind(|| fl_cli::run(arguments)).unwrap_or(1))
    }
}
