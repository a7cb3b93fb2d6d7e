//! `facloc matrix`.

use std::path::PathBuf;

use anyhow::Result;
use fl_study::Task;

use crate::exit::Exit;
use crate::flags::{Flags, Tasked};
use crate::{show, terminal};

pub(super) const EXAMPLES: &str = "\
Example:
  facloc matrix --sites clinics.csv --clients homes.csv --roads region.osm.pbf --to times.csv";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The table to write: CSV, or a workbook if it ends in .xlsx. --costs reads it back
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Tasked for Args {
    const TASK: Task = Task::Matrix;
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let job = terminal::session(args.quiet).prepare_settled(args.flags.settings())?;
    let pairs = job.save_matrix(&args.to)?;
    show::remark(format_args!("wrote {pairs} pairs to {}", args.to.display()));
    Ok(Exit::Success)
}
