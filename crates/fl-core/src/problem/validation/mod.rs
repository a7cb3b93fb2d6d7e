//! Refuses what makes no sense. What is merely impossible is for a solver to report.

mod fairness;
mod faults;
mod figures;
pub(super) mod horizon;
mod network;
mod rules;
mod supply;

use super::definition::Problem;
use crate::error::Error;

pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
    figures::validate(problem)?;
    rules::validate(problem)?;
    supply::validate(problem)?;
    network::validate(problem)?;
    fairness::validate(problem)
}
