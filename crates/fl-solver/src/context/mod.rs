//! What the threads of one search share, whether they bound nodes or look for plans.

mod incumbent;
mod shared;

pub(crate) use shared::{Context, WorkMeter};
