//! `facloc solve`.

use std::time::Instant;

use anyhow::Result;

use crate::exit::Exit;
use crate::flags::{ProblemFlags, SearchFlags};
use crate::runner::Runner;
use crate::show;

pub(super) const EXAMPLES: &str = "\
Examples:
  Warehouses at least cost, with a map in plan/report.html:
    facloc solve --sites sites.csv --clients clients.csv --rate 0.12 --out plan
  Five clinics that reach the most people within 10 km:
    facloc solve --clients towns.xlsx --open 5 --objective coverage --max-distance 10
  A benchmark file:
    facloc solve capa.txt --format orlib --capacity 8000 --json";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    problem: ProblemFlags,
    /// Open exactly this many sites, required ones included
    #[arg(long, value_name = "N", help_heading = "Model")]
    open: Option<usize>,
    #[command(flatten)]
    search: SearchFlags,
    /// Print the answer as JSON, in place of the summary
    #[arg(long, help_heading = "Output")]
    json: bool,
}

pub(super) fn run(args: &Args, started: Instant) -> Result<Exit> {
    let runner = Runner::new(&args.search)?;
    let input = args.problem.read(args.open)?;
    let problem = input.problem();
    let outcome = runner.solve(problem, None, runner.stop(started))?;
    let seconds = started.elapsed().as_secs_f64();
    show::answer(&if args.json {
        let open = outcome
            .plan()
            .map(|plan| plan.open().iter().map(|&site| problem.site_id(site)).collect::<Vec<_>>());
        let answer = serde_json::json!({
            "format": 1, "status": outcome.status().name(),
            "stopped_by": outcome.stopped_by().name(), "method": args.search.method.name(),
            "objective": outcome.objective(), "bound": outcome.bound(), "gap": outcome.gap(),
            "seconds": seconds, "open": open,
        });
        format!("{answer}\n")
    } else {
        show::summary(problem, &outcome, seconds)
    })?;
    Ok(Exit::of_outcome(&outcome))
}
