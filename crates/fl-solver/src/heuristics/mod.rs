//! The search for good plans. Nothing here affects the truth of a bound.
//!
//! [`portfolio`] is what the tree calls. It shares work out by the [`schedule`] among [`rounding`],
//! [`diving`], [`drawing`], [`local_search`], [`exchange`], [`regions`], the [`priced_walk`] and
//! [`annealing`], which all try their sets of sites through one [`planner`].

mod annealing;
mod diving;
mod drawing;
mod exchange;
mod guide;
mod local_search;
mod moves;
mod options;
mod planner;
mod portfolio;
mod priced_walk;
mod region;
mod regions;
mod relaxed_assignment;
mod repair;
mod rounding;
mod schedule;
mod supplier_moves;

pub(crate) use guide::Guide;
pub(crate) use portfolio::Heuristics;
