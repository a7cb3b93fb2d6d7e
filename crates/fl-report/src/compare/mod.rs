//! What is worked out to compare scenarios. The pages, the tables and the JSON all show these.

mod difference;
mod priced;
mod regret;

pub use difference::{Difference, Move, SiteRow, counterparts, sites_across};
pub use priced::{Priced, Service};
pub use regret::{Regret, Regrets, Trial};
