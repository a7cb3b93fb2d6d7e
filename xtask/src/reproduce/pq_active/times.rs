//! Figures 11 to 14: where the time goes.

use anyhow::Result;
use fl_report::{Axis, Plot, Series};

use super::claims;
use super::grid::{self, DESCRIPTION};
use super::groups::{Groups, sample_report};
use super::trial::{Trial, select, split};
use crate::reproduce::statistics::quantile;
use crate::reproduce::{Design, Estimate, Job, Records, Report};

const SECONDS: &str = "Processor seconds";

fn lp_seconds(trial: &Trial) -> f64 {
    trial.seconds[0]
}

/// How many times larger a figure typically is for the first set of trials than for the second.
pub(super) fn ratio(sets: [Vec<Trial>; 2], figure: fn(&Trial) -> f64) -> Estimate {
    let [first, second] = sets.map(|trials| Estimate::geometric_mean(trials.iter().map(figure)));
    first.over(second)
}

fn show(report: &mut Report, trials: &[Trial], title: &str, unit: &str, figure: fn(&Trial) -> f64) {
    Groups::both_ways(trials).iter().for_each(|groups| groups.show(report, title, unit, figure));
}

pub(super) fn figure11(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = sample_report(trials.len(), "STD problems");
    show(&mut report, &trials, "The LP's time", SECONDS, lp_seconds);
    report.judge(&claims::LP_BY_P, ratio(split(&trials, |trial| trial.p <= 20), lp_seconds));
    report
        .judge(&claims::LP_BY_COVERAGE, ratio(split(&trials, |t| t.coverage() >= 0.5), lp_seconds));
    Ok(report)
}

pub(super) fn by_size(design: &Design) -> Result<Vec<Job>> {
    Ok(grid::standard_with(design, [100, 2500]))
}

pub(super) fn figure12(_: &Design, records: &Records) -> Result<Report> {
    let sizes = split(&records.all()?, |trial| trial.clients == 2500);
    let mut report = Report::new(format!(
        "{} STD problems a size, with 100 sites. {DESCRIPTION}",
        sizes[0].len()
    ));
    for trials in sizes.iter().rev() {
        let title = format!("The LP's time for {} clients", trials[0].clients);
        Groups::both_ways(trials)[0].show(&mut report, &title, SECONDS, lp_seconds);
    }
    report.judge(&claims::LP_BY_CLIENTS, ratio(sizes, lp_seconds));
    Ok(report)
}

pub(super) fn figure13(_: &Design, records: &Records) -> Result<Report> {
    let trials = select(&records.all()?, |trial| !trial.is_integral);
    let mut report = sample_report(trials.len(), "STD problems whose LP is fractional");
    report.note("The paper solves every swap that it tries, so their number stands for its time.");
    let swaps: fn(&Trial) -> f64 = |trial| trial.swaps as f64;
    show(&mut report, &trials, "Swaps tried", "Swaps", swaps);
    report.judge(&claims::SEARCH_BY_P, ratio(split(&trials, |t| (35..=65).contains(&t.p)), swaps));
    let neighbourhoods =
        |trial: &Trial| trial.swaps as f64 / (trial.p * (grid::MIDDLE.0 - trial.p)) as f64;
    let mean = |trials: Vec<Trial>| Estimate::mean(trials.iter().map(neighbourhoods));
    let [high, low] = split(&trials, |trial| trial.coverage() >= 0.8).map(mean);
    report.judge(&claims::SEARCH_BY_COVERAGE, high.over(low));
    Ok(report)
}

pub(super) fn by_stage(design: &Design) -> Result<Vec<Job>> {
    Ok(grid::standard_with(design, [500, 2500]))
}

pub(super) fn figure14(_: &Design, records: &Records) -> Result<Report> {
    let trials = select(&records.all()?, |trial| !trial.is_integral);
    let title = "The time of each stage";
    let mut plot = Plot::new(title)
        .with_subtitle("Median, least and greatest")
        .with_x(Axis::categories("Stage", ["LP", "Fit", "Search"]))
        .with_y(Axis::log(SECONDS));
    for (clients, shift) in [(500, -0.1), (2500, 0.1)] {
        let of_size = select(&trials, |trial| trial.clients == clients);
        let times =
            [0, 1, 2].map(|stage| of_size.iter().map(|t| t.seconds[stage]).collect::<Vec<_>>());
        let medians =
            (0..).zip(&times).map(|(x, times)| (f64::from(x) + shift, quantile(times, 0.5)));
        let ranges = times.iter().map(|times| (quantile(times, 0.0), quantile(times, 1.0)));
        plot = plot.with_series(
            Series::scatter(format!("{clients} clients"), medians).with_error_bars(ranges),
        );
    }
    let mut report = Report::new(format!(
        "{} STD problems of 100 sites whose LP is fractional. {DESCRIPTION}",
        trials.len()
    ));
    report.figure(title, plot.to_svg());
    let ratios = trials.iter().map(|trial| trial.seconds[2] / trial.seconds[0]);
    report.judge(&claims::SEARCH_DOMINATES, Estimate::geometric_mean(ratios));
    Ok(report)
}
