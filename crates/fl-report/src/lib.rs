//! The HTML report and the SVG plots of facloc.
//!
//! [`report`] turns a solver's answer into one page that works offline, and [`Plot`] draws a
//! chart. [`Comparison`] sets scenarios side by side, and [`Live`] is the report with controls. All
//! return text: this crate writes no files and prints nothing.

pub mod compare;
mod page;
mod plot;
mod text;
mod what_if;

pub use page::{Comparison, Controls, Field, Live, Mark, Scenario};
pub use page::{Map, Report, RoadMap, STYLE, report};
pub use plot::{Axis, Plot, Series};
pub use what_if::Solver;
