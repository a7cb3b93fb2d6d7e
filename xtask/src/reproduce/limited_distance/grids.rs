//! The second experiments: grids against the optimum anywhere in the plane.

use std::f64::consts::PI;

use anyhow::{Context, Result, ensure};
use fl_core::Status;
use fl_report::{Axis, Plot, Series};
use limited_distance::{Algorithm, Recipe, Settings, solve_anywhere, solve_on_grid};
use serde::{Deserialize, Serialize};

use super::claims;
use crate::reproduce::statistics::median;
use crate::reproduce::{
    Design, Estimate, Job, Records, Report, Table, cpu_timed, fixed, published, row,
};

const CELLS: [usize; 3] = [50, 250, 500];
/// The paper's limits are lost. Ours make a disc that holds these multiples of `LB` on average.
const CROWDS: [f64; 3] = [0.5, 1.0, 2.0];
const SAMPLE: &str = "uniform points in the unit square, with the paper's sizes and loads. Its \
    limits are lost: ours hold 0.5, 1 and 2 times LB points on average. Times are processor time on \
    one thread. The continuous solver is ours, not the paper's decomposition.";

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Group {
    points: usize,
    least: usize,
    most: usize,
    lowest_ratio: f64,
}

#[derive(Serialize, Deserialize)]
struct Trial {
    group: Group,
    limit: f64,
    optimum: Option<f64>,
    seconds: f64,
    grids: Vec<Grid>,
}

#[derive(Serialize, Deserialize)]
struct Grid {
    cost: Option<f64>,
    plain_seconds: f64,
    fast_seconds: f64,
}

impl Trial {
    fn cost_of_nobody(&self) -> f64 {
        self.group.points as f64 * self.limit
    }

    /// The optimum over each grid's cost; 0 for a grid with no feasible crossing.
    fn ratios(&self) -> impl Iterator<Item = Option<f64>> {
        self.grids.iter().map(|grid| Some(self.optimum? / grid.cost.unwrap_or(f64::INFINITY)))
    }

    /// Each grid's saving, against serving no one, over the optimum's.
    fn saving_ratios(&self) -> impl Iterator<Item = Option<f64>> {
        let saving = |cost: f64| self.cost_of_nobody() - cost;
        let ratio = move |grid: &Grid| Some(grid.cost.map_or(0.0, saving) / saving(self.optimum?));
        self.grids.iter().map(ratio)
    }
}

fn groups() -> Result<Vec<Group>> {
    published(include_str!("../../../../data/published/limited-distance/table2.csv"))
}

fn job(key: String, group: Group, crowd: f64, seed: u64) -> Job {
    let limit = (crowd * group.least as f64 / (PI * group.points as f64)).sqrt();
    Job::new(key, move || run(group, limit, seed))
}

/// The paper's nine instances: three limits on one draw of each size. `--repeat` draws more.
pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let mut jobs = Vec::new();
    for draw in 1..=design.draws(1, 1) {
        for group in groups()? {
            let suffix = if draw == 1 { String::new() } else { format!("/draw{draw}") };
            let name = format!("grid/{}{suffix}", group.points);
            let seed = design.seed_of(&name);
            jobs.extend(CROWDS.map(|crowd| job(format!("{name}/{crowd}"), group, crowd, seed)));
        }
    }
    Ok(jobs)
}

/// The same limits on several draws of one size.
pub(super) fn redrawn<const POINTS: usize>(design: &Design) -> Result<Vec<Job>> {
    let group = groups()?.into_iter().find(|group| group.points == POINTS);
    let group = group.context("the paper has no instance of this size")?;
    let of_draw = |draw| {
        let seed = design.seed_of(&format!("redrawn/{POINTS}/{draw}"));
        CROWDS.map(|crowd| job(format!("redrawn/{POINTS}/{crowd}/{draw}"), group, crowd, seed))
    };
    Ok((1..=design.draws(5, 15)).flat_map(of_draw).collect())
}

fn run(group: Group, limit: f64, seed: u64) -> Result<Trial> {
    let recipe = Recipe::new(group.points).with_limit(limit).with_loads(group.least, group.most);
    let problem = recipe.generate(seed)?;
    let (placement, seconds) = cpu_timed(|| solve_anywhere(&problem, &Settings::default()));
    let (_, outcome) = placement?.into_parts();
    let is_proved = matches!(outcome.status(), Status::Optimal | Status::Infeasible);
    ensure!(is_proved, "the continuous problem ended {}", outcome.status().name());
    let grid = |cells| {
        let plain = Settings::default().with_algorithm(Algorithm::Plain);
        let [(plain, plain_seconds), (fast, fast_seconds)] = [plain, Settings::default()]
            .map(|settings| cpu_timed(|| solve_on_grid(&problem, cells, &settings)));
        let cost = plain?.outcome().objective();
        ensure!(fast?.outcome().objective() == cost, "the plain and fast grid searches disagree");
        Ok(Grid { cost, plain_seconds, fast_seconds })
    };
    let grids = CELLS.into_iter().map(grid).collect::<Result<_>>()?;
    Ok(Trial { group, limit, optimum: outcome.objective(), seconds, grids })
}

pub(super) fn table2(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut columns = row!["Points", "LB", "UB", "Limit"];
    columns.extend(CELLS.iter().flat_map(|g| [format!("Ratio {g}"), format!("Plain {g} ms")]));
    let mut table = Table::new([columns, row!["Fast 500 ms", "Optimum", "Continuous ms"]].concat());
    for trial in &trials {
        let Group { points, least, most, .. } = trial.group;
        let mut cells = row![points, least, most, fixed(trial.limit, 4)];
        for (ratio, grid) in trial.ratios().zip(&trial.grids) {
            cells.extend([fixed(ratio, 5), fixed(1e3 * grid.plain_seconds, 1)]);
        }
        let times = [trial.grids[2].fast_seconds, trial.seconds].map(|time| fixed(1e3 * time, 1));
        table.push([cells, row![times[0], fixed(trial.optimum, 5), times[1]]].concat());
    }
    let mut report = Report::new(format!(
        "{} instances of {SAMPLE} A ratio is the optimum over a grid's cost.",
        trials.len()
    ));
    report.table(table);
    let savings = [0, 1, 2].map(|g| lowest(trials.iter().filter_map(|t| t.saving_ratios().nth(g))));
    report.note(format!(
        "Most of each cost is the limits of clients that no site could serve. Of the optimum's \
         saving, the three grids get at least {savings:.3?}."
    ));
    let can_fail = |trial: &&Trial| {
        trial.optimum.is_some_and(|cost| cost / trial.cost_of_nobody() < trial.group.lowest_ratio)
    };
    let keeps = |t: &Trial| t.ratios().flatten().all(|ratio| ratio >= t.group.lowest_ratio);
    report.judge(&claims::RATIO, Estimate::share(trials.iter().filter(can_fail).map(keeps)));
    let wins = trials.iter().map(|trial| trial.grids[0].plain_seconds < trial.seconds);
    report.judge(&claims::COARSE_GRID_WINS, Estimate::share(wins));
    Ok(report)
}

fn lowest(ratios: impl Iterator<Item = Option<f64>>) -> f64 {
    ratios.flatten().fold(f64::NAN, f64::min)
}

fn time_plot(title: &str, x: &str) -> Plot {
    Plot::new(title).with_x(Axis::linear(x)).with_y(Axis::log("Processor seconds"))
}

/// The draws of [`redrawn`] with the limit at one position.
struct Draws(Vec<Trial>);

impl Draws {
    fn new(records: &Records, points: usize, position: usize) -> Result<Self> {
        records.starting_with(&format!("redrawn/{points}/{}/", CROWDS[position])).map(Self)
    }

    fn median(&self, figure: impl Fn(&Trial) -> f64) -> f64 {
        median(&self.0.iter().map(figure).collect::<Vec<_>>())
    }

    fn report(&self) -> Report {
        Report::new(format!(
            "{} draws of {} {SAMPLE} The figure shows medians.",
            self.0.len(),
            self.0[0].group.points,
        ))
    }
}

/// Figures 7 and 8.
pub(super) fn by_limit<const POINTS: usize>(_: &Design, records: &Records) -> Result<Report> {
    let limits = (0..CROWDS.len()).map(|position| Draws::new(records, POINTS, position));
    let limits: Vec<Draws> = limits.collect::<Result<_>>()?;
    let curve = |time: &dyn Fn(&Trial) -> f64| -> Vec<(f64, f64)> {
        limits.iter().map(|draws| (draws.0[0].limit, draws.median(time))).collect()
    };
    let title = format!("Time by the limit, for {POINTS} points");
    let mut plot = time_plot(&title, "Limit");
    for (position, cells) in CELLS.into_iter().enumerate() {
        let curve = curve(&|trial| trial.grids[position].plain_seconds);
        plot = plot.with_series(Series::line(format!("Plain grid of {cells}"), curve));
    }
    let continuous = Series::line("Continuous", curve(&|trial| trial.seconds));
    let mut report = limits[0].report();
    report.figure(&title, plot.with_series(continuous.dashed()).to_svg());
    let pairs = limits[0].0.iter().zip(&limits[2].0);
    let ratios =
        pairs.map(|(short, long)| long.grids[2].plain_seconds / short.grids[2].plain_seconds);
    report.judge(&claims::LIMIT_MATTERS_LITTLE, Estimate::geometric_mean(ratios));
    Ok(report)
}

/// Figures 9 and 10, on 1,000 points with the limit at this position.
pub(super) fn by_cells<const LIMIT: usize>(_: &Design, records: &Records) -> Result<Report> {
    let draws = Draws::new(records, 1000, LIMIT)?;
    let title = format!("Time by the grid, for 1000 points and a limit of {:.3}", draws.0[0].limit);
    let curve = |time: fn(&Trial, usize) -> f64| {
        [0, 1, 2].map(|at| (CELLS[at] as f64, draws.median(|trial| time(trial, at))))
    };
    let plot = time_plot(&title, "Cells a side")
        .with_series(Series::line("Plain grid", curve(|trial, at| trial.grids[at].plain_seconds)))
        .with_series(Series::line("Fast grid", curve(|trial, at| trial.grids[at].fast_seconds)))
        .with_series(Series::line("Continuous", curve(|trial, _| trial.seconds)).dashed());
    let mut report = draws.report();
    report.figure(&title, plot.to_svg());
    let ratios =
        draws.0.iter().map(|trial| trial.grids[2].plain_seconds / trial.grids[0].plain_seconds);
    report.judge(&claims::FINER_IS_SLOWER, Estimate::geometric_mean(ratios));
    let gain =
        |trial: &Trial| Some(trial.saving_ratios().last()?? - trial.saving_ratios().next()??);
    report.judge(&claims::FINER_IS_BETTER, Estimate::mean(draws.0.iter().filter_map(gain)));
    Ok(report)
}
