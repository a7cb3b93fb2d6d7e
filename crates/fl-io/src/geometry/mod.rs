//! Shapes become points, and points in any coordinate system become latitudes and longitudes.

mod centroid;
mod conversion;
mod crs;
mod datum;
mod definition;
mod mollweide;
mod shapes;
mod stretch;
pub(crate) mod well_known;
mod zones;

pub(crate) use centroid::{Centroid, NOWHERE, is_on_globe, is_placed};
pub(crate) use crs::Crs;
pub(crate) use shapes::{Shapes, coord};
pub(crate) use zones::{Lying, ZoneIndex, Zones};
