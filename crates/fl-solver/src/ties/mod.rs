//! Objectives that ignore costs leave many plans equally good. Among them, travel decides: first for
//! the plan's own sites, and then by a short search among the others.

mod least_travel;
mod travel_problem;

pub(crate) use least_travel::{has_ties, with_least_travel};
