//! The one definition of every option, a topic to a file.
//!
//! A new option is one documented field of a topic's struct. That gives it a flag, a key in a
//! study file and a keyword in Python. A new topic is also a field of [`Settings`], a line in
//! [`Task::augment`], and a line in `Job::apply_options`.

mod access;
mod candidates;
mod catalogue;
mod distance;
mod fairness;
mod given;
mod input;
mod model;
mod network;
mod parsers;
mod periods;
mod placing;
mod plan;
mod range;
mod rounding;
mod rules;
mod search;
mod settings;
mod sites;
mod travel;

pub(crate) use candidates::Candidate;
pub use catalogue::{Definition, Kind};
pub use given::{Options, Value};
pub(crate) use range::Range;
pub use settings::{Settings, Task};
pub(crate) use sites::{count_sites, required_count};
pub(crate) use travel::TravelOptions;
