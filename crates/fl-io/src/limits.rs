//! The most that the readers take. Input past a limit is refused before room is made for it.

/// Bytes in a file.
pub(crate) const FILE_BYTES: u64 = 1 << 30;

/// Cells in a matrix that is computed from a smaller file: 10,000 vertices.
pub(crate) const COMPUTED_CELLS: usize = 100_000_000;

/// Allowed pairs in an exported model, each of which takes about 150 bytes on disk.
pub(crate) const EXPORTED_PAIRS: usize = 50_000_000;
