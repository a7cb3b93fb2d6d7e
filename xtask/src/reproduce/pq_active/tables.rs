//! Tables 1, 2, 4 and 5: the six types of random problem.

use anyhow::Result;
use serde::Deserialize;

use super::grid::{DESCRIPTION, TYPES};
use super::trial::{Trial, fractional, integrality, interval, mean_gap, select};
use super::{claims, times};
use crate::reproduce::statistics::{mean, mean_interval, median, standard_deviation};
use crate::reproduce::{Design, Estimate, Records, Report, Table, fixed, percent, published, row};

const TABLE1: &str = include_str!("../../../../data/published/pq-active/table1.csv");
const TABLE2: &str = include_str!("../../../../data/published/pq-active/table2.csv");
const TABLE4: &str = include_str!("../../../../data/published/pq-active/table4.csv");
const TABLE5: &str = include_str!("../../../../data/published/pq-active/table5.csv");

/// A published row, in per cent.
#[derive(Deserialize)]
struct Quality {
    integral: f64,
    fit_gap: Option<f64>,
    search_gap: Option<f64>,
    deviation: Option<f64>,
}

#[derive(Deserialize)]
struct Times {
    mean: f64,
    median: f64,
}

/// The trials of each of [`TYPES`].
struct Sample(Vec<Vec<Trial>>);

impl Sample {
    fn new(records: &Records) -> Result<Self> {
        let of_type = |name: &&str| records.starting_with(&format!("{name}/"));
        TYPES.iter().map(of_type).collect::<Result<_>>().map(Self)
    }

    fn report(&self, sizes: &str) -> Report {
        Report::new(format!("{} problems a type, with {sizes}. {DESCRIPTION}", self.0[0].len()))
    }

    fn geometric(&self) -> Vec<Trial> {
        self.0[..TYPES.len() - 1].concat()
    }

    fn of(&self, name: &str) -> &[Trial] {
        &self.0[TYPES.iter().position(|&other| other == name).expect("it is one of the types")]
    }

    /// Each type's name and trials, beside its published row.
    fn beside<Row>(&self, rows: Vec<Row>) -> impl Iterator<Item = (&str, &[Trial], Row)> {
        let ours = TYPES.into_iter().zip(&self.0);
        ours.zip(rows).map(|((name, trials), row)| (name, trials.as_slice(), row))
    }

    fn integrality(&self, text: &str) -> Result<Table> {
        let mut table = Table::new(["Type", "Problems", "Integral %", "Interval", "Paper"]);
        for (name, trials, theirs) in self.beside(published::<Quality>(text)?) {
            let ours = integrality(trials);
            let paper = fixed(theirs.integral, 1);
            table.push(row![name, trials.len(), percent(ours.value, 1), interval(ours, 1), paper]);
        }
        Ok(table)
    }

    fn gaps(&self, text: &str) -> Result<Table> {
        let mut table = Table::new([
            "Type",
            "Fractional",
            "Fit gap %",
            "Fit interval",
            "Paper fit",
            "Search gap %",
            "Search interval",
            "Paper search",
            "Deviation %",
            "Paper deviation",
        ]);
        for (name, trials, theirs) in self.beside(published::<Quality>(text)?) {
            let fit = Estimate::mean(fractional(trials, Trial::fit_gap));
            let gaps = fractional(trials, Trial::search_gap);
            table.push(row![
                name,
                gaps.len(),
                percent(fit.value, 3),
                interval(fit, 3),
                fixed(theirs.fit_gap, 3),
                percent(mean(&gaps), 3),
                interval(mean_gap(trials), 3),
                fixed(theirs.search_gap, 3),
                percent(standard_deviation(&gaps), 3),
                fixed(theirs.deviation, 3),
            ]);
        }
        Ok(table)
    }
}

const SIZES: &str = "100 sites and 100, 500 or 2,500 clients";

pub(super) fn table1(_: &Design, records: &Records) -> Result<Report> {
    let sample = Sample::new(records)?;
    let mut report = sample.report(SIZES);
    report.table(sample.integrality(TABLE1)?);
    let lead = |name| integrality(sample.of(name)).minus(integrality(sample.of("STD")));
    report.judge(&claims::OVER_60, integrality(&sample.geometric()));
    report.judge(&claims::INTEGRAL, integrality(&sample.geometric()));
    report.judge(&claims::WEIGHT_INTEGRAL, lead("WEIGHT"));
    report.judge(&claims::RAND_INTEGRAL, lead("RAND"));
    Ok(report)
}

pub(super) fn table2(_: &Design, records: &Records) -> Result<Report> {
    let sample = Sample::new(records)?;
    let mut report = sample.report(SIZES);
    report.note("Gaps are to the LP, over the problems whose LP is fractional.");
    report.table(sample.gaps(TABLE2)?);
    report.table(sample.integrality(TABLE2)?);
    let (gap, geometric) = (|name| mean_gap(sample.of(name)), mean_gap(&sample.geometric()));
    report.judge(&claims::GEOMETRIC_GAP, geometric);
    report.judge(&claims::RAND_GAP, gap("RAND"));
    report.judge(&claims::RAND_GAPS, gap("RAND").minus(geometric));
    report.judge(&claims::RATIO_GAPS, gap("RATIO").minus(gap("STD")));
    report.judge(&claims::WEIGHT_GAPS, gap("STD").minus(gap("WEIGHT")));
    let gains = fractional(&sample.0.concat(), |trial| 1.0 - trial.search / trial.fit);
    let improved = gains.iter().filter(|&&gain| gain > 1e-9).count();
    report.judge(
        &claims::SEARCH_IMPROVES,
        Estimate { size: gains.len(), ..Estimate::exact(improved as f64) },
    );
    Ok(report)
}

pub(super) fn table4(_: &Design, records: &Records) -> Result<Report> {
    let both = Sample::new(records)?;
    let with = |sizes: [usize; 2]| {
        Sample(both.0.iter().map(|trials| select(trials, |t| sizes.contains(&t.clients))).collect())
    };
    let (smaller, sample) = (with([100, 500]).geometric(), with([200, 1000]));
    let mut report = sample.report("200 sites and 200 or 1,000 clients");
    report.table(sample.gaps(TABLE4)?);
    report.table(sample.integrality(TABLE4)?);
    report.note("Those with 100 sites, to compare, have half the clients too.");
    report.judge(&claims::INTEGRAL_WITH_200, integrality(&sample.geometric()));
    report
        .judge(&claims::FEWER_SITES, integrality(&smaller).minus(integrality(&sample.geometric())));
    report.judge(&claims::SAME_GAPS, mean_gap(&sample.geometric()).minus(mean_gap(&smaller)));
    Ok(report)
}

pub(super) fn table5(_: &Design, records: &Records) -> Result<Report> {
    let sample = Sample::new(records)?;
    let mut report = sample.report("100 sites and 500 clients");
    report.note("Processor seconds. The paper's are CPLEX 9.0's, on the LP written out in full.");
    let seconds = |trials: &[Trial]| trials.iter().map(|t| t.seconds[0]).collect::<Vec<_>>();
    let mut table =
        Table::new(["Type", "Mean s", "Interval", "Paper mean", "Median s", "Paper median"]);
    for (name, trials, theirs) in sample.beside(published::<Times>(TABLE5)?) {
        let ours = seconds(trials);
        let (low, high) = mean_interval(&ours);
        table.push(row![
            name,
            fixed(mean(&ours), 3),
            format!("{low:.3} to {high:.3}"),
            fixed(theirs.mean, 1),
            fixed(median(&ours), 3),
            fixed(theirs.median, 1),
        ]);
    }
    report.table(table);
    let sets = [sample.of("RAND").to_vec(), sample.geometric()];
    report.judge(&claims::RAND_LP, times::ratio(sets, |trial| trial.seconds[0]));
    Ok(report)
}
