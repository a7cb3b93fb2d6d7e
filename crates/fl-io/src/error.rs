use std::fmt::Display;
use std::path::PathBuf;

/// Why something could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing, malformed, ambiguous or past a limit.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Input {
        /// The file and, where one is at fault, its line, row or feature.
        place: String,
        /// What is wrong.
        cause: String,
    },
    /// The options do not fit each other or the files.
    #[error("{0}")]
    Usage(String),
    /// The system refused a write.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file that was to be written.
        path: PathBuf,
        /// The system's reason.
        cause: std::io::Error,
    },
    /// The time ran out, or an interrupt came, before a file's distances were computed.
    #[error("stopped while the distances were still being computed")]
    Stopped(fl_core::StoppedBy),
}

impl Error {
    /// Whether the fault lies in the files or options given, and not in the machine.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Write { .. } | Self::Stopped(_))
    }

    pub(crate) fn at(place: impl Display, cause: impl Display) -> Self {
        Self::Input { place: place.to_string(), cause: cause.to_string() }
    }

    /// With more to say after the cause.
    pub(crate) fn and(self, more: impl Display) -> Self {
        match self {
            Self::Input { place, cause } => Self::at(place, format_args!("{cause}{more}")),
            other => other,
        }
    }
}

/// A piece of a user's file, made short and printable for a message.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::from('"');
    for character in text.chars().take(LONGEST) {
        match character.is_control() {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown + if text.chars().nth(LONGEST).is_some() { "…\"" } else { "\"" }
}

/// The first few of `items`, quoted, and a count of the rest.
pub(crate) fn listed(items: impl IntoIterator<Item = impl AsRef<str>>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| quoted(item.as_ref())).collect();
    match items.count() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// A path as it would be typed after a flag: in quotes if a shell would take it apart.
pub(crate) fn argument(text: &str) -> String {
    let text: String = text.chars().filter(|letter| !letter.is_control()).collect();
    match text.chars().all(|letter| letter.is_alphanumeric() || "#+-./:_".contains(letter)) {
        true => text,
        false => format!("'{}'", text.replace('\'', "'\\''")),
    }
}
