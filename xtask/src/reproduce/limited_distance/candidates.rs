//! Table 1: uniform points, all of them candidates.

use std::f64::consts::SQRT_2;

use anyhow::{Result, ensure};
use limited_distance::{Algorithm, Recipe, Settings, solve};
use serde::{Deserialize, Serialize};

use crate::reproduce::{Design, Job, Records, Report, Table, cpu_timed, fixed, published, row};

/// Limits, as shares of the diagonal.
pub(super) const SHARES: [f64; 3] = [0.1, 0.5, 1.0];
/// The most points on which a sample runs the plain algorithm.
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
        let mut trial = Trial { case, cost, fast_seconds, plain_seconds: None };
        if runs_plain {
            let (plain, seconds) = run(Algorithm::Plain);
            let plain = plain?.objective();
            ensure!(plain == cost, "the plain algorithm found {plain:?}, and the fast {cost:?}");
            trial.plain_seconds = Some(seconds);
        }
        Ok(trial)
    })
}

fn by_limits(design: &Design, points: usize, most: Option<usize>) -> [Job; 3] {
    SHARES.map(|share| job(design, Case { points, limit: share * SQRT_2, least: 2, most }))
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let sizes = [100, 1000, 10_000, 100_000].into_iter();
    let cases = sizes.flat_map(|points| [(points, Some(4)), (points, None)]);
    Ok(cases.flat_map(|(points, most)| by_limits(design, points, most)).collect())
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
    Ok(report)
}
