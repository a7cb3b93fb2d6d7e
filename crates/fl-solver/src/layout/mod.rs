//! A model as the search by prices reads it: its facts worked out once, and its figures laid out for
//! vector code.

mod clients;
mod definition;
mod flow_row;
mod multipliers;
mod supply;
mod tiles;

pub(crate) use clients::ClientBlocks;
pub(crate) use definition::{Layout, LoadLimits};
pub(crate) use multipliers::Relaxed;
pub(crate) use supply::Delivery;
pub(crate) use tiles::{Offers, Surcharge, TileList};
