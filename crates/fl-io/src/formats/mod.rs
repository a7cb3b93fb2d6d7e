//! The first stage of reading: a file of any format, or a frame in memory, becomes a [`Grid`] of
//! cells. Nothing here knows what a column means.
//!
//! To add a format, write a module that fills a `Rows` or a `Frame`, give its first bytes in
//! `signature`, and call it from `source`.

mod choice;
mod contents;
mod dbase;
mod delimited;
mod frame;
mod geojson;
#[cfg(feature = "gis")]
mod geopackage;
mod grid;
mod kml;
pub(crate) mod packed;
#[cfg(feature = "parquet")]
mod parquet;
mod raster;
pub(crate) mod router;
mod rows;
#[cfg(feature = "gis")]
mod shapefile;
mod signature;
mod source;
mod text;
mod typed;
mod workbook;
mod xml;

pub(crate) use contents::{Contents, Matrix};
pub use frame::{Column, Frame};
pub(crate) use grid::{Grid, Origin};
pub use raster::Watcher;
pub(crate) use rows::Cell;
pub(crate) use source::{Sources, into_grid};
pub(crate) use text::code_page;
pub use workbook::HiddenRows;
pub(crate) use workbook::UNCALCULATED;
