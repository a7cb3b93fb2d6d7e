//! `facloc export`.

use std::path::PathBuf;

use anyhow::Result;
use fl_io::OutputFiles;

use crate::exit::Exit;
use crate::flags::ProblemFlags;
use crate::show;

pub(super) const EXAMPLES: &str = "\
Example:
  facloc export --sites sites.csv --clients clients.csv --to model.mps";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write, ending in .mps or .lp. MPS always minimises: a maximum comes back negated
    #[arg(long, value_name = "MODEL")]
    to: PathBuf,
    #[command(flatten)]
    problem: ProblemFlags,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let input = args.problem.read()?;
    let mut files = OutputFiles::new(input.files());
    fl_io::export(input.problem(), &args.to, &mut files)?;
    files.commit()?;
    show::remark(format_args!("wrote {}", args.to.display()));
    Ok(Exit::Success)
}
