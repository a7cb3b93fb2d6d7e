//! Tables 6 and 7: problems made from OR-Library and TSPLIB files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fl_core::ndarray::Array2;
use fl_core::{Client, Problem, Site};
use fl_io::{Format, Options, read_benchmark};
use serde::Deserialize;

use super::claims;
use super::trial::{EXACT_SECONDS, Trial};
use crate::reproduce::statistics::{mean, median, quantile};
use crate::reproduce::{
    Claim, Design, Estimate, Job, Records, Report, Table, fixed, percent, published, row,
};

const TABLE6: &str = include_str!("../../../../data/published/pq-active/table6.csv");
const TABLE7: &str = include_str!("../../../../data/published/pq-active/table7.csv");
const TSPLIB_SITES: usize = 100;

/// A published row, with gaps in per cent.
#[derive(Deserialize)]
struct Theirs {
    file: String,
    p: usize,
    q: usize,
    fit_gap: f64,
    search_gap: f64,
    lp_to_exact: Option<f64>,
    search_to_exact: Option<f64>,
    lp_seconds: f64,
}

fn key(file: &str, p: usize, q: usize) -> String {
    format!("{file}/p{p}/q{q}")
}

impl Theirs {
    fn key(&self) -> String {
        key(&self.file, self.p, self.q)
    }
}

/// The 90 problems of section 7.1, each of 1,000 clients.
fn or_library_design() -> Vec<(&'static str, usize, usize)> {
    let mut problems = Vec::new();
    for file in ["capa", "capb", "capc"] {
        for p in [2, 5, 8, 15, 25, 65] {
            problems.extend([100, 500, 800, 900, 950].map(|covered| (file, p, covered / p)));
        }
    }
    problems
}

pub(super) fn or_library(design: &Design) -> Result<Vec<Job>> {
    let job = |(file, p, q): (&str, usize, usize)| {
        let path = design.data_file(&format!("orlib-cap/{file}.txt"))?;
        let options = Options::default().with_capacity(f64::INFINITY).with_unit_demand(true);
        let options = options.with_open(p).with_min_load(q as f64);
        let limit = design.time_limit_or(EXACT_SECONDS);
        Ok(Job::new(key(file, p, q), move || {
            Trial::run(read_benchmark(&path, Some(Format::Orlib), &options)?.problem(), Some(limit))
        }))
    };
    or_library_design().into_iter().map(job).collect()
}

/// The columns that Tables 6 and 7 share, around those that only Table 6 has.
fn columns(exact: &[&'static str]) -> Table {
    let gaps = ["File", "p", "q", "Fit gap %", "Paper fit", "Search gap %", "Paper search"];
    let times = ["LP s", "Paper LP s", "Fit s", "Search s"];
    Table::new(gaps.iter().chain(exact).chain(&times).copied())
}

fn cells(ours: &Trial, theirs: &Theirs, exact: Vec<String>) -> Vec<String> {
    let gaps = row![
        theirs.file,
        ours.p,
        ours.q,
        percent(ours.fit_gap(), 2),
        fixed(theirs.fit_gap, 2),
        percent(ours.search_gap(), 2),
        fixed(theirs.search_gap, 2),
    ];
    let [lp, fit, search] = ours.seconds;
    let times = vec![fixed(lp, 3), fixed(theirs.lp_seconds, 2), fixed(fit, 3), fixed(search, 3)];
    [gaps, exact, times].concat()
}

fn note_times(report: &mut Report, trials: &[Trial]) {
    let stage = |(stage, name): (usize, &str)| {
        let seconds: Vec<f64> = trials.iter().map(|trial| trial.seconds[stage]).collect();
        format!("{name} {:.3} and {:.3}", median(&seconds), quantile(&seconds, 1.0))
    };
    let stages: Vec<String> = ["LP", "fit", "search"].into_iter().enumerate().map(stage).collect();
    report.note(format!("Median and longest processor seconds: {}.", stages.join(", ")));
}

pub(super) fn table6(design: &Design, records: &Records) -> Result<Report> {
    let mut report = Report::new(format!(
        "All 90 problems; the rows are the 38 that the paper lists as fractional. Optima are the \
         default engine's, with {} s for each; a dash is one that it did not prove.",
        design.time_limit_or(EXACT_SECONDS).as_secs_f64(),
    ));
    let rows: Vec<Theirs> = published(TABLE6)?;
    let listed: Vec<Trial> =
        rows.iter().map(|row| records.get(&row.key())).collect::<Result<_>>()?;
    let mut table =
        columns(&["Exact − LP %", "Paper exact − LP", "Exact − search %", "Paper exact − search"]);
    let mut values = Table::new(["File", "p", "q", "LP", "Optimum", "Search"]);
    let (mut agreeing, mut proved) = (0, 0);
    for (ours, theirs) in listed.iter().zip(&rows) {
        let exact = row![
            percent(ours.lp_to_exact(), 2),
            fixed(theirs.lp_to_exact, 2),
            percent(ours.search_to_exact(), 2),
            fixed(theirs.search_to_exact, 2),
        ];
        proved += usize::from(ours.optimum.is_some());
        agreeing += usize::from(exact[0] == exact[1]);
        table.push(cells(ours, theirs, exact));
        let costs = [Some(ours.lp), ours.optimum, Some(ours.search)].map(|cost| fixed(cost, 3));
        values.push([row![theirs.file, ours.p, ours.q], costs.into()].concat());
    }
    report.table(table);
    note_times(&mut report, &listed);
    report.table(values);

    let (differing, unproved) = ((proved - agreeing) as f64, (rows.len() - proved) as f64);
    report.judge(&claims::LP_COLUMN, Estimate::between(differing, differing + unproved));
    let pairs = || listed.iter().zip(&rows);
    let fits = pairs().map(|(ours, theirs)| (ours.fit_gap(), theirs.fit_gap));
    judge_column(&mut report, &claims::FIT_COLUMN, "fit", fits);
    let searches = pairs().map(|(ours, theirs)| (ours.search_gap(), theirs.search_gap));
    judge_column(&mut report, &claims::SEARCH_COLUMN, "search", searches);
    let all: Vec<Trial> = records.all()?;
    let is_listed = |(file, p, q)| rows.iter().any(|row| row.key() == key(file, p, q));
    let pairs = all.iter().zip(or_library_design().into_iter().map(is_listed));
    let differing = pairs.filter(|&(trial, is_listed)| trial.is_integral == is_listed).count();
    report.judge(&claims::FRACTIONAL_ROWS, Estimate::exact(differing as f64));
    let gaps = all.iter().filter_map(Trial::search_to_exact);
    let misses: Vec<f64> = gaps.filter(|&gap| gap > fl_core::OPTIMAL_GAP).collect();
    let excess = percent(mean(&misses), 2);
    report.note(format!("A search that misses is {excess}% off on average; the paper's, 0.19%."));
    report.judge(
        &claims::MISSES,
        Estimate::between(misses.len() as f64, misses.len() as f64 + unproved),
    );
    Ok(report)
}

/// `gaps` are ours, as fractions, each beside the paper's in per cent to two places.
fn judge_column(
    report: &mut Report,
    claim: &Claim,
    stage: &str,
    gaps: impl Iterator<Item = (f64, f64)>,
) {
    let leads: Vec<f64> = gaps.map(|(ours, theirs)| 100.0 * ours - theirs).collect();
    let count = |test: fn(f64) -> bool| leads.iter().filter(|&&lead| test(lead)).count();
    let (smaller, larger) = (count(|lead| lead < -0.005), count(|lead| lead > 0.005));
    report.note(format!(
        "To the paper's rounding, our {stage}'s gap is the same on {} rows, smaller on {smaller} and \
         larger on {larger}. It is within 0.01 points on {}.",
        leads.len() - smaller - larger,
        count(|lead| lead.abs() <= 0.01),
    ));
    report.judge(claim, Estimate::exact((smaller + larger) as f64));
}

pub(super) fn tsplib_file(design: &Design, file: &str) -> Result<PathBuf> {
    design.data_file(&format!("tsplib/{file}.tsp"))
}

pub(super) fn tsplib(design: &Design) -> Result<Vec<Job>> {
    let job = |row: Theirs| {
        let (path, design) = (tsplib_file(design, &row.file)?, design.clone());
        Ok(Job::new(row.key(), move || Trial::run(&split_points(&design, &path, &row)?, None)))
    };
    published(TABLE7)?.into_iter().map(job).collect()
}

pub(super) fn read_points(path: &Path) -> Result<Problem> {
    let whole = read_benchmark(path, Some(Format::Tsplib), &Options::default())?.into_problem();
    ensure!(whole.site_count() > TSPLIB_SITES, "{} has too few points", path.display());
    Ok(whole)
}

/// Draws the sites from a file's points, alike for all its rows. The other points are the clients.
pub(super) fn draw_sites(design: &Design, file: &str, count: usize) -> (Vec<usize>, Vec<usize>) {
    let mut points: Vec<usize> = (0..count).collect();
    points.sort_by_cached_key(|point| design.seed_of(&format!("{file}/{point}")));
    let clients = points.split_off(TSPLIB_SITES);
    (points, clients)
}

fn split_points(design: &Design, path: &Path, row: &Theirs) -> Result<Problem> {
    let whole = read_points(path)?;
    let (sites, clients) = draw_sites(design, &row.file, whole.site_count());
    let pairs = sites.iter().flat_map(|&site| clients.iter().map(move |&client| (site, client)));
    let costs: Option<Vec<f64>> = pairs.map(|(site, client)| whole.cost(site, client)).collect();
    let costs = costs.context("a distance is missing")?;
    let problem = Problem::from_costs(
        vec![Site::new(0.0).with_min_load(row.q as f64); sites.len()],
        vec![Client::new(1.0); clients.len()],
        Array2::from_shape_vec((sites.len(), clients.len()), costs)?,
    )?;
    Ok(problem.to_builder().open(row.p).build()?)
}

pub(super) fn table7(_: &Design, records: &Records) -> Result<Report> {
    let mut report = Report::new(
        "All 32 problems. The paper's 100 sites a file are lost, so ours are drawn with the seed, \
         and rows differ from the paper's. It names no fixed costs, so there are none.",
    );
    let (trials, mut table) = (records.all::<Trial>()?, columns(&[]));
    for (ours, theirs) in trials.iter().zip(published::<Theirs>(TABLE7)?) {
        table.push(cells(ours, &theirs, Vec::new()));
    }
    report.table(table);
    note_times(&mut report, &trials);

    // The rows come in pairs that differ only in q.
    let rises = trials.chunks(2).map(|pair| pair[1].search_gap() - pair[0].search_gap());
    report.judge(&claims::TSPLIB_COVERAGE, Estimate::mean(rises));
    let worst = trials.iter().map(Trial::search_gap).fold(0.0, f64::max);
    report.judge(&claims::TSPLIB_WORST, Estimate::once(worst));
    Ok(report)
}
