//! The suites that time facloc alone.

use std::process::{Command, Stdio};

use anyhow::Result;

use super::facloc::Facloc;
use super::region::Region;
use super::sheet::{Sheet, geometric_mean, least, rounded};
use super::{Bench, proof};
use crate::table::{fixed, percent, row};
use crate::verify::instances::{self, Instance, Sense};
use crate::workspace;

const HARDER_SECONDS: f64 = 120.0;

/// The gaps to which the large instances are solved.
const SCALE_FLAGS: &str = "--gap 0.01";
const P_MEDIAN_FLAGS: &str = "--gap 0.005";

fn public(bench: &Bench, is_member: impl Fn(&Instance) -> bool) -> Result<Vec<Instance>> {
    let mut members = instances::load()?;
    members.retain(|instance| is_member(instance) && bench.selects(&instance.name));
    Ok(members)
}

pub(super) fn without_reference(name: &str, arguments: String) -> Instance {
    Instance {
        suite: String::new(),
        name: name.into(),
        sense: Sense::Min,
        reference: None,
        standing: None,
        target_seconds: None,
        quick: None,
        arguments,
    }
}

/// A table of what each run reached. A run is an instance, its flags and its time limit.
pub(super) fn outcomes(
    bench: &mut Bench,
    name: &'static str,
    facloc: &Facloc,
    runs: impl IntoIterator<Item = (Instance, &'static str, f64)>,
) -> Result<()> {
    let columns = ["Instance", "Status", "Objective", "Gap %", "Seconds", "Peak MB"];
    let mut sheet = Sheet::new(name, columns);
    for (instance, flags, limit) in runs {
        let timing = facloc.solve(bench, &instance, flags, limit)?;
        let answer = &timing.answer;
        let row = row![
            instance.name,
            answer.status,
            fixed(answer.objective, 2),
            percent(answer.gap, 3),
            rounded(timing.seconds),
            timing.peak_bytes.div_ceil(1_000_000),
        ];
        sheet.push(bench, row)?;
    }
    sheet.print();
    Ok(())
}

pub(super) fn harder(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.data()?)?;
    let members = public(bench, |instance| instance.suite == "hard")?;
    outcomes(bench, "harder", &facloc, members.into_iter().map(|one| (one, "", HARDER_SECONDS)))
}

fn large_p_median(bench: &Bench) -> Option<Instance> {
    let instance = without_reference("usa13509-p100", "tsplib/usa13509.tsp --open 100".into());
    bench.selects(&instance.name).then_some(instance)
}

pub(super) fn p_median(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.data()?)?;
    let small = public(bench, |instance| instance.name == "fl417-p10")?;
    let large = large_p_median(bench).map(|one| (one, P_MEDIAN_FLAGS, 60.0));
    outcomes(bench, "p-median", &facloc, small.into_iter().map(|one| (one, "", 60.0)).chain(large))
}

fn regions<'a>(bench: &'a Bench) -> impl Iterator<Item = Region> + 'a {
    Region::ALL.into_iter().filter(|region| bench.selects(&region.name()))
}

fn table_flags(region: Region) -> String {
    format!("--sites {0}/sites.csv --clients {0}/clients.csv", region.name())
}

/// The selected regions, each with its time limit. Another process writes their tables, because a
/// child's peak memory starts from that of its parent.
fn scale_instances(bench: &Bench) -> Result<Vec<(Instance, f64)>> {
    let mut instances = Vec::new();
    for region in regions(bench) {
        let mut writer = Command::new(std::env::current_exe()?);
        writer.args(["bench", "--write-tables", "--filter", &region.name(), "--out"]);
        workspace::run(writer.arg(&bench.out).stdout(Stdio::null()))?;
        let instance = without_reference(&region.name(), table_flags(region));
        instances.push((instance, 6e-4 * region.clients as f64));
    }
    Ok(instances)
}

pub(super) fn write_scale_tables(bench: &Bench) -> Result<()> {
    anyhow::ensure!(regions(bench).next().is_some(), "no instance matches");
    println!("cd {}", bench.out.display());
    for region in regions(bench) {
        region.write_tables(&bench.out.join(region.name()))?;
        println!("facloc solve {} {SCALE_FLAGS}", table_flags(region));
    }
    Ok(())
}

pub(super) fn scale(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out)?;
    let runs = scale_instances(bench)?.into_iter().map(|(one, limit)| (one, SCALE_FLAGS, limit));
    outcomes(bench, "scale", &facloc, runs)
}

/// Where no value is published, the best known is that of the `harder` suite's long run.
pub(super) fn good_plan(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.data()?)?;
    let columns = ["Instance", "Objective", "Best known", "Excess %", "Seconds"];
    let mut sheet = Sheet::new("good-plan", columns);
    let mut excesses = Vec::new();
    for instance in public(bench, |one| proof::is_member(one) || one.suite == "hard")? {
        let timing = facloc.solve(bench, &instance, "", 1.0)?;
        let known = match instance.reference {
            Some(reference) => Some(reference.value),
            None => facloc.solve(bench, &instance, "", HARDER_SECONDS)?.answer.objective,
        };
        let objective = timing.answer.objective;
        let excess = objective.zip(known).map(|(objective, known)| objective / known - 1.0);
        excesses.push(excess.unwrap_or(f64::INFINITY));
        sheet.summary = format!(
            "{} of {} plans are within 0.5% of the best known. The worst is {:.3}% above it.",
            excesses.iter().filter(|&&excess| excess <= 0.005).count(),
            excesses.len(),
            100.0 * excesses.iter().copied().fold(0.0, f64::max),
        );
        let (objective, known) = (fixed(objective, 2), fixed(known, 2));
        let seconds = rounded(timing.seconds);
        sheet.push(bench, row![instance.name, objective, known, percent(excess, 3), seconds])?;
    }
    sheet.print();
    Ok(())
}

/// The runs of the other suites that take one thread about a second or more.
fn long_runs(bench: &Bench) -> Result<Vec<(Facloc, Instance, &'static str)>> {
    let mut runs = Vec::new();
    for (name, flags) in [
        ("T300x300_5_1", ""),
        ("T500x200_5_1", ""),
        ("T500x500_5_1", ""),
        ("T700x700_10_1", "--gap 0.0012"),
        ("T1500x300_10_1", "--gap 0.0005"),
    ] {
        for instance in public(bench, |one| one.name == name && one.suite != "speed")? {
            runs.push((Facloc::new(bench, &bench.data()?)?, instance, flags));
        }
    }
    if let Some(instance) = large_p_median(bench) {
        runs.push((Facloc::new(bench, &bench.data()?)?, instance, P_MEDIAN_FLAGS));
    }
    for (instance, _) in scale_instances(bench)? {
        runs.push((Facloc::new(bench, &bench.out)?, instance, SCALE_FLAGS));
    }
    Ok(runs)
}

/// A search's time depends on its luck, so each is the mean over several seeds. Only the runs that
/// take one thread over a second count towards the summary.
pub(super) fn threads(bench: &mut Bench) -> Result<()> {
    const SEEDS: u32 = 3;
    let columns = ["Instance", "Flags", "One thread s", "Two threads s", "Times faster"];
    let mut sheet = Sheet::new("threads", columns);
    let mut gains = Vec::new();
    for (facloc, instance, flags) in long_runs(bench)? {
        let (mut seconds, mut is_finished) = ([0.0; 2], true);
        for (seed, threads) in (0..SEEDS).flat_map(|seed| [(seed, 1), (seed, 2)]) {
            let flags = format!("{flags} --seed {seed} --threads {threads}");
            let timing = facloc.solve(bench, &instance, &flags, proof::SECONDS)?;
            seconds[threads - 1] += timing.seconds / f64::from(SEEDS);
            is_finished &= matches!(timing.answer.stopped_by.as_str(), "proof" | "gap");
        }
        let [one, two] = seconds;
        let gain = is_finished.then_some(one / two);
        gains.extend(gain.filter(|_| one > 1.0));
        if !gains.is_empty() {
            sheet.summary = format!(
                "On the {} that take one thread over a second: geometric mean {}, least {}.",
                gains.len(),
                rounded(geometric_mean(&gains)),
                rounded(least(&gains)),
            );
        }
        sheet
            .push(bench, row![instance.name, flags, rounded(one), rounded(two), fixed(gain, 2)])?;
    }
    sheet.print();
    Ok(())
}
