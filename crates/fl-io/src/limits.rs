//! The most that the readers take. Input past a limit is refused before room is made for it.

/// Bytes in a file.
pub(crate) const FILE_BYTES: u64 = 1 << 30;

/// Cells in a matrix that is computed from a smaller file: 10,000 vertices.
pub(crate) const COMPUTED_CELLS: usize = 100_000_000;

/// Allowed pairs in an exported model, each of which takes about 150 bytes on disk.
pub(crate) const EXPORTED_PAIRS: usize = 50_000_000;

/// Rows of a table.
pub(crate) const ROWS: usize = 50_000_000;

/// Columns of a table. A wide cost table may have one per client.
pub(crate) const COLUMNS: usize = 2_000_000;

/// Filled cells of a table, and all the cells of a wide one.
pub(crate) const CELLS: usize = 100_000_000;

/// Bytes that a workbook may unpack to.
pub(crate) const INFLATED_BYTES: u64 = 1 << 30;

/// How many times its own size a workbook may unpack to. Real ones stay under 30.
pub(crate) const INFLATION: u64 = 200;

/// Any workbook may unpack to this many bytes, however small it is.
pub(crate) const FREE_INFLATION: u64 = 16 << 20;

/// Lists and objects within each other in JSON. A multipolygon needs 8.
pub(crate) const JSON_DEPTH: usize = 64;

/// Columns of a table whose headings are names, and not ids.
pub(crate) const NAMED_COLUMNS: usize = 20_000;
