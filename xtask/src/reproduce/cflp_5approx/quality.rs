//! Tables 1 and 5 to 7: how far the search ends from the optimum.

use anyhow::Result;
use cflp_5approx::Kind;
use fl_report::{Axis, Plot, Series};
use serde::Deserialize;

use super::Variant::{self, Named, Sorted};
use super::instances::{Instance, KINDS, NAMING, SIZES, SMALL, drawn, library, sample};
use super::{BOTH, allowance, claims};
use crate::reproduce::statistics::{mean, quantile};
use crate::reproduce::yardstick::Yardstick;
use crate::reproduce::{
    Claim, Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

#[derive(Deserialize)]
struct Published {
    instance: String,
    error: f64,
}

fn published_errors() -> Result<Vec<Published>> {
    published(include_str!("../../../../data/published/cflp-5approx/errors.csv"))
}

fn jobs_of(design: &Design, instances: &[Instance]) -> Vec<Job> {
    let of =
        |one: &Instance| [one.job(design, Named), one.job(design, Sorted), one.engine_job(design)];
    instances.iter().flat_map(of).collect()
}

pub(super) fn library_jobs(design: &Design) -> Result<Vec<Job>> {
    Ok(jobs_of(design, &library(design)?))
}

/// The paper's claim for a type takes in the very small instances too.
pub(super) fn jobs(design: &Design, kind: Kind) -> Vec<Job> {
    jobs_of(design, &drawn(design, kind, &SIZES))
}

pub(super) fn summary_jobs(design: &Design) -> Result<Vec<Job>> {
    Ok(KINDS.into_iter().flat_map(|kind| jobs(design, kind)).collect())
}

pub(super) fn library_table(design: &Design, records: &Records) -> Result<Report> {
    let instances = library(design)?;
    let sample =
        format!("{} of OR-Library's 49 problems. The paper's table is lost.", instances.len());
    let mut report = start_report(design, &sample);
    report.table(by_instance(records, &instances)?);
    note_errors(&mut report, records, &instances)?;
    let costs = costs(records, &instances, Named)?;
    let [most, least] = [errors(&costs), least_errors(&costs)].map(|errors| quantile(&errors, 1.0));
    report.judge(&claims::LIBRARY, Estimate::between(most, least));
    Ok(report)
}

pub(super) fn table(design: &Design, records: &Records, kind: Kind) -> Result<Report> {
    let sample = format!(
        "{} {NAMING} The paper's error is for its own instance. The claim also covers sizes 50 to \
         200.",
        sample(design)
    );
    let mut report = start_report(design, &sample);
    report.table(by_instance(records, &drawn(design, kind, SMALL))?);
    judge(&mut report, records, &drawn(design, kind, &SIZES), &claims::ERRORS[kind as usize])?;
    Ok(report)
}

pub(super) fn summary(design: &Design, records: &Records) -> Result<Report> {
    let paper = published_errors()?;
    let ours = ["Type", "Size", "Mean error %", "Worst error %", "Paper: mean error %"];
    let others =
        ["Six: mean error %", "Six: worst error %", "Engine: mean error %", "Engine: proofs"];
    let mut table = Table::new(ours.into_iter().chain(others));
    let mut plot = Plot::new("Mean excess over the optimum or its bound")
        .with_subtitle("With the study's four operations")
        .with_x(Axis::linear("Sites, and as many clients"))
        .with_y(Axis::linear("Error, %").including(0.0));
    let mut all = Vec::new();
    for (colour, kind) in KINDS.into_iter().enumerate() {
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for size in SIZES {
            let instances = drawn(design, kind, &[size]);
            let (four, six) =
                (costs(records, &instances, Named)?, costs(records, &instances, Sorted)?);
            let rows =
                paper.iter().filter(|row| row.instance.starts_with(&format!("{kind:?}-{size}-")));
            let their_mean = mean(&rows.map(|row| row.error).collect::<Vec<_>>());
            table.push(
                [row![format!("{kind:?}"), size], summarise(&four, &six, their_mean)].concat(),
            );
            ours.push((size as f64, 100.0 * mean(&errors(&four))));
            theirs.push((size as f64, 100.0 * their_mean));
            all.extend(instances);
        }
        plot = plot
            .with_series(Series::line(format!("Type {kind:?}"), ours).with_colour(colour))
            .with_series(
                Series::line(format!("{kind:?}, paper"), theirs).with_colour(colour).dashed(),
            );
    }
    let mut report = start_report(design, &sample(design));
    report.table(table);
    report.figure("Mean error by type and size", plot.to_svg());
    judge(&mut report, records, &all, &claims::ANY_TYPE)?;
    let error =
        |kind| costs(records, &drawn(design, kind, &SIZES), Named).map(|costs| mean_error(&costs));
    report.judge(&claims::B_ERRS_MORE, error(Kind::B)?.minus(error(Kind::A)?));
    Ok(report)
}

fn summarise(costs: &[(f64, Yardstick)], six: &[(f64, Yardstick)], their_mean: f64) -> Vec<String> {
    let engine_errors: Vec<f64> =
        costs.iter().map(|(_, engine)| engine.error(engine.cost)).collect();
    row![
        percent(mean(&errors(costs)), 2),
        percent(quantile(&errors(costs), 1.0), 2),
        percent(their_mean, 1),
        percent(mean(&errors(six)), 2),
        percent(quantile(&errors(six), 1.0), 2),
        percent(mean(&engine_errors), 2),
        costs.iter().filter(|(_, engine)| engine.is_optimal).count(),
    ]
}

fn start_report(design: &Design, sample: &str) -> Report {
    Report::new(format!("{sample} {BOTH} {}", allowance(design).describe()))
}

fn costs(
    records: &Records,
    instances: &[Instance],
    variant: Variant,
) -> Result<Vec<(f64, Yardstick)>> {
    let pair = |instance: &Instance| {
        Ok((instance.trial(records, variant)?.cost, instance.yardstick(records)?))
    };
    instances.iter().map(pair).collect()
}

fn errors(costs: &[(f64, Yardstick)]) -> Vec<f64> {
    costs.iter().map(|(cost, engine)| engine.error(*cost)).collect()
}

fn by_instance(records: &Records, instances: &[Instance]) -> Result<Table> {
    let paper = published_errors()?;
    let search =
        ["Instance", "OPT or bound", "Is", "Search", "Error %", "Paper: error %", "Search s"];
    let mut table = Table::new(search.into_iter().chain([
        "Six: error %",
        "Six s",
        "Engine error %",
        "Engine s",
    ]));
    for instance in instances {
        let (trial, six) = (instance.trial(records, Named)?, instance.trial(records, Sorted)?);
        let engine = instance.yardstick(records)?;
        let theirs = paper.iter().find(|row| row.instance == instance.name);
        table.push(row![
            instance.name,
            fixed(engine.reference(), 3),
            if engine.is_optimal { "OPT" } else { "bound" },
            fixed(trial.cost, 3),
            percent(engine.error(trial.cost), 2),
            percent(theirs.map(|row| row.error), 0),
            fixed(trial.seconds, 3),
            percent(engine.error(six.cost), 2),
            fixed(six.seconds, 3),
            percent(engine.error(engine.cost), 2),
            fixed(engine.seconds, 3),
        ]);
    }
    Ok(table.without_empty_columns())
}

fn note_errors(report: &mut Report, records: &Records, instances: &[Instance]) -> Result<()> {
    let describe = |variant| -> Result<String> {
        let errors = errors(&costs(records, instances, variant)?);
        let [mean, worst] = [mean(&errors), quantile(&errors, 1.0)].map(|error| percent(error, 2));
        Ok(format!("the mean error is {mean}% and the worst {worst}%"))
    };
    let (count, four, six) = (instances.len(), describe(Named)?, describe(Sorted)?);
    report.note(format!("On {count} instances {four}. With six operations {six}."));
    Ok(())
}

fn judge(
    report: &mut Report,
    records: &Records,
    instances: &[Instance],
    (claim, error): &(Claim, f64),
) -> Result<()> {
    note_errors(report, records, instances)?;
    let costs = costs(records, instances, Named)?;
    let are_within = costs.iter().map(|(cost, engine)| engine.is_within(*cost, *error));
    report.judge(claim, Estimate::share(are_within));
    Ok(())
}

/// The errors from the engine's plans, which are never overstated.
fn least_errors(costs: &[(f64, Yardstick)]) -> Vec<f64> {
    costs.iter().map(|(cost, engine)| (cost / engine.cost - 1.0).max(0.0)).collect()
}

/// Its interval reaches from the errors by the plans to those by the bounds.
fn mean_error(costs: &[(f64, Yardstick)]) -> Estimate {
    Estimate { low: Estimate::mean(least_errors(costs)).low, ..Estimate::mean(errors(costs)) }
}
