//! The search for good plans. Nothing here affects the truth of a bound.

mod annealing;
mod covering;
mod diving;
mod local_search;
mod moves;
mod options;
mod planner;
mod regions;
mod rounding;
mod schedule;

pub(crate) use planner::Planner;
pub(crate) use schedule::Schedule;
