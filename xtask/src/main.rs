//! The workspace's chores. Each task has a module of its own, with an `Args` and a `run`.

mod fetch_data;
mod files;
mod reproduce;
mod verify;
mod workspace;

use clap::Parser;

/// The workspace's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Download the public instances and check their SHA-256
    FetchData(fetch_data::Args),
    /// Regenerate the papers' tables and figures
    Reproduce(reproduce::Args),
    /// Solve the public instances and compare the answers with their reference values
    Verify(verify::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::FetchData(args) => fetch_data::run(&args),
        Task::Reproduce(args) => reproduce::run(args),
        Task::Verify(args) => verify::run(&args),
    }
}
