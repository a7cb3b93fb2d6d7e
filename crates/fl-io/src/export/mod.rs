//! The whole model as a mixed-integer program, for any solver.

mod legend;
mod lp;
mod mps;

use std::io::{self, Write};
use std::path::Path;

use fl_core::Problem;
use fl_formulation::has_more_pairs_than;

use crate::{Error, OutputFiles, limits};

/// A file format for mixed-integer programs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// Free MPS. It always minimises, because some solvers ignore a request to maximise: the
    /// optimum of a maximised objective comes back negated.
    Mps,
    /// CPLEX LP.
    Lp,
}

/// Streams `problem` as [`fl_formulation`] states it. Give it a buffered writer.
///
/// # Errors
/// Those of `out`.
pub fn write_model(problem: &Problem, format: ModelFormat, mut out: impl Write) -> io::Result<()> {
    match format {
        ModelFormat::Mps => mps::write(problem, &mut out),
        ModelFormat::Lp => lp::write(problem, &mut out),
    }
}

/// Adds the model to a set of files, in the format that the extension of `path` names.
///
/// # Errors
/// If the extension is not `.mps` or `.lp`, the model is past the limit of size, or as
/// [`OutputFiles::add`].
pub fn export(
    problem: &Problem,
    path: impl AsRef<Path>,
    files: &mut OutputFiles,
) -> Result<(), Error> {
    let path = path.as_ref();
    let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("mps") => ModelFormat::Mps,
        Some("lp") => ModelFormat::Lp,
        _ => return Err(Error::Usage(format!("{} must end in .mps or .lp", path.display()))),
    };
    problem
        .refuse_only("export", &fl_core::Feature::NONLINEAR)
        .map_err(|it| Error::Usage(it.to_string()))?;
    if has_more_pairs_than(problem, limits::EXPORTED_PAIRS) {
        return Err(Error::Usage(format!(
            "the model is past the limit of {} pairs for export; --max-distance leaves fewer",
            limits::EXPORTED_PAIRS
        )));
    }
    files.add(path, |out| write_model(problem, format, out))
}
