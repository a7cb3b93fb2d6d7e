//! The `facloc` command. It only wires the other crates together: flags in, an answer out.

mod commands;
mod exit;
mod flags;
mod show;
mod signals;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let exit = commands::Command::parse().run().unwrap_or_else(|error| {
        show::remark(format_args!("error: {error:#}"));
        exit::Exit::of_error(error)
    });
    ExitCode::from(exit as u8)
}
