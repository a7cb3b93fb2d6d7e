//! The Lagrangean bound.
//!
//! Each client offers a price in place of the rule that it is served once, and every other linking
//! rule gets a multiplier ([`side_constraints`]). What remains is a knapsack for each site
//! ([`subproblems`]) and one choice of sites, which [`relaxation`] puts together. [`smoothing`] finds
//! good prices from scratch, and [`volume`] climbs from there. [`provinces`] go on from the root's.
//!
//! Both steer by estimates in single precision, which are plain numbers. A [`Bound`] or a [`Proof`]
//! is worked out in double precision over every pair, and nothing outside this module can make one.

mod continuous_knapsack;
mod leaf;
mod prices;
mod proof;
mod provinces;
mod relaxation;
mod side_constraints;
mod smoothing;
mod streaming;
mod subproblems;
mod trivial;
mod two_sided_knapsack;
mod volume;
mod whole_knapsack;

pub(crate) use continuous_knapsack::ContinuousKnapsack;
pub(crate) use leaf::Duals;
pub(crate) use prices::Prices;
pub(crate) use proof::{Bound, Proof};
pub(crate) use provinces::{Fixings, Provinces, Terms};
pub(crate) use relaxation::Relaxation;
pub(crate) use smoothing::{Smoother, Stage};
pub(crate) use streaming::prove_over_all_sites;
pub(crate) use trivial::{bound_at_sight, bound_at_zero_prices};
pub(crate) use volume::{StepScale, Volume};
