//! Whether another reading of the note parts the two methods where its own Table 2 does.

use std::sync::mpsc;

use adi_sinha::{GeneratorReading, Method, Operation, Reading, Settings, SharedReading};
use anyhow::{Context, Result};
use fl_core::Problem;
use fl_core::steps::Stage;
use serde::{Deserialize, Serialize};

use super::large::{COUNT, Published, sample};
use super::ratio;
use crate::reproduce::{Design, Job, Records, Report, Table, fixed, row};

/// The one place in which a row departs from our reading.
#[derive(Debug, Clone, Copy)]
enum Change {
    None,
    Add(Reading),
    Shared(SharedReading),
    Generator(GeneratorReading),
}

const READINGS: [(Change, &str); 12] = [
    (Change::None, "Ours"),
    (Change::Add(Reading::LastOfTies), "Method 1 takes the last of ties"),
    (Change::Add(Reading::StopAtLoss), "Method 1's add stops at the first loss"),
    (Change::Add(Reading::TakeLosses), "Method 1's add takes losses until full"),
    (Change::Shared(SharedReading::PhaseOneFlows), "Phase 2 begins from Phase 1's flows"),
    (Change::Shared(SharedReading::AddsFirst), "An interchange adds before it drops"),
    (Change::Shared(SharedReading::CountsTwice), "An interchange counts the dropped flows twice"),
    (Change::Shared(SharedReading::InterchangesFirst), "Any interchange that saves comes first"),
    (Change::Generator(GeneratorReading::WideCapacities), "A capacity is (5·n·CR/m + 100)·u"),
    (Change::Generator(GeneratorReading::NarrowCapacities), "A capacity is 5·n·CR/m + 10·u"),
    (Change::Generator(GeneratorReading::RootOfCapacity), "Type 2 costs 5 + √S·u"),
    (Change::Generator(GeneratorReading::SmallConstant), "Type 3 costs 2.5"),
];

#[derive(Serialize, Deserialize)]
struct Trial {
    /// Method 1's cost over Method 2's.
    ratio: f64,
    /// Method 2's drops, and its other moves.
    moves: [usize; 2],
}

fn run(problem: &Problem, change: Change) -> Result<Trial> {
    let settings = match change {
        Change::Add(reading) => Settings::default().with_reading(reading),
        Change::Shared(reading) => Settings::default().with_shared_reading(reading),
        Change::None | Change::Generator(_) => Settings::default(),
    };
    let cost = |settings: Settings| {
        adi_sinha::solve(problem, &settings)?.objective().context("the method found no plan")
    };
    let (sender, stages) = mpsc::channel();
    let first = cost(settings.clone().with_method(Method::One))?;
    let second = cost(settings.with_observer(move |step| _ = sender.send(step.stage)))?;
    let mut moves = [0; 2];
    for stage in stages {
        if let Stage::Move(operation) = stage {
            moves[usize::from(operation != Operation::Drop)] += 1;
        }
    }
    Ok(Trial { ratio: ratio(first, second), moves })
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let (rows, mut jobs) = (Published::rows()?, Vec::new());
    for (change, _) in READINGS {
        let recipe =
            if let Change::Generator(reading) = change { reading } else { Default::default() };
        let instances =
            rows.iter().flat_map(|row| row.family().instances_by(recipe, design, COUNT));
        jobs.extend(instances.map(|(name, draw)| {
            Job::new(format!("reading/{change:?}/{name}"), move || run(&draw()?, change))
        }));
    }
    Ok(jobs)
}

pub(super) fn report(design: &Design, records: &Records) -> Result<Report> {
    let types = ["Reading", "Type 1", "Type 2", "Type 3"];
    let mut table = Table::new(types.into_iter().chain(["Drops", "Other moves"]));
    for (change, name) in READINGS {
        let (mut cells, mut trials) = (row![name], Vec::<Trial>::new());
        for kind in 1..=3 {
            trials = records.starting_with(&format!("reading/{change:?}/100x250/type{kind}/"))?;
            let wins =
                |test: fn(f64) -> bool| trials.iter().filter(|trial| test(trial.ratio)).count();
            cells.push(format!("{} : {}", wins(|ratio| ratio < 1.0), wins(|ratio| ratio > 1.0)));
        }
        let moves = |at: usize| trials.iter().map(|trial| trial.moves[at]).sum::<usize>();
        table.push([cells, row![moves(0), moves(1)]].concat());
    }
    let mut cells = row!["The paper"];
    for rows in Published::rows()?.chunk_by(|a, b| a.kind == b.kind) {
        let wins = |of: fn(&Published) -> usize| rows.iter().map(of).sum::<usize>();
        cells.push(format!(
            "{} : {}",
            wins(|row| row.method_1_better),
            wins(|row| row.method_2_better)
        ));
    }
    table.push([cells, vec![fixed(None, 0); 2]].concat());
    let mut report = Report::new(
        sample(design)
            + " A cell is Method 1's wins to Method 2's, over the three rows of a type. The moves are \
               Method 2's on type 3. The methods estimate a drop alike, so they can part only at \
               another move.",
    );
    report.table(table);
    Ok(report)
}
