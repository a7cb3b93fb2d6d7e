//! Reads facility-location problems from tables and benchmark files, and writes plans.

mod benchmark;
mod error;
mod file;
mod input;
mod limits;
mod number;
mod options;

pub use benchmark::{Format, read_benchmark};
pub use error::Error;
pub use input::{Input, Note};
pub use options::Options;
