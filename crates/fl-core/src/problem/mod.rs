//! A validated problem: what it is made of, how it is built, and what a solver reads from it.

mod builder;
mod client_columns;
mod definition;
mod fairness;
mod features;
mod handling;
mod horizon;
mod labels;
mod lanes;
mod narrowing;
mod pairs;
mod parts;
mod rules;
mod sizes;
mod subproblem;
mod supply;
mod terms;
mod texts;
mod validation;

pub use builder::ProblemBuilder;
pub use client_columns::ClientColumn;
pub use definition::Problem;
pub(crate) use definition::id_at;
pub use fairness::Floor;
pub use features::Feature;
pub use handling::{Footprint, Handling, Measure};
pub use horizon::{Future, Period, Product, Slice};
pub use labels::DistanceUnit;
pub use lanes::{Lane, Lanes, Leg, Routes};
pub use parts::{Client, CostBasis, Locations, Objective, Site, SiteStatus, Sourcing};
pub use rules::{Group, ServiceLevel};
pub use supply::Supplier;
pub(crate) use texts::Texts;
