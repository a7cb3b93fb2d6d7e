//! Models in MPS and LP files.

use std::ffi::CString;
use std::io::Write;
use std::path::Path;

use fl_core::{Error, OPTIMAL_GAP, Status, StoppedBy};

use crate::coin::{Conclusion, Job, Source};
use crate::settings::Settings;

/// What CBC says of a model file, in the file's own sense. No checker has seen it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FileOutcome {
    /// What is known.
    pub status: Status,
    /// What ended the solve.
    pub stopped_by: StoppedBy,
    /// The objective of the best solution found.
    pub objective: Option<f64>,
    /// A value that no solution improves on.
    pub bound: Option<f64>,
}

/// Solves an `.mps` or `.lp` file as it stands, with CBC's default preprocessing and tolerances.
///
/// # Errors
/// If the file cannot be read as a model of continuous and integer columns, or that is unbounded.
pub fn solve_file(path: impl AsRef<Path>, settings: &Settings) -> Result<FileOutcome, Error> {
    let path = path.as_ref();
    let fault = |cause: String| Error::Invalid(format!("{}: {cause}", path.display()));
    let (source, maximises) = read(path).map_err(fault)?;
    let report = Job { source, options: Vec::new() }.run(settings)?;
    let (objective, bound) = (report.objective, report.bound.min(report.objective));
    let (status, stopped_by) = match (report.conclusion, objective.is_finite()) {
        (Conclusion::Unbounded, _) => return Err(fault("the model is unbounded".into())),
        (Conclusion::Complete, false) => (Status::Infeasible, StoppedBy::Proof),
        (Conclusion::Complete, true) => (Status::Optimal, StoppedBy::Proof),
        (Conclusion::Stopped(reason), false) => (Status::Unknown, reason),
        _ if objective - bound <= OPTIMAL_GAP * objective.abs() => {
            (Status::Optimal, StoppedBy::Proof)
        }
        (Conclusion::Stopped(reason), true) => (Status::Feasible, reason),
    };
    let own = |value: f64| value.is_finite().then_some(if maximises { -value } else { value });
    Ok(FileOutcome { status, stopped_by, objective: own(objective), bound: own(bound) })
}

/// Loads the file as a minimisation, and says whether its objective was negated for that.
fn read(path: &Path) -> Result<(Source, bool), String> {
    let extension = path.extension().and_then(|text| text.to_str()).map(str::to_ascii_lowercase);
    let (is_lp, last_word) = match extension.as_deref() {
        Some("lp") => (true, "End"),
        Some("mps") => (false, "ENDATA"),
        _ => return Err("the name must end in .mps or .lp".into()),
    };
    let text = std::fs::read_to_string(path).map_err(|cause| cause.to_string())?;
    // CBC would solve what there is of a file that was cut short.
    if !text.lines().rev().any(|line| line.trim().eq_ignore_ascii_case(last_word)) {
        return Err(format!("the file has no line {last_word}, so it is not a whole model"));
    }
    let (text, maximises) = if is_lp { (text, false) } else { without_sense(&text) };
    let copy = || {
        let mut copy =
            tempfile::Builder::new().suffix(if is_lp { ".lp" } else { ".mps" }).tempfile()?;
        copy.write_all(text.as_bytes())?;
        let name = CString::new(copy.path().as_os_str().as_encoded_bytes())?;
        Ok::<_, std::io::Error>((copy, name))
    };
    let (_copy, name) = copy().map_err(|cause| format!("no temporary copy: {cause}"))?;
    Source::read(&name, is_lp, maximises).ok_or_else(|| "CBC cannot read it as a model".into())
}

/// Takes out the `OBJSENSE` section, which CBC prints a remark about and then ignores.
fn without_sense(mps: &str) -> (String, bool) {
    let (mut kept, mut maximises, mut is_in_section) = (String::new(), false, false);
    for line in mps.split_inclusive('\n') {
        let is_sense = ["MAX", "MIN"].iter().any(|word| line.trim_start().starts_with(word));
        is_in_section = line.starts_with("OBJSENSE") || (is_in_section && is_sense);
        if is_in_section {
            maximises |= line.contains("MAX");
        } else {
            kept.push_str(line);
        }
    }
    (kept, maximises)
}
