//! The Lagrangean bound.
//!
//! Each client offers a price in place of the rule that it is served once. What remains is one
//! knapsack per site ([`row`]) and one choice of sites ([`selection`]), which [`relaxation`] puts
//! together. [`smoothing`] finds good prices from scratch, and [`volume`] climbs from there.

mod blend;
mod cover;
mod leaf;
mod packing;
mod relaxation;
mod row;
mod selection;
mod smoothing;
mod survey;
mod volume;

pub(crate) use leaf::bound_from_flows;
pub(crate) use relaxation::{Prices, Relaxation};
pub(crate) use row::Row;
pub(crate) use selection::choose_for_plan;
pub(crate) use smoothing::{Smoother, Stage};
pub(crate) use survey::survey_all_sites;
pub(crate) use volume::{Aim, Effort, Pace, Volume, WIDEST_GAP};
