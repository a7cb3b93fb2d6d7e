//! The Lagrangean bound on a network.
//!
//! Each client offers a price for each unit, in each case. Each meter has a toll, and goods come to a
//! facility by their cheapest route. That leaves a [`knapsack`] for each facility in each [`case`],
//! whose gains lower the cost of opening it. Multipliers on the [`changes`] then part the periods,
//! and each period makes its own choice under its [`rules`](super::rules).
//!
//! [`ascent`] steers by estimates in single precision. A [`Proof`] is worked out in double precision.

mod ascent;
mod bin;
mod case;
mod changes;
mod knapsack;
mod market;
mod proof;
mod relaxation;
mod smoothing;
mod speeds;

pub(super) use ascent::Volume;
pub(super) use case::Hint;
pub(super) use proof::Proof;
pub(super) use relaxation::{Dual, Relaxation};
pub(super) use smoothing::Smoother;
