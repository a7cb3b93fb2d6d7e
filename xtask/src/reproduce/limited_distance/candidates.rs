//! The first experiments: uniform points, all of them candidates.

use std::f64::consts::SQRT_2;

use anyhow::{Context, Result, ensure};
use fl_core::Problem;
use fl_report::{Axis, Plot, Series};
use limited_distance::{Algorithm, Recipe, Settings, solve};
use serde::{Deserialize, Serialize};

use super::grew;
use crate::reproduce::{
    Design, Job, Records, Report, Table, cpu_timed, fixed, percent, published, row,
};

/// Limits, as shares of the diagonal.
const SHARES: [f64; 3] = [0.1, 0.5, 1.0];
/// The size of the instance of Figures 3 to 5.
const POINTS: usize = 10_000;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Case {
    points: usize,
    limit: f64,
    least: usize,
    most: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct Trial {
    case: Case,
    cost: Option<f64>,
    fast_seconds: f64,
    plain_seconds: Option<f64>,
    /// The candidates with `LB` clients in reach; counted only where the plain algorithm ran.
    subproblems: Option<usize>,
}

impl Trial {
    fn plain(&self) -> f64 {
        self.plain_seconds.unwrap_or(f64::NAN)
    }
}

fn job(design: &Design, case: Case) -> Job {
    let Case { points, limit, least, most } = case;
    let seed = design.seed_of(&format!("uniform/{points}"));
    let runs_plain = design.is_full || points <= POINTS;
    Job::new(format!("uniform/{points}/{limit:.4}/{least}/{most:?}"), move || {
        let problem =
            Recipe::new(points).with_limit(limit).with_loads(least, most).generate(seed)?;
        let run = |way| cpu_timed(|| solve(&problem, &Settings::default().with_algorithm(way)));
        let (fast, fast_seconds) = run(Algorithm::Fast);
        let cost = fast?.objective();
        let mut trial = Trial { case, cost, fast_seconds, plain_seconds: None, subproblems: None };
        if runs_plain {
            let (plain, seconds) = run(Algorithm::Plain);
            let plain = plain?.objective();
            ensure!(plain == cost, "the plain algorithm found {plain:?}, and the fast {cost:?}");
            trial.plain_seconds = Some(seconds);
            trial.subproblems = Some(subproblems(&problem, least));
        }
        Ok(trial)
    })
}

fn subproblems(problem: &Problem, least: usize) -> usize {
    let has_enough = |&site: &usize| {
        let reached = (0..problem.client_count()).filter_map(|client| problem.cost(site, client));
        reached.take(least).count() == least
    };
    (0..problem.site_count()).filter(has_enough).count()
}

fn by_limits(design: &Design, points: usize, most: Option<usize>) -> [Job; 3] {
    SHARES.map(|share| job(design, Case { points, limit: share * SQRT_2, least: 2, most }))
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let sizes = [100, 1000, 10_000, 100_000].into_iter();
    let cases = sizes.flat_map(|points| [(points, Some(4)), (points, None)]);
    Ok(cases.flat_map(|(points, most)| by_limits(design, points, most)).collect())
}

pub(super) fn by_points(design: &Design) -> Result<Vec<Job>> {
    let step = design.pick(2500, 25_000);
    Ok((1..=4).flat_map(|steps| by_limits(design, steps * step, Some(4))).collect())
}

pub(super) fn by_most(design: &Design) -> Result<Vec<Job>> {
    let case = |most| Case { points: POINTS, limit: 0.25 * SQRT_2, least: 2, most: Some(most) };
    Ok([4, 1000, 2000, 3000, 4000].map(|most| job(design, case(most))).into())
}

pub(super) fn by_least(design: &Design) -> Result<Vec<Job>> {
    let case = |least| Case { points: POINTS, limit: 0.1, least, most: None };
    Ok([0, 100, 150, 200, 250, 275, 300, 325, 350].map(|lb| job(design, case(lb))).into())
}

#[derive(Deserialize)]
struct Published {
    points: usize,
    least: usize,
    most: usize,
    shortest_seconds: f64,
    longest_seconds: f64,
}

pub(super) fn table1(design: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = Report::new(format!(
        "Uniform points in the unit square, with limits as shares of its diagonal. Times are \
         processor seconds on one thread. The plain algorithm ran on {}, and each time found the \
         fast path's cost.",
        design.pick("up to 10,000 points", "every row"),
    ));
    let mut table = Table::new(["Points", "Limit", "LB", "UB", "Cost", "Plain s", "Fast s"]);
    for Trial { case, cost, fast_seconds, plain_seconds, .. } in &trials {
        let (share, most) = (fixed(case.limit / SQRT_2, 1), fixed(case.most.map(|n| n as f64), 0));
        let (plain, fast) = (fixed(*plain_seconds, 4), fixed(*fast_seconds, 4));
        table.push(row![case.points, share, case.least, most, fixed(*cost, 4), plain, fast]);
    }
    report.table(table);
    let text = include_str!("../../../../data/published/limited-distance/table1.csv");
    for Published { points, least, most, shortest_seconds, longest_seconds } in published(text)? {
        report.note(format!(
            "For {points} points with LB = {least} and UB = {most} the paper took from \
             {shortest_seconds} to {longest_seconds} s."
        ));
    }
    let is_compared = |row: &&[Trial]| row[0].case.most.is_some() && row[0].plain_seconds.is_some();
    let largest = trials.chunks(SHARES.len()).rfind(is_compared).context("no plain run")?;
    trend(&mut report, "A longer limit takes longer", largest, true);
    Ok(report)
}

/// Judges a claim that the plain algorithm's time rises, or falls, from the first trial to the last.
fn trend(report: &mut Report, claim: &str, trials: &[Trial], rises: bool) {
    let (first, last) = (trials[0].plain(), trials[trials.len() - 1].plain());
    let found = format!("from {first:.2} to {last:.2} s at {} points", trials[0].case.points);
    report.claim(claim, found, grew(first, last).map(|grew| grew == rises));
}

fn time_plot(title: &str, x: &str) -> Plot {
    Plot::new(title)
        .with_x(Axis::linear(x))
        .with_y(Axis::linear("Processor seconds").including(0.0))
}

pub(super) fn figure2(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let title = "The plain algorithm's time by the number of points";
    let (mut plot, mut powers) = (time_plot(title, "Points"), Vec::new());
    for (position, share) in SHARES.into_iter().enumerate() {
        let same_limit = trials.iter().skip(position).step_by(SHARES.len());
        let curve: Vec<_> = same_limit.map(|t| (t.case.points as f64, t.plain())).collect();
        let (first, last) = (curve[0], curve[curve.len() - 1]);
        powers.push((last.1 / first.1).log(last.0 / first.0));
        plot = plot.with_series(Series::line(format!("Limit {share} of the diagonal"), curve));
    }
    let mut report = Report::new("Uniform points with LB = 2 and UB = 4.");
    report.figure(title, plot.to_svg());
    report.claim(
        "Time is about quadratic in the points",
        format!("powers of {powers:.2?}"),
        powers.iter().all(|power| (1.7..=2.4).contains(power)),
    );
    Ok(report)
}

fn both_times(title: &str, axis: &str, trials: &[Trial], x: fn(&Case) -> usize) -> String {
    let curve = |y: fn(&Trial) -> f64| trials.iter().map(move |t| (x(&t.case) as f64, y(t)));
    time_plot(title, axis)
        .with_series(Series::line("Plain", curve(Trial::plain)))
        .with_series(Series::line("Fast", curve(|trial| trial.fast_seconds)))
        .to_svg()
}

pub(super) fn figure3(_: &Design, records: &Records) -> Result<Report> {
    let (trials, title) = (records.all::<Trial>()?, "Time by the most clients served");
    let mut report = Report::new(
        "10,000 points and LB = 2. The paper's limit is lost; ours is a quarter of the diagonal.",
    );
    report.figure(title, both_times(title, "UB", &trials, |case| case.most.unwrap_or(POINTS)));
    trend(&mut report, "A larger UB takes longer", &trials, true);
    Ok(report)
}

const BY_LEAST: &str = "10,000 points with a limit of 0.1 and no UB.";

pub(super) fn figure4(_: &Design, records: &Records) -> Result<Report> {
    let (trials, title) = (records.all::<Trial>()?, "Time by the fewest clients served");
    let mut report = Report::new(BY_LEAST);
    report.figure(title, both_times(title, "LB", &trials, |case| case.least));
    trend(&mut report, "A larger LB takes less time", &trials, false);
    Ok(report)
}

pub(super) fn figure5(_: &Design, records: &Records) -> Result<Report> {
    let (trials, title) = (records.all::<Trial>()?, "Candidates with LB clients in reach");
    let counts: Vec<f64> = trials.iter().map(|t| t.subproblems.unwrap_or(0) as f64).collect();
    let curve = trials.iter().map(|trial| trial.case.least as f64).zip(counts.iter().copied());
    let plot = Plot::new(title).with_x(Axis::linear("LB")).with_y(Axis::linear("Subproblems"));
    let mut report = Report::new(BY_LEAST);
    report.figure(title, plot.with_series(Series::line("Subproblems", curve)).to_svg());
    let times: Vec<f64> = trials.iter().map(Trial::plain).collect();
    let correlation = correlation(&counts, &times);
    let found = format!("a correlation of {correlation:.2}");
    report.claim("Subproblems and time fall together", found, correlation > 0.9);
    let [fewer, less] = [counts, times].map(|curve| 1.0 - curve[curve.len() - 1] / curve[0]);
    let found = format!("subproblems by {}%, time by {}%", percent(fewer, 0), percent(less, 0));
    report.claim("They fall at the same rate", found, (fewer - less).abs() < 0.1);
    Ok(report)
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    use statrs::statistics::Statistics;
    a.covariance(b) / (a.std_dev() * b.std_dev())
}
