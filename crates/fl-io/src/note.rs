use std::fmt;

/// One line for the user about how a file was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    text: String,
    is_warning: bool,
    subject: Subject,
}

/// What a [`Note`] is about, for a program that goes on to change that part of the problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The distances between the coordinates, and their unit.
    StraightLines,
    /// How many sites may open.
    SiteCount,
    /// Anything else.
    Other,
}

impl Note {
    /// A line that says how something was understood.
    #[doc(hidden)]
    pub fn remark(text: String) -> Self {
        Self { text, is_warning: false, subject: Subject::Other }
    }

    /// A line that says that the input may not mean what its author intended.
    #[doc(hidden)]
    pub fn warning(text: String) -> Self {
        Self { text, is_warning: true, subject: Subject::Other }
    }

    pub(crate) fn about(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    /// What it is about.
    #[doc(hidden)]
    pub fn subject(&self) -> Subject {
        self.subject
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
