//! `facloc solve`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use fl_core::{Problem, SiteStatus};
use fl_io::Answer;

use crate::exit::{Exit, misuse};
use crate::flags::{ProblemFlags, SearchFlags};
use crate::method::Method;
use crate::plan_files::PlanFiles;
use crate::runner::Runner;
use crate::show;

pub(super) const EXAMPLES: &str = "\
Examples:
  Warehouses at least cost, with a map in plan/report.html:
    facloc solve --sites sites.csv --clients clients.csv --rate 0.12 --out plan
  Five clinics that reach the most people within 10 km:
    facloc solve --clients towns.xlsx --open 5 --objective coverage --max-distance 10
  The best place for one new site, on or off the list:
    facloc solve --clients towns.csv --anywhere
  A benchmark file:
    facloc solve capa.txt --format orlib --capacity 8000 --json";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    new_site: NewSite,
    #[command(flatten)]
    search: SearchFlags,
    /// Print the answer as JSON, in place of the summary
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write the plan's tables, its JSON and report.html into this folder
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "One new site, beside any required ones")]
#[group(multiple = false, conflicts_with_all = ["min_open", "max_open", "start"])]
struct NewSite {
    /// Put it at the best point of the plane or the globe, with a proved bound
    #[arg(long)]
    anywhere: bool,
    /// Put it at the best crossing of a grid over the clients, of this many cells a side
    #[arg(long, value_name = "CELLS")]
    grid: Option<usize>,
}

pub(super) fn run(args: &Args, started: Instant) -> Result<Exit> {
    let is_placing = args.new_site.anywhere || args.new_site.grid.is_some();
    let method = match args.search.method {
        Method::Auto | Method::LimitedDistance if is_placing => Method::LimitedDistance,
        _ if is_placing => return Err(misuse("only limited-distance places a new site")),
        method => method,
    };
    let runner = Runner::new(&args.search)?;
    let open = args.problem.count.open;
    let input = args.problem.read_with_open(open.or(is_placing.then_some(1)))?;
    let given = input.problem();
    let reserve = |folder| PlanFiles::reserve(folder, given, runner.output_files(&input));
    let files = args.out.as_deref().map(reserve).transpose()?;

    let (placement, solved);
    let (problem, outcome, point) = if is_placing {
        let counted = given.to_builder().open(open.unwrap_or(required(given) + 1)).build()?;
        placement = runner.job(&counted, None, runner.stop(started)).place(args.new_site.grid)?;
        (placement.problem(), placement.outcome(), placement.point())
    } else {
        solved = runner.solve(given, runner.start(&input)?, runner.stop(started))?;
        (given, &solved, None)
    };

    let (method, seconds) = (method.name(), started.elapsed().as_secs_f64());
    let answer = Answer::new(problem, outcome, &method, seconds).with_location(point);
    let shown = match args.json {
        true => show::stream(|out| answer.write_json(out)),
        false => show::answer(&show::summary(problem, outcome, point, seconds)),
    };
    // A failure of either output must not cost the user the other.
    if let Some(files) = files {
        let report = fl_report::report(problem, outcome, &method, &runner.stop_for_report());
        files.write(&answer, &report)?;
    }
    shown.map(|()| Exit::of_outcome(outcome))
}

fn required(problem: &Problem) -> usize {
    problem.sites().iter().filter(|site| site.status() == SiteStatus::Required).count()
}
