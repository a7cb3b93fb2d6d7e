//! What is worked out to compare scenarios. The pages, the tables and the JSON all show these.

mod difference;
mod regret;

pub(crate) use difference::{counterparts, difference, sites_across};
pub(crate) use regret::ranked;
