//! `facloc run`.

use std::path::PathBuf;

use anyhow::Result;
use fl_study::{Scenario, Study};

use crate::exit::Exit;
use crate::flags::Printing;
use crate::show;

pub(super) const EXAMPLES: &str = "\
A study's keys are the flags of `facloc solve`, and its paths are relative to the file.
Each scenario is the top of the file with its own keys laid over it:

  sites = \"sites.csv\"
  clients = \"clients.csv\"

  [scenarios.today]
  plan = \"today.csv\"

  [scenarios.growth]
  demand-factor = 1.2
  forbid = [\"Getafe\"]

Example:
  facloc run study.toml --out study";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The study file
    study: PathBuf,
    /// Each scenario's time limit, whatever the file says; inf for none
    #[arg(long, value_name = "SECONDS", help_heading = "Search")]
    time_limit: Option<String>,
    /// The number of threads, whatever the file says
    #[arg(long, value_name = "N", help_heading = "Search")]
    threads: Option<String>,
    /// Write report.html, comparison.csv, study.xlsx and a folder for each scenario into this one
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    #[command(flatten)]
    printing: Printing,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let mut study = Study::read(&args.study)?;
    for (name, value) in [("time-limit", &args.time_limit), ("threads", &args.threads)] {
        if let Some(value) = value {
            study = study.with_everywhere(name, value.as_str())?;
        }
    }
    let study = args.printing.session().prepare_study(&study)?;
    args.out.iter().try_for_each(|folder| study.check_folder(folder))?;
    let comparison = study.solve()?;
    let shown = match args.printing.json {
        true => show::json_stream(|out| comparison.write_json(out)),
        false => show::answer(&show::comparison(&comparison)),
    };
    if let Some(folder) = &args.out {
        let page = comparison.save(folder)?;
        show::remark(format_args!("wrote {} and the study's files beside it", page.display()));
    }
    shown.map(|()| Exit::of_answers(comparison.scenarios().iter().map(Scenario::status)))
}
