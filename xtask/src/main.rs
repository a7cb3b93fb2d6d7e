//! The workspace's chores. Each task has a module of its own, with an `Args` and a `run`.

mod files;
mod reproduce;
mod workspace;

use clap::Parser;

/// The workspace's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Print the workspace's root directory
    Root,
    /// Regenerate the papers' tables and figures
    Reproduce(reproduce::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Reproduce(args) => reproduce::run(args),
        Task::Root => {
            println!("{}", workspace::root().display());
            Ok(())
        }
    }
}
