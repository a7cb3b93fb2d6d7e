//! A planner's tables, joined by id into a problem.

mod request;

use crate::{Error, Input, Options};
pub use request::Tables;

/// Reads up to three tables and joins them by id.
///
/// # Errors
/// If a table is unreadable, malformed or ambiguous, or the tables and options do not fit together.
pub fn read_tables(_tables: &Tables, _options: &Options) -> Result<Input, Error> {
    Err(Error::Usage("tables cannot be read yet".into()))
}
