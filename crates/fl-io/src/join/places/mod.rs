//! The points of each table, and the one coordinate system that they all end up in.

mod mistakes;
mod space;
mod table;
mod unnamed;

pub(super) use space::Space;
pub(super) use table::Places;
pub use unnamed::look_like_degrees;
