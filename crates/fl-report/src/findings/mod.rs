//! What fl-study finds out about plans, as plain data for the pages to show.

mod difference;
mod priced;
mod regret;
mod what_ifs;

pub use difference::{Difference, Move, Resize, SiteRow};
pub use priced::{Priced, Service};
pub use regret::{Regret, Regrets, Trial};
pub use what_ifs::{Effect, LISTED_OPENINGS, Opening, WhatIfs};
