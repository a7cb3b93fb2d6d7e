//! The readers and writers, through their public interface.

mod answers;
mod benchmarks;
mod changes;
mod costs;
mod demand;
mod doubts;
mod export;
mod formats;
mod frames;
mod fuzz;
mod geojson;
mod kml;
mod lanes;
mod matrices;
mod numbers;
mod outputs;
mod plans;
mod rasters;
mod rosters;
mod statuses;
mod support;
mod sweep;
mod systems;
mod units;
mod workbooks;
mod zones;
