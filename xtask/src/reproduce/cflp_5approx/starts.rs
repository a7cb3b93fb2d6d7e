//! Tables 2 to 4: a random start against the sorted one.

use anyhow::Result;
use cflp_5approx::Kind;
use serde::Deserialize;

use super::instances::{Instance, NAMING, VERY_SMALL, drawn};
use super::{BOTH, Variant, allowance, claims};
use crate::reproduce::statistics::mean;
use crate::reproduce::{
    Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

#[derive(Deserialize)]
struct Published {
    instance: String,
    change_percent: f64,
}

const VARIANTS: [Variant; 4] =
    [Variant::NamedRandom, Variant::Named, Variant::Random, Variant::Sorted];

pub(super) fn jobs(design: &Design, kind: Kind) -> Vec<Job> {
    let jobs_of = |instance: &Instance| {
        let searches = VARIANTS.map(|variant| instance.job(design, variant));
        searches.into_iter().chain([instance.engine_job(design)])
    };
    drawn(design, kind, VERY_SMALL).iter().flat_map(jobs_of).collect()
}

pub(super) fn table(design: &Design, records: &Records, kind: Kind) -> Result<Report> {
    let paper: Vec<Published> =
        published(include_str!("../../../../data/published/cflp-5approx/starts.csv"))?;
    let costs = ["Instance", "Random", "Sorted", "Change %", "Paper: change %", "Sorted error %"];
    let rest = ["Random s", "Sorted s", "Six: change %", "Six: sorted error %"];
    let mut table = Table::new(costs.into_iter().chain(rest));
    let (mut changes, mut changes_of_six, mut time_ratios) = (Vec::new(), Vec::new(), Vec::new());
    for instance in drawn(design, kind, VERY_SMALL) {
        let [random, sorted, random_six, sorted_six] =
            VARIANTS.map(|variant| instance.trial(records, variant));
        let (random, sorted, sorted_six) = (random?, sorted?, sorted_six?);
        let change_of_six = random_six?.cost / sorted_six.cost - 1.0;
        let engine = instance.yardstick(records)?;
        let change = random.cost / sorted.cost - 1.0;
        let theirs = paper.iter().find(|row| row.instance == instance.name);
        table.push(row![
            instance.name,
            fixed(random.cost, 1),
            fixed(sorted.cost, 1),
            percent(change, 2),
            fixed(theirs.map(|row| row.change_percent), 2),
            percent(engine.error(sorted.cost), 2),
            fixed(random.seconds, 3),
            fixed(sorted.seconds, 3),
            percent(change_of_six, 2),
            percent(engine.error(sorted_six.cost), 2),
        ]);
        changes.push(change);
        changes_of_six.push(change_of_six);
        time_ratios.push(random.seconds / sorted.seconds);
    }
    let mut report = Report::new(format!(
        "{} instances a size; the paper has 5. {NAMING} The change is by how much the random start \
         ends dearer. The paper's is for its own instances, and survives only for type C. {BOTH} \
         {}",
        design.draws(5, 5),
        allowance(design).describe(),
    ));
    report.table(table.without_empty_columns());
    let [four, six] = [&changes, &changes_of_six].map(|changes| percent(mean(changes), 2));
    report.note(format!("The mean change is {four}%, and {six}% with six operations."));
    judge(&mut report, kind, changes, time_ratios);
    Ok(report)
}

fn judge(report: &mut Report, kind: Kind, changes: Vec<f64>, time_ratios: Vec<f64>) {
    if kind == Kind::A {
        report.judge(&claims::SORTED_IS_CHEAPER, Estimate::mean(changes));
        report.judge(&claims::SORTED_IS_QUICKER, Estimate::geometric_mean(time_ratios));
    } else if kind == Kind::C {
        let (claim, widest) = claims::START_MATTERS_LITTLE;
        report.judge(&claim, Estimate::share(changes.iter().map(|change| change.abs() <= widest)));
    }
}
