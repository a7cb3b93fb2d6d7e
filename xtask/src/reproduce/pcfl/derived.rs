//! The first experiments: prize problems derived from public instances.

use std::path::Path;

use anyhow::Result;
use fl_core::Problem;
use fl_io::{Format, Options, read_benchmark};
use serde::Deserialize;

use super::claims;
use super::groups::{gather, middle, runs};
use super::trials::Method::{self, Engine, Heur, Ilp};
use super::trials::{self, Run};
use crate::reproduce::{
    Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

const XI: f64 = 2.0;
const METHODS: &[Method] = &[Heur, Ilp, Engine];

fn read(path: &Path, format: Format) -> Result<Problem> {
    Ok(read_benchmark(path, Some(format), &Options::default())?.into_problem())
}

fn jobs(
    design: &Design,
    format: Format,
    names: impl Iterator<Item = String>,
    methods: &[Method],
) -> Result<Vec<Job>> {
    let mut all = Vec::new();
    for name in names {
        let path = design.data_file(&match format {
            Format::Holmberg => format!("holmberg/{name}"),
            _ => format!("orlib-cap/{name}.txt"),
        })?;
        let derive = move || Ok(pcfl::derive(&read(&path, format)?, XI)?);
        all.extend(trials::jobs(design, name.clone(), &name, derive, methods));
    }
    Ok(all)
}

pub(super) fn holmberg(design: &Design) -> Result<Vec<Job>> {
    jobs(design, Format::Holmberg, (1..=71).map(|number| format!("p{number}")), METHODS)
}

/// The paper does not list them. These are OR-Library's small problems in which every client fits
/// one site, and with Holmberg's they make its 95.
pub(super) fn beasley(design: &Design) -> Result<Vec<Job>> {
    let of_set = |set| (1..=4).map(move |number| format!("cap{set}{number}"));
    jobs(design, Format::Orlib, [6, 7, 9, 10, 12, 13].into_iter().flat_map(of_set), METHODS)
}

pub(super) fn report(design: &Design, records: &Records) -> Result<Report> {
    let groups = gather(&records.all()?, METHODS)?;
    let mut report = Report::new(format!(
        "{} instances, derived with ξ = 2. Each method had one thread and {} processor seconds. The \
         paper ran only the ILP on them, and so claims nothing of the heuristic here.",
        groups.len(),
        trials::time_limit(design).as_secs_f64(),
    ));
    let mut table = Table::new([
        "Instance",
        "Bound",
        "ILP",
        "Engine",
        "Heur",
        "Heur gap %",
        "ILP s",
        "Engine s",
    ]);
    for group in &groups {
        let [ilp, engine, heur] = [Ilp, Engine, Heur].map(|method| fixed(group.profit(method), 1));
        let [ilp_time, engine_time] = [Ilp, Engine].map(|method| fixed(group.seconds(method), 3));
        let (bound, gap) = (fixed(group.bound(), 1), percent(group.gap(Heur), 2));
        table.push(row![group.name, bound, ilp, engine, heur, gap, ilp_time, engine_time]);
    }
    report.table(table);
    let [ilp, engine] = [Ilp, Engine].map(|method| {
        let proofs = runs(&groups, method).filter(|run| run.is_proved).count();
        let seconds = middle(runs(&groups, method).map(|run| Some(run.seconds)));
        format!("{proofs} optima, in a median of {seconds:.3} s")
    });
    let gap = percent(middle(groups.iter().map(|group| group.gap(Heur))), 1);
    report.note(format!(
        "The ILP proved {ilp}, and the default engine {engine}. Heur's median gap is {gap}%."
    ));
    let quick = runs(&groups, Ilp).filter(|run| run.is_proved && run.seconds <= 1.0).count();
    report.judge(&claims::ILP_IS_QUICK, Estimate::once(quick as f64 / groups.len() as f64));
    Ok(report)
}

#[derive(Deserialize)]
struct Known {
    instance: String,
    factor: Option<f64>,
    optimum: f64,
}

fn known_optima() -> Result<Vec<Known>> {
    published(include_str!("../../../../data/published/pcfl/optima.csv"))
}

pub(super) fn known(design: &Design) -> Result<Vec<Job>> {
    let names = known_optima()?.into_iter().map(|known| known.instance);
    jobs(design, Format::Holmberg, names, &[Ilp, Engine])
}

pub(super) fn optima(design: &Design, records: &Records) -> Result<Report> {
    let mut table = Table::new(["Instance", "h", "Known h", "ILP", "Engine", "Known optimum"]);
    let (known, mut agreeing) = (known_optima()?, 0);
    for Known { instance, factor, optimum } in &known {
        let source = read(&design.data_file(&format!("holmberg/{instance}"))?, Format::Holmberg)?;
        let ours = fixed(pcfl::opening_factor(&source, XI)?, 4);
        let run = |method| records.get::<Run>(&format!("{method:?}/{instance}"));
        let [ilp, engine] = [run(Ilp)?, run(Engine)?].map(|run| fixed(run.profit, 3));
        let is_known = [&ilp, &engine].iter().all(|found| **found == fixed(*optimum, 3));
        agreeing += usize::from(is_known && run(Ilp)?.is_proved && run(Engine)?.is_proved);
        table.push(row![instance, ours, fixed(*factor, 4), ilp, engine, fixed(*optimum, 3)]);
    }
    let mut report = Report::new("Prize problems derived from Holmberg's instances with ξ = 2.");
    report.table(table);
    report.note(format!(
        "The ILP and the engine both proved {agreeing} of the {} known optima.",
        known.len()
    ));
    Ok(report)
}
