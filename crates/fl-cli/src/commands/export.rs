//! `facloc export`.

use std::path::PathBuf;

use anyhow::Result;
use fl_study::Task;

use crate::exit::Exit;
use crate::flags::{Flags, Tasked};
use crate::{show, terminal};

pub(super) const EXAMPLES: &str = "\
Example:
  facloc export --sites sites.csv --clients clients.csv --to model.mps";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write, ending in .mps or .lp. MPS always minimises: a maximum comes back negated
    #[arg(long, value_name = "MODEL")]
    to: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Tasked for Args {
    const TASK: Task = Task::Export;
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    terminal::session(true).prepare_settled(args.flags.settings())?.export(&args.to)?;
    show::remark(format_args!("wrote {}", args.to.display()));
    Ok(Exit::Success)
}
