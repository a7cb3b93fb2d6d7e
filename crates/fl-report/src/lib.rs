//! The HTML report and the SVG plots of facloc.
//!
//! [`Report`] draws an answer as one page that works offline, and [`Plot`] draws a chart. Both
//! return text: this crate solves nothing, writes no files and prints nothing.
//!
//! [`Report::map`] gives the map alone, for another page. The templates, styles and scripts are in
//! `assets`, where `npm install && npm run lint` checks the scripts. `cargo xtask basemap` makes
//! the coastlines again from two pinned npm packages.

#[doc(hidden)]
#[allow(missing_docs, reason = "only fl-study uses these")]
pub mod findings;
mod page;
mod plot;
mod text;

#[doc(hidden)]
pub use page::{Comparison, Controls, Field, Grid, Live, Mark, RoadMap, Scenario};
pub use page::{Map, Report, STYLE};
pub use plot::{Axis, Plot, Series};
