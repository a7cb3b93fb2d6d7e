//! Figures 8 and 15: what the hardest problems look like.

use anyhow::{Context, Result};
use fl_core::{Point, Problem};
use fl_report::{Axis, Plot, Series};
use pq_active::{Family, Recipe, Settings};

use super::claims;
use super::libraries::{draw_sites, read_points, tsplib_file};
use super::trial::Trial;
use crate::reproduce::statistics::median;
use crate::reproduce::{Design, Estimate, Job, Records, Report, percent};

const HARD_FILES: [&str; 2] = ["fl1577", "fl417"];

fn dots<'a>(name: &str, points: impl IntoIterator<Item = &'a Point>) -> Series {
    Series::scatter(name, points.into_iter().map(|point| (point.x, point.y)))
}

fn map(title: &str, clients: Series, sites: Series) -> Plot {
    let plot = Plot::new(title).with_x(Axis::linear("x")).with_y(Axis::linear("y"));
    plot.with_series(clients).with_series(sites.dashed())
}

fn key(number: usize) -> String {
    format!("hard/{number}")
}

fn hard_problem(seed: u64) -> Result<Problem> {
    Ok(Recipe::new(Family::Clustered(5), 100, 500).with_open(5).with_min_load(95).generate(seed)?)
}

pub(super) fn clustered(design: &Design) -> Result<Vec<Job>> {
    let job = |number| {
        let seed = design.seed_of(&key(number));
        Job::new(key(number), move || Trial::run(&hard_problem(seed)?, None))
    };
    Ok((0..design.draws(30, 200)).map(job).collect())
}

pub(super) fn figure8(design: &Design, records: &Records) -> Result<Report> {
    let gaps: Vec<f64> = records.all()?.iter().map(Trial::search_gap).collect();
    let worst = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).context("no draw")?;
    let problem = hard_problem(design.seed_of(&key(worst)))?;
    let places = problem.locations().context("the problem has no points")?;
    let outcome = pq_active::solve(&problem, &Settings::default())?;
    let open = outcome.plan().context("the method found no plan")?.open();
    let title =
        format!("Cluster type 5 with p = 5 and q = 95: a gap of {}%", percent(gaps[worst], 2));
    let plot = map(&title, dots("Clients", places.clients), dots("Sites", places.sites))
        .with_series(dots("Open sites", open.iter().map(|&site| &places.sites[site])));
    let (count, usual) = (gaps.len(), percent(median(&gaps), 2));
    let mut report = Report::new(format!(
        "The worst of {count} draws of the paper's recipe. Their median gap is {usual}%."
    ));
    report.figure(title, plot.to_svg());
    report.judge(&claims::CLUSTER_WORST, Estimate::once(gaps[worst]));
    Ok(report)
}

/// Figure 15 solves nothing, but needs its files.
pub(super) fn no_jobs(design: &Design) -> Result<Vec<Job>> {
    HARD_FILES.iter().try_for_each(|file| tsplib_file(design, file).map(drop))?;
    Ok(Vec::new())
}

pub(super) fn figure15(design: &Design, _: &Records) -> Result<Report> {
    let mut report =
        Report::new("The two files with the paper's largest gaps, and our Table 7's sites.");
    for file in HARD_FILES {
        let whole = read_points(&tsplib_file(design, file)?)?;
        let points = whole.locations().context("the file has no points")?.sites;
        let (sites, clients) = draw_sites(design, file, points.len());
        let at = |&point: &usize| &points[point];
        let plot =
            map(file, dots("Clients", clients.iter().map(at)), dots("Sites", sites.iter().map(at)));
        report.figure(file, plot.to_svg());
    }
    Ok(report)
}
