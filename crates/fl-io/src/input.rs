use std::fmt;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use fl_core::Problem;

use crate::{DecimalMark, Error, GivenPlan, plan};

/// How to read what a file leaves in doubt, where the user has said.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Locale {
    pub(crate) mark: Option<DecimalMark>,
    pub(crate) code_page: Option<&'static Encoding>,
}

/// A problem, and what its reader has to say about how the files were understood.
#[derive(Debug, Clone)]
pub struct Input {
    pub(crate) problem: Problem,
    pub(crate) notes: Vec<Note>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) locale: Locale,
}

impl Input {
    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The problem alone.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// Which column was read as what, which were ignored, and warnings.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The files that were read, which no output may replace.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// As [`read_plan`](crate::read_plan), with the decimal mark and code page given for the tables.
    ///
    /// # Errors
    /// If the file is unreadable or malformed, or has an id that the problem does not.
    pub fn read_plan(&self, path: impl AsRef<Path>) -> Result<GivenPlan, Error> {
        plan::read(path.as_ref(), &self.problem, self.locale)
    }
}

/// One line for the user about how a file was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    text: String,
    is_warning: bool,
}

impl Note {
    /// A line that says how something was understood.
    pub fn remark(text: String) -> Self {
        Self { text, is_warning: false }
    }

    /// A line that says that the input may not mean what its author intended.
    pub fn warning(text: String) -> Self {
        Self { text, is_warning: true }
    }

    /// Whether the input may not mean what its author intended.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
