//! Figures 3 to 7 and 9: how integrality and gaps depend on p, the coverage and the costs.

use std::collections::BTreeMap;

use anyhow::Result;
use fl_report::{Axis, Plot, Series};
use pq_active::Family;

use super::grid::{self, DESCRIPTION};
use super::trial::{Estimate, Trial, fractional, select};
use crate::reproduce::statistics::quantile;
use crate::reproduce::{Design, Records, Report, Table, percent, row};

/// Trials sorted into groups along one axis.
struct Groups {
    name: &'static str,
    axis: Axis,
    /// Each group's position, label and trials.
    members: Vec<(f64, String, Vec<Trial>)>,
}

impl Groups {
    fn by(name: &'static str, trials: &[Trial], key: fn(&Trial) -> usize) -> Self {
        let mut groups = BTreeMap::<usize, Vec<Trial>>::new();
        trials.iter().for_each(|trial| groups.entry(key(trial)).or_default().push(trial.clone()));
        let members = groups.into_iter().map(|(at, trials)| (at as f64, at.to_string(), trials));
        Self { name, axis: Axis::linear(name).including(0.0), members: members.collect() }
    }

    /// By p, and by the coverage in bands of 10%.
    fn both_ways(trials: &[Trial]) -> [Self; 2] {
        let band = |trial: &Trial| 10 * (10 * trial.p * trial.q / trial.clients).min(9) + 5;
        [Self::by("p", trials, |trial| trial.p), Self::by("Coverage %", trials, band)]
    }

    fn named(
        name: &'static str,
        records: &Records,
        groups: Vec<(String, String, Family)>,
    ) -> Result<Self> {
        let mut members = Vec::new();
        for (position, (key, label, _)) in groups.into_iter().enumerate() {
            members.push((position as f64, label, records.starting_with(&format!("{key}/"))?));
        }
        let axis = Axis::categories(name, members.iter().map(|(_, label, _)| label));
        Ok(Self { name, axis, members })
    }

    fn pooled(&self, labels: &[&str]) -> Vec<Trial> {
        let chosen = self.members.iter().filter(|(_, label, _)| labels.contains(&label.as_str()));
        chosen.flat_map(|(.., trials)| trials.clone()).collect()
    }

    fn plot(&self, title: &str, y: Axis) -> Plot {
        Plot::new(title).with_x(self.axis.clone()).with_y(y)
    }

    fn show_integrality(&self, report: &mut Report, title: &str) {
        let mut table = Table::new([self.name, "Problems", "Integral %", "Interval"]);
        let (mut points, mut bars) = (Vec::new(), Vec::new());
        for (position, label, trials) in &self.members {
            let share = Estimate::integral(trials);
            table.push(row![label, trials.len(), percent(share.value, 1), share.interval(1)]);
            points.push((*position, 100.0 * share.value));
            bars.push((100.0 * share.low, 100.0 * share.high));
        }
        let y = Axis::linear("Integral LPs %").including(0.0).including(100.0);
        let plot = self.plot(title, y).with_subtitle("100 × 500, with 95% intervals");
        let plot = plot.with_series(Series::scatter("Integral", points).with_error_bars(bars));
        report.figure(format!("{title}, by {}", self.name), plot.to_svg());
        report.table(table);
    }

    /// `gap` is `None` for a trial that has none to show.
    fn show_gaps(&self, report: &mut Report, title: &str, gap: fn(&Trial) -> Option<f64>) {
        let mut table = Table::new([self.name, "Problems", "Mean %", "Interval", "Largest %"]);
        let (mut points, mut medians, mut quartiles) = (Vec::new(), Vec::new(), Vec::new());
        for (position, label, trials) in &self.members {
            let gaps: Vec<f64> = trials.iter().filter_map(gap).collect();
            let (mean, largest) = (Estimate::mean(&gaps), percent(quantile(&gaps, 1.0), 3));
            table.push(row![label, gaps.len(), percent(mean.value, 3), mean.interval(3), largest]);
            // A logarithmic axis has no room for zero.
            let shown = |gap: f64| (100.0 * gap).max(1e-4);
            if !gaps.is_empty() {
                points.extend(gaps.iter().map(|&gap| (*position, shown(gap))));
                medians.push((*position, shown(quantile(&gaps, 0.5))));
                quartiles.push((shown(quantile(&gaps, 0.25)), shown(quantile(&gaps, 0.75))));
            }
        }
        let plot = self
            .plot(title, Axis::log("Gap %"))
            .with_subtitle("100 × 500, fractional LPs only; gaps below 0.0001% are drawn at it")
            .with_series(Series::scatter("One problem", points).dashed())
            .with_series(
                Series::scatter("Median and quartiles", medians).with_error_bars(quartiles),
            );
        report.figure(format!("{title}, by {}", self.name), plot.to_svg());
        report.table(table);
    }
}

fn sample_report(count: usize, what: &str) -> Report {
    Report::new(format!("{count} {what}, with 100 sites and 500 clients. {DESCRIPTION}"))
}

/// Judges a claim that a figure is larger for the first set of trials than for the second.
fn compare(
    report: &mut Report,
    claim: &str,
    sets: [Vec<Trial>; 2],
    estimate: impl Fn(&[Trial]) -> Estimate,
) {
    let [first, second] = sets.map(|trials| estimate(&trials));
    let digits = if first.value.max(second.value) < 0.1 { 3 } else { 1 };
    let found = format!("{} against {}", first.describe(digits), second.describe(digits));
    report.claim(claim, found, first.exceeds(second));
}

fn low_and_high_p(trials: &[Trial]) -> [Vec<Trial>; 2] {
    [select(trials, |trial| trial.p <= 20), select(trials, |trial| trial.p > 20)]
}

fn low_and_high_coverage(trials: &[Trial]) -> [Vec<Trial>; 2] {
    [select(trials, |t| t.coverage() < 0.5), select(trials, |t| t.coverage() >= 0.5)]
}

fn search_gap(trial: &Trial) -> Option<f64> {
    (!trial.is_integral).then(|| trial.search_gap())
}

fn exact_gap(trial: &Trial) -> Option<f64> {
    trial.lp_to_exact().map(f64::abs)
}

pub(super) fn figure3(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = sample_report(trials.len(), "STD problems");
    for groups in Groups::both_ways(&trials) {
        groups.show_integrality(&mut report, "Integral LPs of STD");
    }
    let claim = "More LPs are integral below 50% coverage than above";
    compare(&mut report, claim, low_and_high_coverage(&trials), Estimate::integral);
    let claim = "More LPs are integral for p up to 20 than above";
    compare(&mut report, claim, low_and_high_p(&trials), Estimate::integral);
    Ok(report)
}

pub(super) fn figure4(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = sample_report(trials.len(), "RAND problems");
    for groups in Groups::both_ways(&trials) {
        groups.show_integrality(&mut report, "Integral LPs of RAND");
    }
    let [_, large] = low_and_high_p(&trials).map(|trials| Estimate::integral(&trials));
    let claim = "For p above 20 almost all LPs are integral (read as 90% or more)";
    report.claim(claim, large.describe(1), large.lies_within(0.9, f64::INFINITY));
    let [low, high] = low_and_high_coverage(&trials).map(|trials| Estimate::integral(&trials));
    let found = format!("{} below 50%, {} above", low.describe(1), high.describe(1));
    let claim = "Coverage matters little (read as overlapping intervals)";
    report.claim(claim, found, low.exceeds(high).is_none());
    Ok(report)
}

/// Figures 5 and 6 show the same relations, for different gaps.
fn gap_relations(trials: &[Trial], title: &str, gap: fn(&Trial) -> Option<f64>) -> Report {
    let mut report = sample_report(trials.len(), "STD problems");
    Groups::both_ways(trials).iter().for_each(|groups| groups.show_gaps(&mut report, title, gap));
    let mean =
        |trials: &[Trial]| Estimate::mean(&trials.iter().filter_map(gap).collect::<Vec<_>>());
    compare(&mut report, "Gaps are larger for p up to 20 than above", low_and_high_p(trials), mean);
    let by_coverage = [true, false].map(|high| select(trials, |t| (t.coverage() >= 0.8) == high));
    compare(&mut report, "Gaps are larger from 80% coverage up than below", by_coverage, mean);
    report
}

pub(super) fn figure5(_: &Design, records: &Records) -> Result<Report> {
    let trials: Vec<Trial> = records.all()?;
    let mut report = gap_relations(&trials, "Gap between the LP and the optimum", exact_gap);
    let gaps: Vec<f64> = trials.iter().filter_map(exact_gap).collect();
    let (proved, count) = (gaps.len(), fractional(&trials, Trial::search_gap).len());
    report.note(format!("The default engine proved {proved} of the {count} optima needed."));
    let mean = Estimate::mean(&gaps);
    let claim = "The mean gap is about 0.05% (read as at most 0.1%)";
    report.claim(claim, mean.describe(3), mean.lies_within(0.0, 0.001));
    Ok(report)
}

pub(super) fn figure6(_: &Design, records: &Records) -> Result<Report> {
    Ok(gap_relations(&records.all()?, "Gap between the search and the LP", search_gap))
}

fn by_variant(groups: &Groups, what: &str) -> Report {
    let mut report = sample_report(groups.members[0].2.len(), &format!("problems for each {what}"));
    groups.show_integrality(&mut report, "Integral LPs");
    groups.show_gaps(&mut report, "Gap between the search and the LP", search_gap);
    report
}

pub(super) fn figure7(_: &Design, records: &Records) -> Result<Report> {
    let groups = Groups::named("Cluster type", records, grid::cluster_groups())?;
    let mut report = by_variant(&groups, "cluster type");
    let standard = || groups.pooled(&["STD"]);
    let claim = "Types 3, 4, 5 and 13 have larger gaps than STD";
    let hard = groups.pooled(&["3", "4", "5", "13"]);
    compare(&mut report, claim, [hard, standard()], Estimate::search_gap);
    let claim = "STD has more integral LPs than types 6 and 14";
    compare(&mut report, claim, [standard(), groups.pooled(&["6", "14"])], Estimate::integral);
    Ok(report)
}

pub(super) fn figure9(_: &Design, records: &Records) -> Result<Report> {
    let groups = Groups::named("K", records, grid::ratio_groups())?;
    let mut report = by_variant(&groups, "cost ratio K");
    let (small, large) = (groups.pooled(&["0.001", "0.01", "0.1"]), groups.pooled(&["10", "100"]));
    let claim = "More LPs are integral for K above 1 than below";
    compare(&mut report, claim, [large.clone(), small.clone()], Estimate::integral);
    compare(
        &mut report,
        "Gaps are larger for K below 1 than above",
        [small, large],
        Estimate::search_gap,
    );
    Ok(report)
}
