//! `facloc solve`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use fl_study::Task;

use crate::exit::Exit;
use crate::flags::{Flags, Printing, Tasked};
use crate::{deadline, show};

pub(super) const EXAMPLES: &str = "\
Examples:
  Warehouses at least cost, with a map in plan/report.html:
    facloc solve --sites sites.csv --clients clients.csv --rate 0.12 --out plan
  Five clinics that reach the most people within 10 km:
    facloc solve --clients towns.xlsx --open 5 --objective coverage --max-distance 10
  The best points for three new sites, on or off any list:
    facloc solve --clients towns.csv --anywhere --add 3
  A benchmark file:
    facloc solve capa.txt --format orlib --capacity 8000 --json";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    flags: Flags<Self>,
    /// Write the plan's files into this folder: tables, JSON, plan.xlsx, plan.gpkg and report.html
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    #[command(flatten)]
    printing: Printing,
}

impl Tasked for Args {
    const TASK: Task = Task::Solve;
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let (settings, started) = (&args.flags.settings(), Instant::now());
    let Some(job) = deadline::prepare(args.printing.session(), settings)? else {
        deadline::give_up(settings, args.printing.json, started.elapsed())?;
        return Ok(Exit::NoPlan);
    };
    args.out.iter().try_for_each(|folder| job.check_folder(folder))?;
    let solved = job.solve()?;
    let shown = match args.printing.json {
        true => show::json_stream(|out| solved.answer().write_json(out)),
        false => show::answer(&show::summary(&solved)),
    };
    // A failure of either output must not cost the user the other.
    if let Some(folder) = &args.out {
        let page = solved.save(folder)?;
        show::remark(format_args!("wrote {} and the plan's files beside it", page.display()));
    }
    shown.map(|()| Exit::of_answers([solved.outcome().status()]))
}
