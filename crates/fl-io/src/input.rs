use std::fmt;
use std::path::PathBuf;

use fl_core::Problem;

/// A problem, and what its reader has to say about how the files were understood.
#[derive(Debug, Clone)]
pub struct Input {
    pub(crate) problem: Problem,
    pub(crate) notes: Vec<Note>,
    pub(crate) files: Vec<PathBuf>,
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
}

/// One line for the user about how a file was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    text: String,
    is_warning: bool,
}

impl Note {
    pub(crate) fn remark(text: String) -> Self {
        Self { text, is_warning: false }
    }

    pub(crate) fn warning(text: String) -> Self {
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
