//! The problem as the search reads it: a least cost, with its facts worked out once and its figures
//! laid out for vector code.

mod clients;
mod definition;
mod integrality;
mod multipliers;
mod service;
mod supply;
mod tiles;

pub(crate) use clients::ClientBlocks;
pub(crate) use definition::{LoadLimits, Model};
pub(crate) use multipliers::Relaxed;
pub(crate) use service::ServiceRow;
pub(crate) use supply::Delivery;
pub(crate) use tiles::{Offers, Surcharge, TileList};
