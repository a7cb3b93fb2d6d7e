//! `-h` has the flags that most runs need, a line each. `--help` has those, and the rest by topic.

use clap::{Arg, ArgAction, Command};

const COMMON_HEADING: &str = "Common";
/// Each flag, with what `-h` says of it.
const COMMON: [(&str, &str); 16] = [
    ("sites", "The places that could open"),
    ("clients", "Those to be served"),
    ("costs", "Each pair's distance, in place of coordinates"),
    ("roads", "Measure by road: a .osm.pbf file, or a layer"),
    ("plan", "JSON, assignments or a list of sites"),
    ("to", "The file to write"),
    ("objective", "cost, coverage, fewest-sites, center and more"),
    ("open", "The number of sites to open"),
    ("rate", "The cost of one unit of distance"),
    ("capacity", "Every site's capacity"),
    ("fixed-cost", "Every site's fixed cost"),
    ("max-distance", "The longest trip, as in 800m or 15min"),
    ("single-source", "Serve each client from one site"),
    ("time-limit", "When to return the best plan so far"),
    ("out", "The folder to write the answer's files into"),
    ("json", "Print the answer as JSON"),
];
/// These topics come last, in this order. The others keep the order that defines them.
const LAST: [&str; 3] = ["Input", "Search", "Output"];

fn common(arg: &Arg) -> Option<usize> {
    COMMON.iter().position(|flag| arg.get_long() == Some(flag.0))
}

/// Leaves alone a command that takes no problem, as its flags are few.
pub(crate) fn arranged(command: Command, is_brief: bool) -> Command {
    let takes_problem = command.get_arguments().any(|arg| arg.get_long() == Some("clients"));
    match takes_problem {
        true if is_brief => brief(in_order(command)),
        true => in_order(command),
        false => command,
    }
}

fn brief(command: Command) -> Command {
    let name = command.get_name().to_owned();
    let shortened = |arg: Arg| match common(&arg) {
        Some(at) if arg.get_action().takes_values() => {
            arg.help(COMMON[at].1).hide_possible_values(true)
        }
        Some(at) => arg.help(COMMON[at].1),
        None => arg.hide(true),
    };
    command
        .mut_args(shortened)
        .override_usage(format!("facloc {name} [OPTIONS]"))
        .after_help(format!("`facloc {name} --help` has every flag, and examples."))
        .disable_help_flag(true)
        .arg(Arg::new("help").short('h').long("help").action(ArgAction::Help).hide(true))
}

fn in_order(command: Command) -> Command {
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
