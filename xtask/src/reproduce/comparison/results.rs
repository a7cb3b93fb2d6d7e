//! The runs of each contest, and their table and plot.

use std::time::Duration;

use anyhow::{Result, ensure};
use fl_core::{OPTIMAL_GAP, Status};
use fl_report::{Axis, Plot, Series};
use serde::{Deserialize, Serialize};

use super::contests::{CONTESTS, Contest, Solve};
use crate::reproduce::clock::cpu_limited;
use crate::reproduce::statistics::{mean, median};
use crate::reproduce::{Design, Job, Records, Report, Table, fixed, percent, row};

const ENGINE: (&str, Solve) = ("engine", |problem, stop| {
    fl_solver::solve(problem, &fl_solver::Settings::default().with_stop(stop))
});
/// In per cent. A logarithmic axis has no room for zero.
const LEAST_SHOWN: f64 = 0.001;

/// A profit is held as a negative cost.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Run {
    cost: Option<f64>,
    bound: Option<f64>,
    is_proved: bool,
    seconds: f64,
}

fn time_limit(design: &Design) -> Duration {
    design.time_limit_or(design.pick(10.0, 60.0))
}

fn names(design: &Design, contest: Contest) -> impl Iterator<Item = String> {
    let count = design.draws(contest.count, 5 * contest.count);
    (0..count).map(move |number| format!("{}/{}/{number}", contest.paper, contest.instances))
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let (limit, mut jobs) = (time_limit(design), Vec::new());
    for contest in CONTESTS {
        for (number, name) in names(design, contest).enumerate() {
            let seed = design.seed_of(&name);
            jobs.extend([(contest.method, contest.solve), ENGINE].map(|(solver, solve)| {
                let work = move || {
                    let problem = (contest.draw)(number, seed)?;
                    let (outcome, seconds) = cpu_limited(limit, |stop| solve(&problem, stop))?;
                    let outcome = outcome?;
                    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
                    let [cost, bound] =
                        [outcome.objective(), outcome.bound()].map(|value| Some(sign * value?));
                    Ok(Run { cost, bound, is_proved: outcome.status() == Status::Optimal, seconds })
                };
                Job::new(format!("{name}/{solver}"), work).alone()
            }));
        }
    }
    Ok(jobs)
}

/// How one solver did on the instances of a contest.
#[derive(Debug, PartialEq)]
struct Score {
    /// NaN if it lacks a plan for any instance, or neither solver has a bound for one.
    gap: f64,
    seconds: f64,
    proofs: usize,
}

/// The method's score and the engine's, from their runs on each instance.
fn scores(pairs: &[[Run; 2]]) -> Result<[Score; 2]> {
    let bound = |pair: &[Run; 2]| pair.iter().filter_map(|run| run.bound).fold(f64::NAN, f64::max);
    let gap = |pair: &[Run; 2], side: usize| {
        (pair[side].cost.unwrap_or(f64::NAN) - bound(pair)) / bound(pair).abs()
    };
    let beats_bound = |pair| gap(pair, 0).min(gap(pair, 1)) < -OPTIMAL_GAP;
    ensure!(!pairs.iter().any(beats_bound), "a solver errs: a plan beats the other's bound");
    Ok([0, 1].map(|side| Score {
        gap: mean(&pairs.iter().map(|pair| gap(pair, side)).collect::<Vec<_>>()),
        seconds: median(&pairs.iter().map(|pair| pair[side].seconds).collect::<Vec<_>>()),
        proofs: pairs.iter().filter(|pair| pair[side].is_proved).count(),
    }))
}

/// The columns of a table, after those that name its rows.
fn table(names: &[&'static str]) -> Table {
    let method = ["Gap %", "Seconds", "Proved"];
    let engine = ["Engine: gap %", "Engine: seconds", "Engine: proved"];
    Table::new([names, &method, &engine].concat())
}

fn cells(pairs: &[[Run; 2]]) -> Result<Vec<String>> {
    let of = |Score { gap, seconds, proofs }| {
        [percent(gap, 2), fixed(seconds, 3), format!("{proofs} of {}", pairs.len())]
    };
    Ok(scores(pairs)?.map(of).concat())
}

pub(super) fn report(design: &Design, records: &Records) -> Result<Report> {
    let (mut by_kind, mut by_paper) = (table(&["Paper", "Method", "Instances"]), table(&["Paper"]));
    let mut rows = Vec::new();
    for contests in CONTESTS.chunk_by(|a, b| a.paper == b.paper) {
        // The paper's own method comes first, and any other is ours.
        let mut of_the_paper = Vec::new();
        for &contest in contests {
            let pair = |name: String| {
                let run = |solver| records.get(&format!("{name}/{solver}"));
                Ok([run(contest.method)?, run(ENGINE.0)?])
            };
            let pairs: Vec<[Run; 2]> = names(design, contest).map(pair).collect::<Result<_>>()?;
            by_kind.push(
                [row![contest.paper, contest.method, contest.instances], cells(&pairs)?].concat(),
            );
            rows.push((contest.paper, scores(&pairs)?));
            if contest.method == contests[0].method {
                of_the_paper.extend(pairs);
            }
        }
        by_paper.push([row![contests[0].paper], cells(&of_the_paper)?].concat());
    }
    let mut report = Report::new(format!(
        "Each solver had one thread and {} processor seconds an instance. A gap is the mean distance \
         from the best bound that either proved, which is the optimum where one has a proof, so it \
         is never understated. Seconds are median processor time. A dash is a missing plan or bound.",
        time_limit(design).as_secs_f64()
    ));
    report.table(by_kind);
    report.figure("Gap against time, for each method and for the engine", plot(&rows));
    report.note("Each paper's own method, over all of its instances:");
    report.table(by_paper);
    Ok(report)
}

fn plot(rows: &[(&str, [Score; 2])]) -> String {
    let mut plot = Plot::new("Each paper's method beside the default engine")
        .with_subtitle(format!(
            "A point is a row of the table. Gaps below {LEAST_SHOWN}% are drawn at it."
        ))
        .with_x(Axis::log("Median processor seconds"))
        .with_y(Axis::log("Mean gap, %"));
    for (colour, rows) in rows.chunk_by(|a, b| a.0 == b.0).enumerate() {
        let points = |side: usize| {
            let scores = rows.iter().map(move |(_, scores)| &scores[side]);
            scores.map(|score| (score.seconds, (100.0 * score.gap).clamp(LEAST_SHOWN, f64::MAX)))
        };
        let paper = rows[0].0;
        plot = plot.with_series(Series::scatter(paper, points(0)).with_colour(colour)).with_series(
            Series::scatter(format!("{paper}: engine"), points(1)).with_colour(colour).dashed(),
        );
    }
    plot.to_svg()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(cost: f64, bound: Option<f64>) -> Run {
        Run { cost: Some(cost), bound, is_proved: bound == Some(cost), seconds: 1.0 }
    }

    #[test]
    fn gaps_are_from_the_better_bound_for_costs_and_for_profits() {
        let costs = [run(150.0, Some(50.0)), run(125.0, Some(100.0))];
        let profits = [run(-50.0, None), run(-100.0, Some(-100.0))];
        let [method, engine] = scores(&[costs, profits]).unwrap();
        assert_eq!(method, Score { gap: 0.5, seconds: 1.0, proofs: 0 });
        assert_eq!(engine, Score { gap: 0.125, seconds: 1.0, proofs: 1 });
        assert!(scores(&[[run(99.0, None), run(100.0, Some(100.0))]]).is_err());
    }
}
