//! `facloc sweep`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use fl_core::{Outcome, Problem, Status, StoppedBy};
use fl_io::{Input, OutputFiles};
use fl_report::{Axis, Plot, Series};
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::flags::{ProblemFlags, SearchFlags};
use crate::runner::Runner;
use crate::show;

pub(super) const EXAMPLES: &str = "\
Each count starts from the plan of the last, and has the whole of --time-limit.

Example:
  facloc sweep --sites sites.csv --clients clients.csv --open 1..12 --out sweep";

const FILES: [&str; 3] = ["sweep.csv", "sweep.svg", "sweep.json"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    problem: ProblemFlags<Counts>,
    #[command(flatten)]
    search: SearchFlags,
    /// Print the answer as JSON, in place of the table
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write sweep.csv, sweep.json and the plot sweep.svg into this folder
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
struct Counts {
    /// The numbers of sites to try, both ends included
    #[arg(long, value_name = "A..B", value_parser = counts)]
    open: RangeInclusive<usize>,
}

fn counts(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.parse(), last.trim_start_matches('=').parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected a range such as 1..12, the smaller count first"),
    }
}

/// What is kept of one count. Its assignments are not, since they may be millions.
pub(crate) struct Step {
    pub(crate) count: usize,
    pub(crate) status: Status,
    pub(crate) objective: Option<f64>,
    pub(crate) gap: Option<f64>,
    pub(crate) reason: Option<String>,
    bound: Option<f64>,
    seconds: f64,
    json: Value,
}

impl Step {
    fn new(count: usize, problem: &Problem, outcome: &Outcome, seconds: f64) -> Self {
        let mut json = crate::json::brief(problem, outcome);
        (json["sites"], json["seconds"]) = (count.into(), seconds.into());
        let (objective, bound, gap) = (outcome.objective(), outcome.bound(), outcome.gap());
        let reason = outcome.infeasibility().map(ToString::to_string);
        Self { count, status: outcome.status(), objective, gap, reason, bound, seconds, json }
    }
}

pub(super) fn run(args: &Args, started: Instant) -> Result<Exit> {
    let runner = Runner::new(&args.search)?;
    let (first, last) = args.problem.count.open.clone().into_inner();
    let input = args.problem.read_with_open(Some(first))?;
    let (problem, files) = (input.problem(), runner.output_files(&input));
    if let Some(folder) = &args.out {
        FILES.iter().try_for_each(|name| files.check(folder.join(name)))?;
    }
    if last > problem.site_count() {
        show::remark(format_args!("warning: there are only {} sites", problem.site_count()));
    }
    let last = last.min(problem.site_count()).max(first);
    let steps = sweep(&runner, &input, first..=last, started)?;

    let rows: Vec<_> = steps.iter().map(|step| &step.json).collect();
    let json = json!({ "format": 1, "method": args.search.method.name(), "sweep": rows });
    let shown = match args.json {
        true => show::json(&json),
        false => show::answer(&show::sweep_table(problem, &steps)),
    };
    if let Some(folder) = &args.out {
        write(folder, files, [to_csv(&steps), plot(problem, &steps), format!("{json:#}\n")])?;
    }
    shown?;
    Ok(if steps.iter().any(|step| step.objective.is_some()) {
        Exit::Success
    } else if steps.iter().all(|step| step.status == Status::Infeasible) {
        Exit::Infeasible
    } else {
        Exit::NoPlan
    })
}

fn sweep(
    runner: &Runner,
    input: &Input,
    counts: RangeInclusive<usize>,
    mut since: Instant,
) -> Result<Vec<Step>> {
    let (problem, mut steps, mut start) = (input.problem(), Vec::new(), runner.start(input)?);
    for count in counts {
        let (variant, stop) = (problem.to_builder().open(count).build()?, runner.stop(since));
        let outcome = runner.solve(&variant, start.clone(), stop.clone())?;
        steps.push(Step::new(count, problem, &outcome, since.elapsed().as_secs_f64()));
        if stop.reason() == Some(StoppedBy::Interrupt) {
            break;
        }
        (start, since) = (outcome.plan().cloned().or(start), Instant::now());
    }
    Ok(steps)
}

fn to_csv(steps: &[Step]) -> String {
    let line = |step: &Step| {
        let figures = [step.objective, step.bound, step.gap, Some(step.seconds)];
        let cells = figures.map(|figure| figure.map_or(String::new(), |value| value.to_string()));
        format!("{},{},{}\n", step.count, step.status.name(), cells.join(","))
    };
    "sites,status,objective,bound,gap,seconds\n".to_owned()
        + &steps.iter().map(line).collect::<String>()
}

fn plot(problem: &Problem, steps: &[Step]) -> String {
    let label = show::objective_label(problem);
    let points = |figure: fn(&Step) -> Option<f64>| {
        steps.iter().filter_map(move |step| Some((step.count as f64, figure(step)?)))
    };
    let mut plot = Plot::new(format!("{label} against the number of sites"))
        .with_x(Axis::linear("Open sites"))
        .with_y(Axis::linear(label))
        .with_series(Series::line("Best plan", points(|step| step.objective)));
    if steps.iter().any(|step| step.status == Status::Feasible && step.bound.is_some()) {
        plot = plot.with_series(Series::line("Bound", points(|step| step.bound)).dashed());
    }
    plot.to_svg()
}

fn write(folder: &Path, mut files: OutputFiles, texts: [String; 3]) -> Result<()> {
    for (name, text) in FILES.iter().zip(texts) {
        files.add(folder.join(name), |out| out.write_all(text.as_bytes()))?;
    }
    files.commit()?;
    show::remark(format_args!("wrote {} in {}", FILES.join(", "), folder.display()));
    Ok(())
}
