//! Every kind of study through every interface, with the worst rows first.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use fl_core::{OPTIMAL_GAP, Status};
use fl_study::{Options, Session, Task};

use super::land::Land;
use super::{FAIRNESS, LOADS, LONE_RULES, MARKET_SHARE, PLAIN, SUPPLIERS, drawn};
use crate::bench::facloc::Facloc;
use crate::bench::peers::PeerRun;
use crate::bench::race::Lap;
use crate::bench::sheet::{Sheet, rounded};
use crate::bench::{Bench, python};
use crate::files::write_whole;
use crate::table::{percent, row};
use crate::verify::instances::Instance;
use crate::workspace;

const SECONDS: f64 = 30.0;
/// A usual study, and ten times that.
const SHAPES: [(usize, usize); 2] = [(20, 200), (200, 2000)];
/// A longer search hides what an interface adds, so only the command is timed on it.
const BRIEF_SECONDS: f64 = 3.0;

pub(in crate::bench) fn survey(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let (python, mut rows) = (python::interpreter(bench)?, Vec::new());
    let kinds = [&PLAIN[..], &LONE_RULES, &LOADS, &FAIRNESS, &[MARKET_SHARE], &SUPPLIERS].concat();
    for land in [Land::Towns, Land::Census, Land::Grid] {
        for instance in drawn(bench, &facloc, (&kinds, land), &SHAPES)? {
            let timing = facloc.solve(bench, &instance, "", SECONDS)?;
            let gap = if timing.is_proved() { Some(0.0) } else { timing.answer.gap };
            let mut cells = row![instance.name, percent(gap, 3), rounded(timing.seconds)];
            let optimum = timing.answer.objective.filter(|_| timing.is_proved());
            if let Some(optimum) = optimum.filter(|_| timing.seconds < BRIEF_SECONDS) {
                let study = write_study(facloc.directory(), &instance)?;
                for (name, (seconds, objective)) in [
                    ("a study file", from_study(&facloc, &study)?),
                    ("Python", from_python(&python, &study)?),
                    ("Rust", from_rust(facloc.directory(), &instance)?),
                ] {
                    objective.inspect(|&it| {
                        bench.compare(&instance.name, name, (optimum, it), OPTIMAL_GAP)
                    });
                    cells.push(Lap { seconds, is_finished: objective.is_some() }.text());
                }
            }
            cells.resize(6, String::new());
            eprintln!("{}", cells.join(" | "));
            rows.push(((gap.unwrap_or(f64::INFINITY), timing.seconds), cells));
        }
    }
    rows.sort_by(|(a, _), (b, _)| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let columns = ["Instance", "Gap %", "Command s", "Study file s", "Python s", "Rust s"];
    let mut sheet = Sheet::new("survey", columns);
    rows.into_iter().try_for_each(|(_, cells)| sheet.push(bench, cells))?;
    sheet.print();
    Ok(())
}

/// Each flag's name and value, with the tables' paths made whole.
fn options<'a>(folder: &'a Path, of: &'a Instance) -> impl Iterator<Item = (&'a str, String)> {
    of.arguments.split("--").skip(1).map(|flag| match flag.trim().split_once(' ') {
        Some((name, file)) if file.ends_with(".csv") => {
            (name, folder.join(file).display().to_string())
        }
        Some((name, value)) => (name, value.into()),
        None => (flag.trim(), "true".into()),
    })
}

fn write_study(folder: &Path, instance: &Instance) -> Result<std::path::PathBuf> {
    let line = |(name, value): (&str, String)| match value.as_str() {
        "true" => format!("{name} = true\n"),
        _ => format!("{name} = '{value}'\n"),
    };
    let text = String::from_iter(options(folder, instance).map(line)) + "[scenarios.best]\n";
    let path = folder.join(&instance.name).join("study.toml");
    write_whole(&path, text.as_bytes())?;
    Ok(path)
}

/// The seconds of the whole process, and the optimum if it was proved.
fn from_study(facloc: &Facloc, study: &Path) -> Result<(f64, Option<f64>)> {
    let started = Instant::now();
    let output = facloc.command("run", "--json --quiet").arg(study).output()?;
    let seconds = started.elapsed().as_secs_f64();
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let json: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let answer = &json["scenarios"][0];
    Ok((seconds, answer["objective"].as_f64().filter(|_| answer["status"] == "optimal")))
}

/// From pandas frames to the answer.
fn from_python(python: &Path, study: &Path) -> Result<(f64, Option<f64>)> {
    let script = workspace::root().join("xtask/peers/solve_frames.py");
    let run = PeerRun::of(Command::new(python).arg(script).arg(study))?;
    Ok((run.seconds, run.objective))
}

/// From the files to the answer, in this process.
fn from_rust(folder: &Path, instance: &Instance) -> Result<(f64, Option<f64>)> {
    let started = Instant::now();
    let with = |all: Options, (name, value): (&str, String)| match value.as_str() {
        "true" => all.with(name, true),
        _ => all.with(name, value),
    };
    let options = options(folder, instance).try_fold(Options::default(), with)?;
    let solved = Session::default().prepare(Task::Solve, &options)?.solve()?;
    let (seconds, outcome) = (started.elapsed().as_secs_f64(), solved.outcome());
    Ok((seconds, outcome.objective().filter(|_| outcome.status() == Status::Optimal)))
}
