//! What the study says of times, and of trying `mclose` only on sites at most half full.

use anyhow::Result;
use cflp_5approx::Kind;

use super::instances::{Instance, KINDS, SMALL, first};
use super::{Trial, Variant, claims};
use crate::reproduce::{Design, Estimate, Job, Records, Report, Table, fixed, percent, row};

const VARIANTS: [Variant; 2] = [Variant::Named, Variant::Filtered];

fn instances(design: &Design, kind: Kind) -> Vec<Instance> {
    SMALL.iter().flat_map(|&size| first(design, kind, size, design.draws(5, 5))).collect()
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let instances = KINDS.into_iter().flat_map(|kind| instances(design, kind));
    Ok(instances
        .flat_map(|instance| VARIANTS.map(|variant| instance.job(design, variant)))
        .collect())
}

/// Each instance of one type, without the filter and with it.
struct Pairs(Vec<(Trial, Trial)>);

impl Pairs {
    fn of(design: &Design, records: &Records, kind: Kind) -> Result<Self> {
        let pair = |instance: &Instance| {
            Ok((
                instance.trial(records, Variant::Named)?,
                instance.trial(records, Variant::Filtered)?,
            ))
        };
        instances(design, kind).iter().map(pair).collect::<Result<_>>().map(Self)
    }

    fn typical(&self, figure: fn(&Trial) -> f64) -> Estimate {
        Estimate::geometric_mean(self.0.iter().map(|(plain, _)| figure(plain)))
    }

    /// The share of `figure` that the filter saves.
    fn saving(&self, figure: fn(&Trial) -> f64) -> Estimate {
        let ratios = self.0.iter().map(|(plain, filtered)| figure(filtered) / figure(plain));
        Estimate::geometric_mean(ratios).map(|ratio| 1.0 - ratio)
    }
}

pub(super) fn report(design: &Design, records: &Records) -> Result<Report> {
    let mut report = Report::new(format!(
        "{} instances a type of each of the sizes 400 and 500, from the sorted start, with only the \
         four operations that the study names. Means \
         are geometric, and seconds are processor time on one thread.",
        design.draws(5, 5)
    ));
    let mut table = Table::new(["Type", "Seconds", "Time saved %", "Dearer by %"]);
    let seconds: fn(&Trial) -> f64 = |trial| trial.seconds;
    let [a, b, c] = KINDS.map(|kind| Pairs::of(design, records, kind));
    let types = [a?, b?, c?];
    for ((kind, pairs), claim) in KINDS.into_iter().zip(&types).zip(&claims::FILTER) {
        table.push(row![
            format!("{kind:?}"),
            fixed(pairs.typical(seconds).value, 2),
            percent(pairs.saving(seconds).value, 0),
            percent(-pairs.saving(|trial| trial.cost).value, 2),
        ]);
        report.judge(claim, pairs.saving(seconds));
    }
    report.table(table);
    let [a, b, c] = &types;
    report.judge(&claims::A_IS_SLOWER, a.typical(seconds).over(b.typical(seconds)));
    report.judge(&claims::C_IS_QUICKEST, b.typical(seconds).over(c.typical(seconds)));
    report.judge(&claims::C_TAKES_10_MS, c.typical(seconds));
    Ok(report)
}
