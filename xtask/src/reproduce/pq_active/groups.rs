//! Trials sorted along one axis, and the plots and tables that show them.

use std::collections::BTreeMap;

use anyhow::Result;
use fl_report::{Axis, Plot, Series};

use super::grid::{DESCRIPTION, Variant};
use super::trial::{Trial, integrality, interval};
use crate::reproduce::statistics::quantile;
use crate::reproduce::{Estimate, Records, Report, Table, fixed, percent, row};

/// Trials sorted into groups along one axis.
pub(super) struct Groups {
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
    pub(super) fn both_ways(trials: &[Trial]) -> [Self; 2] {
        let band = |trial: &Trial| 10 * (10 * trial.p * trial.q / trial.clients).min(9) + 5;
        [Self::by("p", trials, |trial| trial.p), Self::by("Coverage %", trials, band)]
    }

    pub(super) fn named(
        name: &'static str,
        records: &Records,
        variants: Vec<Variant>,
    ) -> Result<Self> {
        let mut members = Vec::new();
        for (position, Variant { group, label, .. }) in variants.into_iter().enumerate() {
            members.push((position as f64, label, records.starting_with(&format!("{group}/"))?));
        }
        let axis = Axis::categories(name, members.iter().map(|(_, label, _)| label));
        Ok(Self { name, axis, members })
    }

    pub(super) fn pooled(&self, labels: &[&str]) -> Vec<Trial> {
        let chosen = self.members.iter().filter(|(_, label, _)| labels.contains(&label.as_str()));
        chosen.flat_map(|(.., trials)| trials.clone()).collect()
    }

    pub(super) fn each(&self, figure: fn(&[Trial]) -> Estimate) -> Vec<Estimate> {
        self.members.iter().map(|(.., trials)| figure(trials)).collect()
    }

    fn plot(&self, title: &str, y: Axis) -> Plot {
        Plot::new(title).with_x(self.axis.clone()).with_y(y)
    }

    pub(super) fn show_integrality(&self, report: &mut Report, title: &str) {
        let mut table = Table::new([self.name, "Problems", "Integral %", "Interval"]);
        let (mut points, mut bars) = (Vec::new(), Vec::new());
        for (position, label, trials) in &self.members {
            let share = integrality(trials);
            table.push(row![label, trials.len(), percent(share.value, 1), interval(share, 1)]);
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
    pub(super) fn show_gaps(
        &self,
        report: &mut Report,
        title: &str,
        gap: fn(&Trial) -> Option<f64>,
    ) {
        let mut table = Table::new([self.name, "Problems", "Mean %", "Interval", "Largest %"]);
        for (_, label, trials) in &self.members {
            let gaps: Vec<f64> = trials.iter().filter_map(gap).collect();
            let (count, largest) = (gaps.len(), percent(quantile(&gaps, 1.0), 3));
            let mean = Estimate::mean(gaps);
            table.push(row![label, count, percent(mean.value, 3), interval(mean, 3), largest]);
        }
        // A logarithmic axis has no room for zero.
        let shown = |trial: &Trial| Some((100.0 * gap(trial)?).max(1e-4));
        let plot = self.scatter(title, "Gap %", shown);
        let plot = plot
            .with_subtitle("100 × 500, fractional LPs only; gaps below 0.0001% are drawn at it");
        report.figure(format!("{title}, by {}", self.name), plot.to_svg());
        report.table(table);
    }

    /// Shows a positive figure, such as a time.
    pub(super) fn show(
        &self,
        report: &mut Report,
        title: &str,
        unit: &str,
        figure: fn(&Trial) -> f64,
    ) {
        let mut table =
            Table::new(row![self.name, "Problems", format!("{unit}: median"), "Largest"]);
        for (_, label, trials) in &self.members {
            let values: Vec<f64> = trials.iter().map(figure).collect();
            let cell = |value: f64| fixed(value, if value < 10.0 { 4 } else { 0 });
            let [median, largest] = [0.5, 1.0].map(|at| cell(quantile(&values, at)));
            table.push(row![label, values.len(), median, largest]);
        }
        let plot = self.scatter(title, unit, |trial| Some(figure(trial)));
        report.figure(format!("{title}, by {}", self.name), plot.to_svg());
        report.table(table);
    }

    /// The paper's box plot, on a logarithmic axis.
    fn scatter(&self, title: &str, unit: &str, figure: impl Fn(&Trial) -> Option<f64>) -> Plot {
        let (mut points, mut medians, mut quartiles) = (Vec::new(), Vec::new(), Vec::new());
        for &(position, _, ref trials) in &self.members {
            let values: Vec<f64> = trials.iter().filter_map(&figure).collect();
            if !values.is_empty() {
                points.extend(values.iter().map(|&value| (position, value)));
                medians.push((position, quantile(&values, 0.5)));
                quartiles.push((quantile(&values, 0.25), quantile(&values, 0.75)));
            }
        }
        self.plot(title, Axis::log(unit))
            .with_series(Series::scatter("One problem", points).dashed())
            .with_series(
                Series::scatter("Median and quartiles", medians).with_error_bars(quartiles),
            )
    }
}

pub(super) fn sample_report(count: usize, what: &str) -> Report {
    Report::new(format!("{count} {what}, with 100 sites and 500 clients. {DESCRIPTION}"))
}
