//! Tests through the binary, as a user runs it.

#[cfg(unix)]
#[allow(dead_code, reason = "the report's own tests use the rest")]
#[path = "../../../fl-report/tests/report/chromium.rs"]
mod chromium;
mod explorer;
#[cfg(unix)]
mod reader;

mod access;
mod anywhere;
mod browser;
mod browser_choices;
mod browser_districts;
mod browser_live;
mod browser_networks;
mod browser_saved;
mod cases;
mod check;
mod desk;
mod distances;
mod districts;
mod engine_cases;
mod existing;
mod exits;
mod explore;
mod fairness;
mod files;
mod flags;
mod folders;
mod horizons;
mod layers;
mod manual;
mod network_answers;
mod networks;
mod outputs;
mod papers;
mod roads;
mod rules;
mod signals;
mod sites;
mod study;
mod suggestions;
mod surface;
mod sweeps;
mod systems;
mod tables;
