//! Figures 2 to 5: the plain algorithm's time, as one parameter varies on the same points.

use std::f64::consts::SQRT_2;

use anyhow::Result;
use fl_core::Problem;
use fl_report::{Axis, Plot, Series};
use limited_distance::{Algorithm, Recipe, Settings, solve};
use serde::{Deserialize, Serialize};
use statrs::statistics::Statistics;

use super::candidates::SHARES;
use super::claims;
use crate::reproduce::{Design, Estimate, Job, Records, Report, cpu_timed};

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
    seconds: f64,
    /// The candidates with `LB` clients in reach.
    subproblems: f64,
}

fn draws(design: &Design) -> usize {
    design.draws(5, 5)
}

/// The size of the instances of Figures 3 to 5.
fn points(design: &Design) -> usize {
    design.pick(2000, 10_000)
}

/// Every case on one draw of points, then every case on the next.
fn jobs(design: &Design, cases: &[Case]) -> Result<Vec<Job>> {
    let job = |draw: usize, case: Case| {
        let Case { points, limit, least, most } = case;
        let seed = design.seed_of(&format!("curve/{points}/{draw}"));
        Job::new(format!("timed/{points}/{draw}/{limit:.4}/{least}/{most:?}"), move || {
            let recipe = Recipe::new(points).with_limit(limit).with_loads(least, most);
            let problem = recipe.generate(seed)?;
            let plain = Settings::default().with_algorithm(Algorithm::Plain);
            let (outcome, seconds) = cpu_timed(|| solve(&problem, &plain));
            outcome?;
            Ok(Trial { case, seconds, subproblems: subproblems(&problem, least) as f64 })
        })
    };
    let draws = 1..=draws(design);
    Ok(draws.flat_map(|draw| cases.iter().map(move |&case| job(draw, case))).collect())
}

fn subproblems(problem: &Problem, least: usize) -> usize {
    let has_enough = |&site: &usize| {
        let reached = (0..problem.client_count()).filter_map(|client| problem.cost(site, client));
        reached.take(least).count() == least
    };
    (0..problem.site_count()).filter(has_enough).count()
}

pub(super) fn by_points(design: &Design) -> Result<Vec<Job>> {
    let step = design.pick(500, 25_000);
    let case = |share: f64, steps: usize| Case {
        points: steps * step,
        limit: share * SQRT_2,
        least: 2,
        most: Some(4),
    };
    jobs(design, SHARES.map(|share| [1, 2, 3, 4].map(|steps| case(share, steps))).as_flattened())
}

pub(super) fn by_most(design: &Design) -> Result<Vec<Job>> {
    let points = points(design);
    let case = |tenths: usize| Case {
        points,
        limit: 0.25 * SQRT_2,
        least: 2,
        most: Some(4.max(tenths * points / 10)),
    };
    jobs(design, &[0, 1, 2, 3, 4].map(case))
}

/// A disc of the paper's limit holds 314 of 10,000 points.
pub(super) fn by_least(design: &Design) -> Result<Vec<Job>> {
    let points = points(design);
    let case =
        |least: usize| Case { points, limit: 0.1, least: least * points / 10_000, most: None };
    jobs(design, &[0, 100, 150, 200, 250, 275, 300, 325, 350].map(case))
}

/// One curve for each draw.
struct Curves {
    trials: Vec<Trial>,
    length: usize,
}

impl Curves {
    fn new(design: &Design, records: &Records) -> Result<Self> {
        let trials: Vec<Trial> = records.all()?;
        Ok(Self { length: trials.len() / draws(design), trials })
    }

    fn each(&self, figure: impl Fn(&[Trial]) -> f64) -> impl Iterator<Item = f64> {
        self.trials.chunks(self.length).map(figure)
    }

    /// The mean curve.
    fn mean(&self, x: fn(&Case) -> usize, y: fn(&Trial) -> f64) -> Vec<(f64, f64)> {
        let point =
            |at: usize| (x(&self.trials[at].case) as f64, self.each(|curve| y(&curve[at])).mean());
        (0..self.length).map(point).collect()
    }

    fn report(&self, what: &str) -> Report {
        let (draws, points) =
            (self.trials.len() / self.length, self.trials[self.length - 1].case.points);
        Report::new(format!(
            "{draws} draws of {points} uniform points, {what}. Times are the plain algorithm's, \
             in processor seconds."
        ))
    }
}

fn seconds(trial: &Trial) -> f64 {
    trial.seconds
}

fn time_plot(title: &str, x: &str) -> Plot {
    Plot::new(title)
        .with_x(Axis::linear(x))
        .with_y(Axis::linear("Processor seconds").including(0.0))
}

/// A figure at the end of a curve, over that at its start.
fn growth(curve: &[Trial], figure: fn(&Trial) -> f64) -> f64 {
    figure(&curve[curve.len() - 1]) / figure(&curve[0])
}

pub(super) fn figure2(design: &Design, records: &Records) -> Result<Report> {
    let (curves, title) =
        (Curves::new(design, records)?, "The plain algorithm's time by the number of points");
    let (sizes, mut plot) = (curves.length / SHARES.len(), time_plot(title, "Points"));
    for (share, curve) in SHARES.iter().zip(curves.mean(|case| case.points, seconds).chunks(sizes))
    {
        plot = plot
            .with_series(Series::line(format!("Limit {share} of the diagonal"), curve.to_vec()));
    }
    let mut report = curves
        .report("and of a quarter, a half and three quarters as many, with LB = 2 and UB = 4");
    report.figure(title, plot.to_svg());
    let power = |curve: &[Trial]| {
        growth(curve, seconds).log(growth(curve, |trial| trial.case.points as f64))
    };
    report.judge(
        &claims::QUADRATIC,
        Estimate::mean(curves.each(|all| all.chunks(sizes).map(power).mean())),
    );
    let ratios = curves.each(|all| growth(&all[sizes - 1..], seconds));
    report.judge(&claims::LONGER_LIMIT, Estimate::geometric_mean(ratios));
    Ok(report)
}

pub(super) fn figure3(design: &Design, records: &Records) -> Result<Report> {
    let (curves, title) = (Curves::new(design, records)?, "Time by the most clients served");
    let mut report =
        curves.report("with LB = 2. The paper's limit is lost; ours is a quarter of the diagonal");
    let curve =
        Series::line("Plain", curves.mean(|case| case.most.unwrap_or(case.points), seconds));
    report.figure(title, time_plot(title, "UB").with_series(curve).to_svg());
    report.judge(
        &claims::LARGER_UB,
        Estimate::geometric_mean(curves.each(|curve| growth(curve, seconds))),
    );
    Ok(report)
}

const BY_LEAST: &str = "with a limit of 0.1 and no UB";

pub(super) fn figure4(design: &Design, records: &Records) -> Result<Report> {
    let (curves, title) = (Curves::new(design, records)?, "Time by the fewest clients served");
    let mut report = curves.report(BY_LEAST);
    let curve = Series::line("Plain", curves.mean(|case| case.least, seconds));
    report.figure(title, time_plot(title, "LB").with_series(curve).to_svg());
    report.judge(
        &claims::LARGER_LB,
        Estimate::mean(curves.each(|curve| 1.0 - growth(curve, seconds))),
    );
    Ok(report)
}

pub(super) fn figure5(design: &Design, records: &Records) -> Result<Report> {
    let (curves, title) = (Curves::new(design, records)?, "Candidates with LB clients in reach");
    let subproblems: fn(&Trial) -> f64 = |trial| trial.subproblems;
    let plot = Plot::new(title).with_x(Axis::linear("LB")).with_y(Axis::linear("Subproblems"));
    let curve = Series::line("Subproblems", curves.mean(|case| case.least, subproblems));
    let mut report = curves.report(BY_LEAST);
    report.figure(title, plot.with_series(curve).to_svg());
    let correlation = |curve: &[Trial]| {
        let [a, b] = [subproblems, seconds].map(|figure| curve.iter().map(figure));
        a.clone().covariance(b.clone()) / (a.std_dev() * b.std_dev())
    };
    report.judge(&claims::FALL_TOGETHER, Estimate::mean(curves.each(correlation)));
    let rate =
        |curve: &[Trial]| (1.0 - growth(curve, seconds)) / (1.0 - growth(curve, subproblems));
    report.judge(&claims::SAME_RATE, Estimate::mean(curves.each(rate)));
    Ok(report)
}
