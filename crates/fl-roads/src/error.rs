use std::path::PathBuf;

/// Why roads could not be read or searched.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The road file cannot be used.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        cause: String,
    },
    /// A speed, or the class of road that it is for, makes no sense.
    #[error("{0}")]
    Speed(String),
    /// The monitor's stop rule came due.
    #[error("stopped before the travel times were worked out")]
    Stopped,
}
