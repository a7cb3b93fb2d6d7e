//! Reads a plan to check or to start from.

use std::path::{Path, PathBuf};

use fl_core::{Plan, Problem};

use crate::Error;

/// A plan as a file gives it. It has not been checked.
#[derive(Debug, Clone, PartialEq)]
pub struct GivenPlan {
    plan: Plan,
    has_assignments: bool,
    file: PathBuf,
}

impl GivenPlan {
    /// The open sites, and the assignments if there are any.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// False for a mere list of sites, whose best assignments are still to be found.
    pub fn has_assignments(&self) -> bool {
        self.has_assignments
    }

    /// The file that was read.
    pub fn file(&self) -> &Path {
        &self.file
    }
}

/// Reads a JSON answer, a table of assignments or a list of sites, in the ids of `problem`.
///
/// # Errors
/// If the file is unreadable or malformed, or has an id that the problem does not.
pub fn read_plan(_path: impl AsRef<Path>, _problem: &Problem) -> Result<GivenPlan, Error> {
    Err(Error::Usage("plans cannot be read yet".into()))
}
