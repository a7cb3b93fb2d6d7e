//! The workspace's chores. Each task has a module of its own, with an `Args` and a `run`.

mod basemap;
mod bench;
mod check_install;
mod fetch_data;
mod files;
mod invented;
mod journal;
mod reproduce;
mod table;
mod verify;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// The workspace's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Make the report's coastlines and borders from Natural Earth; needs npm
    Basemap,
    /// Time facloc and its peers on the same instances
    Bench(bench::Args),
    /// Install the command and use each paper's crate, away from this checkout
    CheckInstall(check_install::Args),
    /// Download the public instances and check their SHA-256
    FetchData(fetch_data::Args),
    /// Regenerate the papers' tables and figures
    Reproduce(reproduce::Args),
    /// Make the sample in data/town
    Town,
    /// Solve the public instances and compare the answers with their reference values
    Verify(verify::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Basemap => basemap::run(),
        Task::Bench(args) => bench::run(&args),
        Task::CheckInstall(args) => check_install::run(&args),
        Task::FetchData(args) => fetch_data::run(&args),
        Task::Reproduce(args) => reproduce::run(args),
        Task::Town => invented::town::run(),
        Task::Verify(args) => verify::run(&args),
    };
    // Returning the error would add a backtrace wherever RUST_BACKTRACE is set.
    result
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
