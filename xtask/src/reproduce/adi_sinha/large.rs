//! Tables 1 and 2: nine families of 100 × 250 instances.

use anyhow::Result;
use fl_report::{Axis, Plot, Series};
use serde::Deserialize;

use super::{Family, Trial, allowance, claims};
use crate::reproduce::statistics::{mean, paired_t_test, quantile};
use crate::reproduce::yardstick::Yardstick;
use crate::reproduce::{
    Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

/// A row of the paper's Table 2, which also says what to draw.
#[derive(Deserialize)]
pub(super) struct Published {
    pub(super) kind: usize,
    capacity_ratio: u32,
    pub(super) method_1_better: usize,
    pub(super) method_2_better: usize,
    cost_ratio_percent: f64,
}

impl Published {
    pub(super) fn rows() -> Result<Vec<Self>> {
        published(include_str!("../../../../data/published/adi-sinha/table2.csv"))
    }

    pub(super) fn family(&self) -> Family {
        Family { kind: self.kind, sites: 100, clients: 250, capacity_ratio: self.capacity_ratio }
    }
}

pub(super) const COUNT: usize = 15;

pub(super) fn sample(design: &Design) -> String {
    let count = design.draws(COUNT, COUNT);
    format!("{count} instances a row, of 100 sites and 250 clients; the paper has {COUNT}.")
}

pub(super) fn design_jobs(design: &Design) -> Result<Vec<Job>> {
    let rows = Published::rows()?;
    let instances = rows.iter().flat_map(|row| row.family().instances(design, COUNT));
    let jobs = instances.map(|(name, draw)| {
        Job::new(format!("design/{name}"), move || {
            let problem = draw()?;
            let sites = || 0..problem.site_count();
            let capacity: f64 = sites().map(|site| problem.capacity(site)).sum();
            let fixed_costs: Vec<f64> = sites().map(|site| problem.fixed_cost(site)).collect();
            Ok((capacity / problem.total_demand(), mean(&fixed_costs)))
        })
    });
    Ok(jobs.collect())
}

pub(super) fn table1(design: &Design, records: &Records) -> Result<Report> {
    let mut table =
        Table::new(["Type", "Fixed cost", "Paper: CR", "CR drawn", "Mean fixed cost", "Instances"]);
    for paper in Published::rows()? {
        let drawn =
            records.starting_with::<(f64, f64)>(&format!("design/{}", paper.family().name()))?;
        let (ratios, costs): (Vec<f64>, Vec<f64>) = drawn.into_iter().unzip();
        let rule = ["0.5·S·u", "5 + √(S·u)", "25"][paper.kind - 1];
        let (ratio, cost) = (fixed(mean(&ratios), 3), fixed(mean(&costs), 1));
        table.push(row![paper.kind, rule, paper.capacity_ratio, ratio, cost, ratios.len()]);
    }
    let mut report = Report::new(sample(design) + " CR is total capacity over total demand.");
    report.table(table);
    Ok(report)
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    Ok(Published::rows()?.iter().flat_map(|row| row.family().jobs(design, COUNT)).collect())
}

/// Ours beside the paper's.
struct Row {
    paper: Published,
    results: Vec<(Trial, Yardstick)>,
}

impl Row {
    fn each(&self, figure: impl Fn(&Trial, &Yardstick) -> f64) -> Vec<f64> {
        self.results.iter().map(|(trial, engine)| figure(trial, engine)).collect()
    }

    /// How often each method is the better.
    fn wins(&self) -> [usize; 2] {
        let ratios = self.results.iter().map(|(trial, _)| trial.ratio());
        [ratios.clone().filter(|&r| r < 1.0).count(), ratios.filter(|&r| r > 1.0).count()]
    }

    fn p_value(&self) -> f64 {
        let first = self.each(|trial, _| trial.costs[1] * trial.ratio());
        paired_t_test(&first, &self.each(|trial, _| trial.costs[1]))
    }

    /// The mean errors of Method 1, Method 2 and the default engine.
    fn errors(&self) -> [f64; 3] {
        [0, 1, 2].map(|at| {
            mean(
                &self.each(|trial, engine| {
                    engine.error(*trial.costs.get(at).unwrap_or(&engine.cost))
                }),
            )
        })
    }
}

pub(super) fn table2(design: &Design, records: &Records) -> Result<Report> {
    let row = |paper: Published| Ok(Row { results: paper.family().results(records)?, paper });
    let rows: Vec<Row> = Published::rows()?.into_iter().map(row).collect::<Result<_>>()?;
    let mut report = Report::new(
        sample(design)
            + " The ratio is the mean of Method 1's cost over Method 2's, and p is that of a paired \
               t-test of equal costs, where any differ.",
    );
    report.table(comparison(&rows));
    report.note(allowance(design).describe());
    report.table(against_the_optimum(&rows));
    report.figure("Mean error of each method", error_plot(&rows));
    judge(&mut report, &rows);
    Ok(report)
}

fn comparison(rows: &[Row]) -> Table {
    let ours = ["Type", "CR", "1 better", "2 better", "Ratio %", "p"];
    let mut table = Table::new(ours.into_iter().chain([
        "Paper: 1 better",
        "Paper: 2 better",
        "Paper: ratio %",
    ]));
    for row @ Row { paper, .. } in rows {
        table.push(row![
            paper.kind,
            paper.capacity_ratio,
            row.wins()[0],
            row.wins()[1],
            percent(mean(&row.each(|trial, _| trial.ratio())), 2),
            fixed(row.p_value(), 3),
            paper.method_1_better,
            paper.method_2_better,
            fixed(paper.cost_ratio_percent, 2),
        ]);
    }
    table
}

fn against_the_optimum(rows: &[Row]) -> Table {
    let errors = ["Type", "CR", "Method 1 error %", "Method 2 error %", "Engine error %"];
    let rest = ["Engine proofs", "Slowest method s", "Engine mean s"];
    let mut table = Table::new(errors.into_iter().chain(rest));
    for row in rows {
        let [first, second, engine] = row.errors().map(|error| percent(error, 2));
        table.push(row![
            row.paper.kind,
            row.paper.capacity_ratio,
            first,
            second,
            engine,
            row.results.iter().filter(|(_, engine)| engine.is_optimal).count(),
            fixed(quantile(&row.each(|trial, _| trial.seconds[0].max(trial.seconds[1])), 1.0), 3),
            fixed(mean(&row.each(|_, engine| engine.seconds)), 2),
        ]);
    }
    table
}

fn error_plot(rows: &[Row]) -> String {
    let names = rows.iter().map(|row| format!("{} / {}", row.paper.kind, row.paper.capacity_ratio));
    let mut plot = Plot::new("Mean excess over the optimum or its bound")
        .with_x(Axis::categories("Type / capacity ratio", names))
        .with_y(Axis::linear("Error, %"));
    for (at, name) in ["Method 1", "Method 2", "Default engine"].into_iter().enumerate() {
        let bars = (0..).zip(rows).map(|(x, row)| (f64::from(x), 100.0 * row.errors()[at]));
        plot = plot.with_series(Series::bars(name, bars));
    }
    plot.to_svg()
}

fn judge(report: &mut Report, rows: &[Row]) {
    let ratios = |kind| {
        let rows = rows.iter().filter(move |row| row.paper.kind == kind);
        rows.flat_map(|row| row.each(|trial, _| trial.ratio()))
    };
    report.judge(&claims::TYPE_1, Estimate::share(ratios(1).map(|ratio| ratio == 1.0)));
    report.judge(&claims::TYPE_2, Estimate::share(ratios(2).map(|ratio| ratio != 1.0)));
    report.judge(&claims::TYPE_3, Estimate::share(ratios(3).map(|ratio| ratio != 1.0)));
    let unequal = |kind| ratios(kind).filter(|&ratio| ratio != 1.0);
    report.judge(&claims::NEITHER_WINS, Estimate::mean(ratios(3).map(|ratio| ratio - 1.0)));
    let are_near = (1..=3).flat_map(unequal).map(|ratio| ratio.max(1.0 / ratio) <= 1.1);
    report.judge(&claims::NEAR_COSTS, Estimate::share(are_near));
    let times =
        rows.iter().flat_map(|row| row.each(|trial, _| trial.seconds[0] / trial.seconds[1]));
    report.judge(&claims::NEAR_TIMES, Estimate::geometric_mean(times));
}
