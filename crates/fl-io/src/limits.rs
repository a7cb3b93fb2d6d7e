//! The most that the readers take. Input past a limit is refused before room is made for it.

use crate::Error;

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

/// Bytes that a packed file may unpack to.
const INFLATED_BYTES: u64 = 1 << 30;

/// How many times its own size a packed file may unpack to. Real ones stay under 30.
const INFLATION: u64 = 200;

/// Any packed file may unpack to this many bytes, however small it is.
const FREE_INFLATION: u64 = 16 << 20;

/// Brackets within each other in JSON or WKT. A multipolygon needs 8.
pub(crate) const NESTING: usize = 64;

/// Columns of a table whose headings are names, and not ids.
pub(crate) const NAMED_COLUMNS: usize = 20_000;

/// Periods × futures × products, each of which has a list of demands.
pub(crate) const SLICES: usize = 1_000_000;

/// Columns that each hold one period's demand, or a figure of one size.
pub(crate) const COLUMNS_ACROSS: usize = 1000;

/// The bytes that a packed file of this length may unpack to.
pub(crate) fn unpacked_bytes(packed: usize) -> u64 {
    (packed as u64 * INFLATION).clamp(FREE_INFLATION, INFLATED_BYTES)
}

/// Refuses a table with more than `limit` of `unit`.
#[inline]
pub(crate) fn within(name: &str, count: usize, limit: usize, unit: &str) -> Result<(), Error> {
    if count > limit {
        return Err(Error::at(name, format_args!("the table is past the limit of {limit} {unit}")));
    }
    Ok(())
}

/// The error for a file that unpacks to more than its `allowance`.
pub(crate) fn inflated(name: &str, allowance: u64) -> Error {
    let mebibytes = allowance >> 20;
    Error::at(name, format_args!("the file unpacks past the limit of {mebibytes} MiB for its size"))
}
