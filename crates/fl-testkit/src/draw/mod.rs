//! Seeded problems.

mod dice;
mod family;
mod listing;
mod loads;
mod network;
mod places;
mod rules;
mod scattered;

pub(crate) use dice::Dice;
pub use family::{Drawn, Family, RULES};
pub use network::NETWORK;
pub use scattered::scattered;
