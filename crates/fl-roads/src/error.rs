use std::path::PathBuf;

/// The most pairs that one search may find. They take 2 GB as a matrix, and more as a list.
pub const MOST_PAIRS: usize = 100_000_000;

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
    /// The trips would not fit in memory.
    #[error("there are over {MOST_PAIRS} pairs to store")]
    TooManyPairs,
    /// The monitor's stop rule came due.
    #[error("stopped before the travel times were worked out")]
    Stopped,
}
