//! Tables 2 to 4: a random start against the sorted one.

use anyhow::Result;
use cflp_5approx::Kind;
use serde::Deserialize;

use super::instances::{Instance, NAMING, VERY_SMALL, drawn};
use super::{Variant, allowance};
use crate::reproduce::statistics::{mean, paired_t_test};
use crate::reproduce::{Design, Job, Records, Report, Table, fixed, percent, published, row};

#[derive(Deserialize)]
struct Published {
    instance: String,
    change_percent: f64,
}

pub(super) fn jobs(design: &Design, kind: Kind) -> Vec<Job> {
    let jobs_of = |instance: &Instance| {
        let [random, sorted] =
            [Variant::Random, Variant::Sorted].map(|variant| instance.job(design, variant));
        [random, sorted, instance.engine_job(design)]
    };
    drawn(design, kind, VERY_SMALL).iter().flat_map(jobs_of).collect()
}

pub(super) fn table(design: &Design, records: &Records, kind: Kind) -> Result<Report> {
    let paper: Vec<Published> =
        published(include_str!("../../../../data/published/cflp-5approx/starts.csv"))?;
    let costs = ["Instance", "Random", "Sorted", "Change %", "Paper: change %", "Sorted error %"];
    let mut table = Table::new(costs.into_iter().chain(["Engine error %", "Random s", "Sorted s"]));
    let (mut changes, mut seconds) = (Vec::new(), [0.0; 2]);
    for instance in drawn(design, kind, VERY_SMALL) {
        let random = instance.trial(records, Variant::Random)?;
        let sorted = instance.trial(records, Variant::Sorted)?;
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
            percent(engine.error(engine.cost), 2),
            fixed(random.seconds, 3),
            fixed(sorted.seconds, 3),
        ]);
        changes.push(change);
        seconds = [seconds[0] + random.seconds, seconds[1] + sorted.seconds];
    }
    let mut report = Report::new(format!(
        "5 instances a size, as in the paper. {NAMING} The change is by how much the random start \
         ends dearer. The paper's is for its own instances, and survives only for type C. {}",
        allowance(design).describe(),
    ));
    report.table(table.without_empty_columns());
    judge(&mut report, kind, &changes, seconds);
    Ok(report)
}

fn judge(report: &mut Report, kind: Kind, changes: &[f64], [random, sorted]: [f64; 2]) {
    let (change, p) = (mean(changes), paired_t_test(changes, &vec![0.0; changes.len()]));
    let found = format!("the mean change is {}%, with p = {p:.3}", percent(change, 2));
    if kind == Kind::A {
        report.claim("The sorted start ends cheaper", found, (p < 0.05).then_some(change > 0.0));
        let found = format!("{sorted:.2} s against {random:.2} s in all");
        report.claim("The sorted start ends sooner", found, sorted < random);
    } else {
        report.note(format!("Over these instances {found} in a paired t-test."));
    }
    if kind == Kind::C {
        let widest = changes.iter().fold(0.0, |widest, change| change.abs().max(widest));
        let found = format!("by at most {}%", percent(widest, 2));
        report.claim("The start changes the cost by less than 2%", found, widest < 0.02);
    }
}
