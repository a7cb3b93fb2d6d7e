//! The default engine.
#![allow(dead_code)]

mod settings;

use fl_core::{Error, Outcome, Problem};
pub use settings::{Progress, Settings};

/// Solves any [`Problem`].
pub fn solve(_problem: &Problem, _settings: &Settings) -> Result<Outcome, Error> {
    Err(Error::Unsupported { method: "auto", part: "any problem yet".into() })
}
