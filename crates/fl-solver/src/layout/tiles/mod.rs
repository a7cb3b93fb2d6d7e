//! Costs as tiles: one site against one block of sixteen neighbouring clients.
//!
//! A site attracts only clients near it, which fill a few tiles. So the hot loops are plain vector
//! arithmetic over short lists of tiles, with no gathers. A tile holds each cost less its client's
//! base, in the clients' unit, rounded *down* to `f32`: a bound on these costs is a true bound.

mod list;
mod measured;
mod points;
mod store;

pub(crate) use list::{Surcharge, TileList};
pub(crate) use store::{Offers, Tiles};
