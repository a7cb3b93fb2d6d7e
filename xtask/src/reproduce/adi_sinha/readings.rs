//! Whether another reading of Method 1 differs from Method 2 where the paper's does.

use std::sync::mpsc;

use adi_sinha::{Method, Operation, Reading, Settings};
use anyhow::{Context, Result};
use fl_core::Problem;
use fl_core::steps::Stage;

use super::large::{COUNT, Published, sample};
use super::ratio;
use crate::reproduce::{Design, Job, Records, Report, Table, row};

const READINGS: [(Reading, &str); 4] = [
    (Reading::SkipLosses, "Skips flows that lose (ours)"),
    (Reading::LastOfTies, "The same, with the last of ties"),
    (Reading::StopAtLoss, "Stops at the first loss"),
    (Reading::TakeLosses, "Takes losses until full"),
];

/// Method 1's cost over Method 2's, under each reading.
fn ratios(problem: &Problem) -> Result<Vec<f64>> {
    let cost = |settings: Settings| {
        adi_sinha::solve(problem, &settings)?.objective().context("the method found no plan")
    };
    let (first, second) =
        (Settings::default().with_method(Method::One), cost(Settings::default())?);
    READINGS
        .iter()
        .map(|&(reading, _)| Ok(ratio(cost(first.clone().with_reading(reading))?, second)))
        .collect()
}

/// How many drops, adds and interchanges Method 2 makes.
fn moves(problem: &Problem) -> Result<[usize; 3]> {
    let (sender, stages) = mpsc::channel();
    adi_sinha::solve(
        problem,
        &Settings::default().with_observer(move |step| _ = sender.send(step.stage)),
    )?;
    let stages: Vec<_> = stages.try_iter().collect();
    let count = |operation| stages.iter().filter(|&&stage| stage == Stage::Move(operation)).count();
    Ok([Operation::Drop, Operation::Add, Operation::Interchange].map(count))
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let rows = Published::rows()?;
    let instances = rows.iter().flat_map(|row| row.family().instances(design, COUNT));
    let jobs = instances.flat_map(|(name, draw)| {
        [
            Job::new(format!("readings/{name}"), move || ratios(&draw()?)),
            Job::new(format!("moves/{name}"), move || moves(&draw()?)),
        ]
    });
    Ok(jobs.collect())
}

pub(super) fn report(design: &Design, records: &Records) -> Result<Report> {
    let mut ours = [[[0; 2]; 3]; READINGS.len()];
    let mut theirs = [[0; 2]; 3];
    for row in Published::rows()? {
        theirs[row.kind - 1][0] += row.method_1_better;
        theirs[row.kind - 1][1] += row.method_2_better;
        for ratios in
            records.starting_with::<Vec<f64>>(&format!("readings/{}", row.family().name()))?
        {
            for (wins, ratio) in ours.iter_mut().zip(ratios).filter(|&(_, ratio)| ratio != 1.0) {
                wins[row.kind - 1][usize::from(ratio > 1.0)] += 1;
            }
        }
    }
    let mut table = Table::new(["An added site in Method 1", "Type 1", "Type 2", "Type 3"]);
    let names = READINGS.iter().map(|&(_, name)| name).chain(["The paper"]);
    for (name, wins) in names.zip(ours.into_iter().chain([theirs])) {
        let [one, two, three] = wins.map(|[first, second]| format!("{first} : {second}"));
        table.push(row![name, one, two, three]);
    }
    let mut report =
        Report::new(sample(design) + " A cell is Method 1's wins to Method 2's, over three rows.");
    report.table(table);
    let mut table = Table::new(["Method 2 on type", "Drops", "Adds", "Interchanges"]);
    for kind in 1..=3 {
        let counts: Vec<[usize; 3]> =
            records.starting_with(&format!("moves/100x250/type{kind}/"))?;
        let [drops, adds, interchanges] =
            [0, 1, 2].map(|at| counts.iter().map(|count| count[at]).sum::<usize>());
        table.push(row![kind, drops, adds, interchanges]);
    }
    report.note("The methods estimate a drop alike, so they can part only at the other moves.");
    report.table(table);
    Ok(report)
}
