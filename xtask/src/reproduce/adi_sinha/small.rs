//! The study of 30 small instances against their optima.

use anyhow::{Context, Result};
use fl_core::OPTIMAL_GAP;
use serde::Deserialize;

use super::{Family, allowance, claims};
use crate::reproduce::statistics::{mean, quantile};
use crate::reproduce::{Design, Estimate, Job, Records, Report, Table, fixed, published, row};

const FAMILY: Family = Family { kind: 1, sites: 15, clients: 100, capacity_ratio: 4 };
const COUNT: usize = 30;

#[derive(Deserialize)]
struct Published {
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
        "{} instances of type 1 and capacity ratio 4, where the paper has {COUNT}; {proved} optima are \
         proved. Efficiency is 100% less the error. {}",
        results.len(),
        allowance(design).describe()
    ));
    report.table(table);

    let within = |error| {
        Estimate::share(
            results.iter().map(|(trial, engine)| engine.is_within(trial.costs[1], error)),
        )
    };
    let are_equal = results.iter().map(|(trial, _)| trial.ratio() == 1.0);
    report.judge(&claims::SAME, Estimate::share(are_equal));
    report.judge(&claims::OPTIMAL, within(OPTIMAL_GAP));
    // An error from a mere bound may be overstated, so the high end is that of the engine's plans.
    let by_plans = results.iter().map(|(trial, engine)| 2.0 - trial.costs[1] / engine.cost);
    let by_bounds = Estimate::mean(efficiencies[1].iter().map(|percent| percent / 100.0));
    let high = Estimate::mean(by_plans).high;
    report.judge(&claims::MEAN_EFFICIENCY, Estimate { high, ..by_bounds });
    report.judge(&claims::LEAST_EFFICIENCY, within(1.0 - paper_least / 100.0));
    Ok(report)
}
