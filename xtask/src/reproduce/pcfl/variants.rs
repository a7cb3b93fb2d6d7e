//! The ways to assign that the paper mentions without a table, and our readings of Mix-Assign.

use anyhow::Result;
use pcfl::Reading::{OfPlaced, OfRanked, OfServed};
use serde::Deserialize;

use super::claims;
use super::groups::{Group, gather, is_slower, middle, runs};
use super::trials::Method::{self, Heur, Mix, Opt};
use super::trials::{self, MIX, Run, mix};
use crate::reproduce::{
    Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

const ALPHAS: &[Method] = &[Heur, mix(95), mix(90), MIX, mix(50), mix(25), Opt];
const READINGS: &[Method] = &[Heur, Mix(75, OfServed), Mix(75, OfRanked), Mix(75, OfPlaced)];

pub(super) fn alpha_jobs(design: &Design) -> Result<Vec<Job>> {
    Ok(trials::sampled(design, ALPHAS))
}

pub(super) fn reading_jobs(design: &Design) -> Result<Vec<Job>> {
    Ok(trials::sampled(design, READINGS))
}

fn start_report(design: &Design, groups: &[Group]) -> Report {
    Report::new(format!(
        "{} instances in {} classes of our own, with {} processor seconds a run. The time and the \
         gain are medians over the classes, beside Heur's. A stopped run counts at its limit for \
         the time, and not at all for the gain or for equality.",
        runs(groups, Heur).count(),
        groups.len(),
        trials::time_limit(design).as_secs_f64(),
    ))
}

/// Each of `methods` but the first, which is Heur, under its name.
fn beside_heur(groups: &[Group], methods: &[Method], names: &[&str]) -> Table {
    let mut table =
        Table::new(["Assignment", "Runs stopped", "Equal to Heur", "Gain %", "Time over Heur's"]);
    for (&method, name) in methods[1..].iter().zip(names) {
        let ended = || groups.iter().filter(|group| group.stopped(method) == 0);
        let equal = ended().filter(|group| group.equals_heur(method) == Some(true)).count();
        let gain = |group: &Group| {
            Some((group.profit(method)? - group.profit(Heur)?) / group.profit(Heur)?.abs())
        };
        table.push(row![
            name,
            runs(groups, method).filter(|run| run.is_stopped).count(),
            format!("{equal} of {}", ended().count()),
            percent(middle(ended().map(gain)), 2),
            fixed(
                middle(
                    groups.iter().map(|group| Some(group.seconds(method) / group.seconds(Heur)))
                ),
                1
            ),
        ]);
    }
    table
}

pub(super) fn alpha(design: &Design, records: &Records) -> Result<Report> {
    let groups = gather(&records.all()?, ALPHAS)?;
    let mut report = start_report(design, &groups);
    let names = ["α = 95%", "α = 90%", "α = 75%", "α = 50%", "α = 25%", "Opt-Assign"];
    report.table(beside_heur(&groups, ALPHAS, &names));

    let beside_mix = |method| runs(&groups, method).zip(runs(&groups, MIX));
    report
        .judge(&claims::OPT_FAILS, Estimate::share(runs(&groups, Opt).map(|run| !run.is_stopped)));
    report.judge(&claims::OPT_IS_SLOWER, Estimate::share(beside_mix(Opt).map(is_slower)));
    let pairs = beside_mix(mix(50)).zip(beside_mix(mix(25)));
    let both = pairs.map(|(half, quarter)| Some(is_slower(half)? && is_slower(quarter)?));
    report.judge(&claims::SMALL_SHARES, Estimate::share(both));
    let loss = |(run, usual): (&Run, &Run)| {
        let (profit, usual_profit) = (run.profit?, usual.profit?);
        (!run.is_stopped && !usual.is_stopped && usual_profit > 0.0)
            .then(|| 1.0 - profit / usual_profit)
    };
    let pairs = beside_mix(mix(90)).zip(beside_mix(mix(95)));
    let losses = pairs.filter_map(|(first, second)| Some(loss(first)?.midpoint(loss(second)?)));
    report.judge(&claims::LARGE_SHARES, Estimate::mean(losses));
    Ok(report)
}

#[derive(Deserialize)]
struct Published {
    heur: Option<f64>,
    mix: Option<f64>,
}

/// The paper's figures for Heur and for Mix, in each class that has both.
fn published_pairs(text: &str) -> Result<Vec<(f64, f64)>> {
    Ok(published::<Published>(text)?.iter().filter_map(|class| class.heur.zip(class.mix)).collect())
}

pub(super) fn readings(design: &Design, records: &Records) -> Result<Report> {
    let groups = gather(&records.all()?, READINGS)?;
    let names = [
        "75% of those whom greedy serves",
        "The best 75% of all, as far as they fit (ours)",
        "Until 75% of all are placed",
    ];
    let mut table = beside_heur(&groups, READINGS, &names);
    let gaps = published_pairs(include_str!("../../../../data/published/pcfl/table2.csv"))?;
    let times = published_pairs(include_str!("../../../../data/published/pcfl/table3.csv"))?;
    table.push(row![
        "The paper's Tables II and III",
        fixed(None, 0),
        format!("{} of {}", gaps.iter().filter(|(heur, mix)| heur == mix).count(), gaps.len()),
        percent(middle(gaps.iter().map(|(heur, mix)| Some((heur - mix) / (100.0 - heur)))), 2),
        fixed(middle(times.iter().map(|(heur, mix)| Some(mix / heur))), 1),
    ]);
    let mut report = start_report(design, &groups);
    report.table(table);
    Ok(report)
}
