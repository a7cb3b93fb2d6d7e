//! Reads facility-location problems from tables and benchmark files, and writes plans.
//!
//! | To | Use |
//! | --- | --- |
//! | read a problem | [`read_tables`] or [`read_benchmark`], with [`Options`] |
//! | read a plan | [`Input::read_plan`], or [`read_plan`] for a problem built in code |
//! | write an answer | [`Answer`], and [`OutputFiles`] to write files whole or not at all |
//! | hand the model to another solver | [`export()`] |
//!
//! A table passes through three modules, each of which knows only those before it: `formats` turns
//! a file into cells, `columns` gives them their meaning, and `join` makes a problem of several.
//!
//! Nothing here prints: remarks and warnings come back as [`Note`]s.

mod answer;
mod benchmark;
mod columns;
mod error;
mod export;
mod figure;
mod file;
mod formats;
mod geometry;
mod input;
mod join;
mod json;
mod legs;
mod limits;
mod note;
mod number;
mod options;
mod output;
mod panics;
mod parallel;
mod plan;
mod records;
mod roads;
mod sheet;
mod span;
mod speeds;
mod unit;

pub use answer::Answer;
pub use benchmark::{Format, read_benchmark};
pub use columns::DecimalMark;
pub use error::Error;
pub use export::{ModelFormat, export};
pub use formats::HiddenRows;
pub use input::Input;
pub use join::{Tables, read_tables};
pub use note::Note;
pub use options::Options;
pub use output::OutputFiles;
pub use plan::{GivenPlan, read_plan};
pub use span::Span;
pub use unit::Unit;

// For the workspace's own crates. These may change in any release.
#[doc(hidden)]
pub use {
    answer::{
        ACCESS_COLUMNS, FarPairs, Layer, Layers, access_json, costs_json, horizon_json,
        mean_plan_json, violations_json,
    },
    benchmark::read_benchmark_until,
    columns::Index,
    export::write_model,
    formats::Watcher,
    formats::{Column, Frame},
    join::{LinkTable, look_like_degrees},
    note::Subject,
    options::Later,
    plan::{NewSite, PlanFile},
    records::{Cells, Outline},
    roads::{Road, RoadLayer},
    sheet::{Entry, Sheet, write_workbook},
    speeds::Speeds,
};
