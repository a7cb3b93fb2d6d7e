//! The `facloc` command. It only wires the other crates together: flags in, an answer out.
//!
//! It is a library too so that the Python package can carry the command, and word its answers alike.

mod commands;
mod deadline;
mod exit;
mod flags;
mod help;
mod server;
mod show;
mod signals;
mod terminal;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use fl_study::{Checked, Solved};

/// Runs a command line, whose first item is the program's name, and returns the exit status.
/// It takes over the process: it prints, catches signals, and may exit.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let exit = parse(&Vec::from_iter(arguments)).run().unwrap_or_else(|error| {
        show::remark(format_args!("error: {error:#}"));
        exit::Exit::of_error(error)
    });
    exit as u8
}

/// Putting the flags in order takes as long as a small solve, so it is done only to show them.
fn parse(arguments: &[OsString]) -> commands::Command {
    let parsed = commands::Command::of_solve(arguments);
    parsed.map_or_else(|| commands::Command::try_parse_from(arguments), Ok).unwrap_or_else(
        |error| {
            let is_brief = arguments.iter().any(|argument| argument == "-h");
            let arranged =
                commands::Command::command().mut_subcommands(|it| help::arranged(it, is_brief));
            arranged.try_get_matches_from(arguments).err().unwrap_or(error).exit()
        },
    )
}

/// What `facloc solve` prints.
#[doc(hidden)]
pub fn summary_of_solve(solved: &Solved) -> String {
    show::summary(solved)
}

/// What `facloc check` prints.
#[doc(hidden)]
pub fn summary_of_check(checked: &Checked) -> String {
    show::checked(checked)
}
