//! A quick plan before any search. No answer is worse than it, however soon the search is stopped.

mod assignment;
mod farthest_first;
mod greedy_cover;
mod quick_plan;

pub(crate) use quick_plan::offer_quick_plan;
