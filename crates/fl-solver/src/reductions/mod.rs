//! Reductions: smaller or simpler problems in place of the one that was asked.
//!
//! Each is a [`Stage`](stage::Stage) in the list in [`pipeline`]. It hands the problem, or
//! substitutes for it, to the stages after it, and the last hands over to the search. Whatever comes
//! back is mapped to the stage's own problem and checked against that, and a substitute that fails
//! is given up for the problem itself.

mod branch_and_cut;
mod center;
mod cheapest_supplier;
mod components;
mod connectivity;
mod merging;
mod one_site;
mod pipeline;
mod sampling;
mod single_sourcing;
mod stage;
mod unfillable;

pub(crate) use center::within;
pub(crate) use merging::will_merge;
pub(crate) use pipeline::solve;
pub(crate) use unfillable::forbid_unfillable;
