//! The second experiments: grids against the optimum anywhere in the plane.

use std::f64::consts::PI;

use anyhow::{Result, ensure};
use fl_core::Status;
use fl_report::{Axis, Plot, Series};
use limited_distance::{Algorithm, Recipe, Settings, solve_anywhere, solve_on_grid};
use serde::{Deserialize, Serialize};

use super::grew;
use crate::reproduce::{Design, Job, Records, Report, Table, cpu_timed, fixed, published, row};

const CELLS: [usize; 3] = [50, 250, 500];
/// The paper's limits are lost. Ours make a disc that holds these multiples of `LB` on average.
const CROWDS: [f64; 3] = [0.5, 1.0, 2.0];
const SAMPLE: &str = "Nine instances of uniform points in the unit square, with the paper's sizes \
    and loads. Its limits are lost: ours hold 0.5, 1 and 2 times LB points on average. Times are \
    processor time on one thread. The continuous solver is ours, not the paper's decomposition.";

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
    /// The optimum over each grid's cost; 0 for a grid with no feasible crossing.
    fn ratios(&self) -> impl Iterator<Item = Option<f64>> {
        self.grids.iter().map(|grid| Some(self.optimum? / grid.cost.unwrap_or(f64::INFINITY)))
    }

    /// Each grid's saving, against serving no one, over the optimum's.
    fn saving_ratios(&self) -> impl Iterator<Item = Option<f64>> {
        let saving = |cost: f64| self.group.points as f64 * self.limit - cost;
        let ratio = move |grid: &Grid| Some(grid.cost.map_or(0.0, saving) / saving(self.optimum?));
        self.grids.iter().map(ratio)
    }
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let groups = published(include_str!("../../../../data/published/limited-distance/table2.csv"))?;
    let job = |group: Group, crowd: f64| {
        let seed = design.seed_of(&format!("grid/{}", group.points));
        let limit = (crowd * group.least as f64 / (PI * group.points as f64)).sqrt();
        Job::new(format!("grid/{}/{crowd}", group.points), move || run(group, limit, seed))
    };
    Ok(groups.into_iter().flat_map(|group| CROWDS.map(|crowd| job(group, crowd))).collect())
}

fn run(group: Group, limit: f64, seed: u64) -> Result<Trial> {
    let recipe = Recipe::new(group.points).with_limit(limit).with_loads(group.least, group.most);
    let problem = recipe.generate(seed)?;
    let (placement, seconds) = cpu_timed(|| solve_anywhere(&problem, &Settings::default()));
    let (_, outcome) = placement?.into_parts();
    let is_proved = matches!(outcome.status(), Status::Optimal | Status::Infeasible);
    ensure!(is_proved, "the continuous problem ended {}", outcome.status().name());
    let grid = |cells| {
        let [(plain, plain_seconds), (fast, fast_seconds)] = [Algorithm::Plain, Algorithm::Fast]
            .map(|algorithm| {
                let settings = Settings::default().with_algorithm(algorithm);
                cpu_timed(|| solve_on_grid(&problem, cells, &settings))
            });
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
    let mut report = Report::new(format!("{SAMPLE} A ratio is the optimum over a grid's cost."));
    report.table(table);
    let savings = [0, 1, 2].map(|g| lowest(trials.iter().filter_map(|t| t.saving_ratios().nth(g))));
    report.note(format!(
        "Most of each cost is the limits of clients that no site could serve. Of the optimum's \
         saving, the three grids get at least {savings:.3?}."
    ));
    let keeps = |t: &Trial| t.ratios().flatten().all(|ratio| ratio >= t.group.lowest_ratio);
    report.claim(
        format!("No ratio is below {}", trials[0].group.lowest_ratio),
        format!("the lowest is {:.5}", lowest(trials.iter().flat_map(Trial::ratios))),
        trials.iter().all(keeps),
    );
    let wins = trials.iter().filter(|trial| trial.grids[0].plain_seconds < trial.seconds).count();
    report.claim(
        "A grid of 50 is always faster than the decomposition",
        format!("it beats our continuous solver, which is another method, on {wins} of 9"),
        None,
    );
    Ok(report)
}

fn lowest(ratios: impl Iterator<Item = Option<f64>>) -> f64 {
    ratios.flatten().fold(f64::NAN, f64::min)
}

fn time_plot(title: &str, x: &str) -> Plot {
    Plot::new(title).with_x(Axis::linear(x)).with_y(Axis::log("Processor seconds"))
}

/// Figures 7 and 8.
pub(super) fn by_limit<const POINTS: usize>(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.starting_with(&format!("grid/{POINTS}/"))?;
    let title = format!("Time by the limit, for {POINTS} points");
    let mut plot = time_plot(&title, "Limit");
    for (position, cells) in CELLS.into_iter().enumerate() {
        let curve = trials.iter().map(|trial| (trial.limit, trial.grids[position].plain_seconds));
        plot = plot.with_series(Series::line(format!("Plain grid of {cells}"), curve));
    }
    let continuous = Series::line("Continuous", trials.iter().map(|t| (t.limit, t.seconds)));
    let mut report = Report::new(SAMPLE);
    report.figure(&title, plot.with_series(continuous.dashed()).to_svg());
    let growth = trials[2].grids[2].plain_seconds / trials[0].grids[2].plain_seconds;
    report.claim(
        "A grid's time hardly depends on the limit",
        format!("twice the limit takes {growth:.2} times as long on the grid of 500"),
        growth.ln().abs() < 1.5f64.ln(),
    );
    Ok(report)
}

/// Figures 9 and 10, on 1,000 points with the limit at this position.
pub(super) fn by_cells<const LIMIT: usize>(_: &Design, records: &Records) -> Result<Report> {
    let trial: Trial = records.get(&format!("grid/1000/{}", CROWDS[LIMIT]))?;
    let title = format!("Time by the grid, for 1000 points and a limit of {:.3}", trial.limit);
    let curve = |time: &dyn Fn(&Grid) -> f64| -> Vec<(f64, f64)> {
        CELLS.iter().zip(&trial.grids).map(|(&cells, grid)| (cells as f64, time(grid))).collect()
    };
    let plot = time_plot(&title, "Cells a side")
        .with_series(Series::line("Plain grid", curve(&|grid| grid.plain_seconds)))
        .with_series(Series::line("Fast grid", curve(&|grid| grid.fast_seconds)))
        .with_series(Series::line("Continuous", curve(&|_| trial.seconds)).dashed());
    let mut report = Report::new(SAMPLE);
    report.figure(&title, plot.to_svg());
    let (coarse, fine) = (trial.grids[0].plain_seconds, trial.grids[2].plain_seconds);
    let found = format!("from {coarse:.3} to {fine:.3} s");
    report.claim("A finer grid takes longer", found, grew(coarse, fine));
    Ok(report)
}
