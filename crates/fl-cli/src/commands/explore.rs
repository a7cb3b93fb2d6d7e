//! `facloc explore`.

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use fl_study::{Options, Study, Task};

use crate::exit::Exit;
use crate::flags::{Flags, Tasked};
use crate::server::{Server, open_in_browser};
use crate::{show, signals, terminal};

pub(super) const EXAMPLES: &str = "\
FILE may be a study file, ending in .toml. Other flags are then laid over its top.
The page is served to this machine alone, at an address that holds a secret. Ctrl-C ends it.

Examples:
  facloc explore --sites sites.csv --clients clients.csv --rate 0.12
  facloc explore study.toml";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags<Self>,
    /// The port to listen on [default: any free one]
    #[arg(long, value_name = "N", help_heading = "Page")]
    port: Option<u16>,
    /// Only print the address; do not open it
    #[arg(long, help_heading = "Page")]
    no_browser: bool,
}

impl Tasked for Args {
    const TASK: Task = Task::Solve;
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let server = Server::listen(args.port.unwrap_or(0))?;
    let address = server.address();
    server.serve(terminal::session(true).explore(&study_of(&args.flags.options())?)?)?;
    signals::stop_searches();
    show::answer(&format!("{address}\n"))?;
    show::remark("the live page is at that address; Ctrl-C ends it");
    // A script that reads the address wants no window.
    let is_watched = !args.no_browser && io::stdout().is_terminal();
    let ticket = is_watched.then(|| open_in_browser(&address));
    if let Some(Err(_)) = ticket {
        show::remark("no browser could be started, so open the address in one");
    }
    signals::wait();
    Ok(Exit::Success)
}

fn study_of(options: &Options) -> Result<Study> {
    let file = options.get("file").and_then(|file| file.items().first()).map(Path::new);
    let is_study =
        |file: &&Path| file.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    Ok(match file.filter(is_study) {
        Some(file) => Study::read(file)?.overlaid(&options.clone().without("file")),
        None => Study::new(options.clone()),
    })
}
