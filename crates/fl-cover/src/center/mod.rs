//! The least worst distance, by asking whether any plan keeps within a radius.

mod bisection;
mod generation;
mod loads;

pub(crate) use generation::solve as by_covering;
pub(crate) use loads::solve as by_assignment;
