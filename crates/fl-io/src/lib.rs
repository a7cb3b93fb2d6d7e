//! Reads facility-location problems from tables and benchmark files, and writes plans.
//!
//! | To | Use |
//! | --- | --- |
//! | read a problem | [`read_tables`] or [`read_benchmark`], with [`Options`] |
//! | read a plan | [`Input::read_plan`], or [`read_plan`] for a problem built in code |
//! | write an answer | [`Answer`], and [`OutputFiles`] to write files whole or not at all |
//! | hand the model to another solver | [`export()`] or [`write_model`] |
//!
//! Nothing here prints: remarks and warnings come back as [`Note`]s.

mod answer;
mod benchmark;
mod error;
mod export;
mod file;
mod grid;
mod input;
mod json;
mod limits;
mod number;
mod options;
mod output;
mod plan;
mod sheet;
mod table;
mod tables;

pub use answer::Answer;
pub use benchmark::{Format, read_benchmark};
pub use error::Error;
pub use export::{ModelFormat, export, write_model};
pub use input::{Input, Note};
pub use options::Options;
pub use output::OutputFiles;
pub use plan::{GivenPlan, read_plan};
pub use sheet::{Entry, Sheet, write_workbook};
pub use table::DecimalMark;
pub use tables::{Tables, read_tables};
