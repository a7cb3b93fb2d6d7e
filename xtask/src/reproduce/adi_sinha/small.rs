//! The study of 30 small instances against their optima.

use anyhow::{Context, Result};
use fl_core::OPTIMAL_GAP;
use serde::Deserialize;

use super::{Family, allowance};
use crate::reproduce::statistics::{mean, mean_interval, quantile, share_interval};
use crate::reproduce::{Design, Job, Records, Report, Table, fixed, published, row};

const FAMILY: Family = Family { kind: 1, sites: 15, clients: 100, capacity_ratio: 4 };
const COUNT: usize = 30;

#[derive(Deserialize)]
struct Published {
    same: usize,
    optimal: usize,
    mean_efficiency_percent: f64,
    least_efficiency_percent: f64,
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    Ok(FAMILY.jobs(design, COUNT).collect())
}

pub(super) fn report(design: &Design, records: &Records) -> Result<Report> {
    let text = include_str!("../../../../data/published/adi-sinha/small.csv");
    let paper: Published = published(text)?.pop().context("the published figures are missing")?;
    let results = FAMILY.results(records)?;
    let proved = results.iter().filter(|(_, engine)| engine.is_optimal).count();
    let same = results.iter().filter(|(trial, _)| trial.ratio() == 1.0).count();
    let efficiencies = [0, 1].map(|method| -> Vec<f64> {
        let errors = results.iter().map(|(trial, engine)| engine.error(trial.costs[method]));
        errors.map(|error| 100.0 * (1.0 - error)).collect()
    });
    let optimal = |values: &[f64]| {
        values.iter().filter(|&&value| value >= 100.0 * (1.0 - OPTIMAL_GAP)).count()
    };

    let mut table = Table::new(["Method", "Optimal", "Mean efficiency %", "Least efficiency %"]);
    for (name, values) in ["Method 1", "Method 2"].iter().zip(&efficiencies) {
        let [mean, least] = [mean(values), quantile(values, 0.0)].map(|value| fixed(value, 2));
        table.push(row![name, optimal(values), mean, least]);
    }
    let (paper_mean, paper_least) = (paper.mean_efficiency_percent, paper.least_efficiency_percent);
    table.push(row!["Paper, both", paper.optimal, paper_mean, paper_least]);
    let mut report = Report::new(format!(
        "All {COUNT} instances, of type 1 and capacity ratio 4; {proved} optima are proved. \
         Efficiency is 100% less the error. {}",
        allowance(design).describe()
    ));
    report.table(table);

    // Ours are other draws, so a shortfall refutes a figure only beyond sampling error, and never
    // against a mere bound.
    let verdict = |found: f64, high: f64, claimed: f64| {
        (found >= claimed || (high < claimed && proved == COUNT)).then_some(found >= claimed)
    };
    let found = format!("on {same} of {COUNT}");
    report.claim("Both methods give the same cost", found, same >= paper.same);
    let count = optimal(&efficiencies[1]);
    let (low, high) = share_interval(count, COUNT);
    let [low, high] = [low, high].map(|share| share * COUNT as f64);
    report.claim(
        format!("{} of {COUNT} are optimal", paper.optimal),
        format!("{count} for Method 2; 95% interval {low:.1} to {high:.1}"),
        verdict(count as f64, high, paper.optimal as f64),
    );
    let (average, (low, high)) = (mean(&efficiencies[1]), mean_interval(&efficiencies[1]));
    report.claim(
        format!("Mean efficiency is {paper_mean}%"),
        format!("{average:.2}% for Method 2; 95% interval {low:.2}% to {high:.2}%"),
        verdict(average, high, paper_mean),
    );
    let least = quantile(&efficiencies.concat(), 0.0);
    let claim = format!("No efficiency is below {paper_least}%");
    report.claim(claim, format!("the least is {least:.2}%"), verdict(least, least, paper_least));
    Ok(report)
}
