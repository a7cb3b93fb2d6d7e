//! Tables 1, 2, 4 and 5: the six types of random problem.

use anyhow::Result;
use serde::Deserialize;

use super::grid::{DESCRIPTION, TYPES};
use super::trial::{Estimate, Trial, fractional};
use crate::reproduce::statistics::{mean, mean_interval, median, standard_deviation};
use crate::reproduce::{Design, Records, Report, Table, fixed, percent, published, row};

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

    fn random(&self) -> &[Trial] {
        &self.0[TYPES.len() - 1]
    }

    /// Each type's name and trials, beside its published row.
    fn beside<Row>(&self, rows: Vec<Row>) -> impl Iterator<Item = (&str, &[Trial], Row)> {
        let ours = TYPES.into_iter().zip(&self.0);
        ours.zip(rows).map(|((name, trials), row)| (name, trials.as_slice(), row))
    }

    fn integrality(&self, text: &str) -> Result<Table> {
        let mut table = Table::new(["Type", "Problems", "Integral %", "Interval", "Paper"]);
        for (name, trials, theirs) in self.beside(published::<Quality>(text)?) {
            let ours = Estimate::integral(trials);
            let paper = fixed(theirs.integral, 1);
            table.push(row![name, trials.len(), percent(ours.value, 1), ours.interval(1), paper]);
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
            let fit = Estimate::mean(&fractional(trials, Trial::fit_gap));
            let gaps = fractional(trials, Trial::search_gap);
            table.push(row![
                name,
                gaps.len(),
                percent(fit.value, 3),
                fit.interval(3),
                fixed(theirs.fit_gap, 3),
                percent(mean(&gaps), 3),
                Estimate::mean(&gaps).interval(3),
                fixed(theirs.search_gap, 3),
                percent(standard_deviation(&gaps), 3),
                fixed(theirs.deviation, 3),
            ]);
        }
        Ok(table)
    }

    fn claim_integrality(&self, report: &mut Report) {
        let geometric = Estimate::integral(&self.geometric());
        let claim = "About 60% of geometric LPs are integral (read as 50% to 70%)";
        report.claim(claim, geometric.describe(1), geometric.lies_within(0.5, 0.7));
    }

    fn claim_gaps(&self, report: &mut Report) {
        let geometric = Estimate::search_gap(&self.geometric());
        let claim = "Geometric gaps average about 0.1% (read as at most 0.2%)";
        report.claim(claim, geometric.describe(3), geometric.lies_within(0.0, 0.002));
        let random = Estimate::search_gap(self.random());
        let claim = "RAND gaps average about 4% (read as 2% to 6%)";
        report.claim(claim, random.describe(2), random.lies_within(0.02, 0.06));
        let gains = fractional(&self.0.concat(), |trial| 1.0 - trial.search / trial.fit);
        let improved = gains.iter().filter(|&&gain| gain > 1e-9).count();
        let found = format!("it improves {improved} of {} fits", gains.len());
        report.claim("A fit is not always a local optimum", found, improved > 0);
    }
}

const SIZES: &str = "100 sites and 100, 500 or 2,500 clients";

pub(super) fn table1(_: &Design, records: &Records) -> Result<Report> {
    let sample = Sample::new(records)?;
    let mut report = sample.report(SIZES);
    report.table(sample.integrality(TABLE1)?);
    sample.claim_integrality(&mut report);
    Ok(report)
}

pub(super) fn table2(_: &Design, records: &Records) -> Result<Report> {
    let sample = Sample::new(records)?;
    let mut report = sample.report(SIZES);
    report.note("Gaps are to the LP, over the problems whose LP is fractional.");
    report.table(sample.gaps(TABLE2)?);
    report.table(sample.integrality(TABLE2)?);
    sample.claim_integrality(&mut report);
    sample.claim_gaps(&mut report);
    Ok(report)
}

pub(super) fn table4(_: &Design, records: &Records) -> Result<Report> {
    let sample = Sample::new(records)?;
    let mut report = sample.report("200 sites and 200 or 1,000 clients");
    report.table(sample.gaps(TABLE4)?);
    report.table(sample.integrality(TABLE4)?);
    let geometric = Estimate::integral(&sample.geometric());
    let claim = "About 53% of geometric LPs are integral (read as 43% to 63%)";
    report.claim(claim, geometric.describe(1), geometric.lies_within(0.43, 0.63));
    sample.claim_gaps(&mut report);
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
    let [geometric, random] = [&sample.geometric()[..], sample.random()].map(seconds);
    let ratio = median(&random) / median(&geometric);
    let claim = "RAND's LPs take far longer (read as ten times the median)";
    report.claim(claim, format!("{ratio:.1} times, by another LP method"), ratio >= 10.0);
    Ok(report)
}
