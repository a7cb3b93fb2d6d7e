use std::fmt;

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
