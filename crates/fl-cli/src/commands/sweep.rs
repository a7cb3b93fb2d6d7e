//! `facloc sweep`.

use std::path::PathBuf;

use anyhow::Result;
use fl_study::{Sweep, Task};

use crate::exit::Exit;
use crate::flags::{Flags, Printing, Tasked};
use crate::show;

pub(super) const EXAMPLES: &str = "\
Give any one numeric flag a range: A..B, or A..B:STEP. Counts go up by 1, and other figures in ten
steps. Each step starts from the plan of the last, and has the whole of --time-limit.

Examples:
  facloc sweep --sites sites.csv --clients clients.csv --open 1..12 --out sweep
  facloc sweep --clients towns.csv --objective coverage --open 5 --max-distance 10..50:5km";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags<Self>,
    /// Write sweep.csv, sweep.json and the plot sweep.svg into this folder
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    #[command(flatten)]
    printing: Printing,
}

impl Tasked for Args {
    const TASK: Task = Task::Sweep;
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let sweep = args.printing.session().prepare_sweep(&args.flags.options())?;
    args.out.iter().try_for_each(|folder| sweep.check_folder(folder))?;
    let sweep = sweep.solve()?;
    let shown = match args.printing.json {
        true => show::json(&sweep.to_json()),
        false => show::answer(&show::sweep_table(&sweep)),
    };
    if let Some(folder) = &args.out {
        sweep.save(folder)?;
        show::remark(format_args!("wrote {} in {}", Sweep::FILES.join(", "), folder.display()));
    }
    shown.map(|()| Exit::of_answers(sweep.steps().iter().map(|step| step.status)))
}
