//! Seeded problems.

mod dice;
mod family;
mod loads;
mod places;
mod rules;
mod scattered;

pub use family::{Drawn, Family, RULES};
pub use scattered::scattered;
