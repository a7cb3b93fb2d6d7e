//! The Lagrangean bound, and the search for prices that raise it.

mod column;
mod knapsack;
mod lbfgs;
mod limits;
mod master;
mod one_site;
mod peaks;
mod pool;
mod proof;
mod relaxation;
mod zone;

pub(crate) use proof::Proof;
pub(crate) use relaxation::{MOST_PAIRS, Relaxation, Start};
pub(crate) use zone::{Axis, Zone};
