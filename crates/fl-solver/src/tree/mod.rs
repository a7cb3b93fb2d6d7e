//! Branch and bound: first on facilities, then under single sourcing on pairs.
//!
//! A [`worker`] takes the node of lowest bound and plunges from it. Every part of the search space
//! that is dropped leaves its bound with the [`frontier`], so the final bound is true however the
//! search ends. A long search shares its time with the [`provinces`].

mod audit;
mod bounder;
mod branching;
mod cooling;
mod crew;
mod likeness;
mod node;
mod pairs;
mod provinces;
mod root;
mod shared;
mod worker;

pub(crate) use crew::minimise;
