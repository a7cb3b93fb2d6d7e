//! `facloc check`.

use std::path::PathBuf;

use anyhow::Result;
use fl_study::Task;

use crate::exit::Exit;
use crate::flags::{Flags, Printing, Tasked};
use crate::show;

pub(super) const EXAMPLES: &str = "\
Examples:
  What today's warehouses cost, and how far from the best they are:
    facloc check --sites sites.csv --clients clients.csv --plan today.csv
  Whether an edited plan still keeps every rule:
    facloc check --sites sites.csv --clients clients.csv --plan plan/assignments.csv --no-compare";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags<Self>,
    /// Write the given plan's files into this folder, as solve does
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    #[command(flatten)]
    printing: Printing,
}

impl Tasked for Args {
    const TASK: Task = Task::Check;
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let job = args.printing.session().prepare_settled(args.flags.settings())?;
    args.out.iter().try_for_each(|folder| job.check_folder(folder))?;
    let checked = job.check()?;
    let shown = match args.printing.json {
        true => show::json(&checked.to_json()),
        false => show::answer(&show::checked(&checked)),
    };
    if let Some(folder) = &args.out {
        let page = checked.save(folder)?;
        show::remark(format_args!("wrote {} and the plan's files beside it", page.display()));
    }
    shown.map(|()| Exit::of_answers([checked.status()]))
}
