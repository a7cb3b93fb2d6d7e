//! The `facloc` command. It only wires the other crates together: flags in, an answer out.

mod commands;
mod exit;
mod flags;
mod json;
mod method;
mod plan_files;
mod runner;
mod show;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

fn main() -> ExitCode {
    let started = Instant::now();
    let exit = commands::Command::parse().run(started).unwrap_or_else(|error| {
        show::remark(format_args!("error: {error:#}"));
        exit::Exit::of_error(&error)
    });
    ExitCode::from(exit as u8)
}
