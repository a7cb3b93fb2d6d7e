//! The readers and writers, through their public interface.

mod answers;
mod benchmarks;
mod costs;
mod export;
mod fuzz;
mod geojson;
mod numbers;
mod outputs;
mod plans;
mod rosters;
mod support;
mod workbooks;
