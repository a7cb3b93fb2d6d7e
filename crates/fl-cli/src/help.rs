//! The order of `--help`: the flags that most runs need, and then the rest by topic.

use clap::{Arg, Command};

const COMMON_HEADING: &str = "Common";
const COMMON: [&str; 16] = [
    "sites",
    "clients",
    "costs",
    "roads",
    "plan",
    "to",
    "objective",
    "open",
    "rate",
    "capacity",
    "fixed-cost",
    "max-distance",
    "single-source",
    "time-limit",
    "out",
    "json",
];
/// These topics come last, in this order. The others keep the order that defines them.
const LAST: [&str; 3] = ["Input", "Search", "Output"];

/// Leaves alone a command that takes no problem, as its flags are few.
pub(crate) fn arranged(command: Command) -> Command {
    if !command.get_arguments().any(|arg| arg.get_long() == Some("clients")) {
        return command;
    }
    let common = |arg: &Arg| COMMON.iter().position(|&name| arg.get_long() == Some(name));
    let last = |arg: &Arg| LAST.iter().position(|&topic| arg.get_help_heading() == Some(topic));
    let mut args: Vec<_> = command.get_arguments().collect();
    args.sort_by_key(|arg| common(arg).unwrap_or(COMMON.len() + last(arg).map_or(0, |at| at + 1)));
    let ids: Vec<_> = args.into_iter().map(|arg| arg.get_id().clone()).collect();
    // Topics are shown in the order of their first flags, and a flag that is changed goes last.
    ids.into_iter().enumerate().fold(command, |command, (place, id)| {
        command.mut_arg(id, |arg| match common(&arg) {
            Some(_) => arg.display_order(place).help_heading(COMMON_HEADING),
            None => arg.display_order(place),
        })
    })
}
