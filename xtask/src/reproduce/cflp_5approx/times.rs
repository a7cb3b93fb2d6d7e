//! What the study says of times, and of trying `mclose` only on sites at most half full.

use anyhow::Result;

use super::Variant;
use super::instances::{KINDS, SMALL, drawn, sample};
use crate::reproduce::statistics::{mean, quantile};
use crate::reproduce::{Design, Job, Records, Report, Table, fixed, percent, row};

/// For each type: the paper's words, and the least and most saving that bear them out.
const CLAIMED_SAVINGS: [(&str, f64, f64); 3] =
    [("50% to 60%", 0.5, 0.6), ("5% to 10%", 0.05, 0.1), ("nothing remarkable", -0.05, 0.05)];

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let instances = KINDS.into_iter().flat_map(|kind| drawn(design, kind, SMALL));
    let variants = [Variant::Sorted, Variant::Filtered];
    Ok(instances
        .flat_map(|instance| variants.map(|variant| instance.job(design, variant)))
        .collect())
}

pub(super) fn report(design: &Design, records: &Records) -> Result<Report> {
    let mut report = Report::new(format!(
        "{} Only sizes 400 and 500 count here, from the sorted start. Seconds are processor time \
         on one thread.",
        sample(design)
    ));
    let columns =
        ["Type", "Mean s", "Slowest s", "Filtered: mean s", "Saving %", "Filtered: dearer by %"];
    let mut table = Table::new(columns);
    let mut means = Vec::new();
    for (kind, (words, least, most)) in KINDS.into_iter().zip(CLAIMED_SAVINGS) {
        let (mut plain, mut filtered, mut losses) = (Vec::new(), Vec::new(), Vec::new());
        for instance in drawn(design, kind, SMALL) {
            let without = instance.trial(records, Variant::Sorted)?;
            let with = instance.trial(records, Variant::Filtered)?;
            plain.push(without.seconds);
            filtered.push(with.seconds);
            losses.push(with.cost / without.cost - 1.0);
        }
        let saving = 1.0 - mean(&filtered) / mean(&plain);
        let [usual, slowest, shorter] =
            [mean(&plain), quantile(&plain, 1.0), mean(&filtered)].map(|seconds| fixed(seconds, 2));
        let (saved, loss) = (percent(saving, 0), percent(mean(&losses), 2));
        table.push(row![format!("{kind:?}"), usual, slowest, shorter, saved, loss]);
        let claim = format!("The filter saves {words} on type {kind:?}");
        report.claim(claim, format!("it saves {saved}%"), (least..=most).contains(&saving));
        means.push(mean(&plain));
    }
    report.table(table);
    let (a, b, c) = (means[0], means[1], means[2]);
    let found = format!("A {a:.2} s, B {b:.2} s, C {c:.2} s");
    report.claim("Type A takes longest", found, a > b.max(c));
    report.claim("Type C takes under 10 ms", format!("{c:.2} s"), c < 0.01);
    Ok(report)
}
