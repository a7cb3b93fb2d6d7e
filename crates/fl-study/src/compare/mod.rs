//! What is worked out to compare scenarios. The pages, the tables and the JSON all show these.

mod difference;
mod matching;
mod regret;

pub(crate) use difference::{difference, sites_across};
pub(crate) use matching::Sites;
pub(crate) use regret::ranked;
