//! Seeded problems.

mod dice;
mod fairness;
mod family;
mod listing;
mod loads;
mod network;
mod places;
mod rules;
mod scattered;

pub(crate) use dice::Dice;
pub use fairness::FAIRNESS;
pub use family::{Drawn, Family, RULES};
pub use network::NETWORK;
pub use scattered::scattered;
