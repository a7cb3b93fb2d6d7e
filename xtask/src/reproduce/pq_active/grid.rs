//! Which random problems are drawn. The paper gives the ranges of m, p and the coverage, and 1,440
//! problems a type. The grid within those is ours.

use anyhow::Result;
use pq_active::{CLUSTER_TYPES, Family, Norm, RATIOS, Recipe};

use super::trial::{EXACT_SECONDS, Trial};
use crate::reproduce::{Design, Job};

pub(super) const TYPES: [&str; 6] = ["STD", "CLU", "RATIO", "NORM", "WEIGHT", "RAND"];
const OPEN: [usize; 12] = [2, 5, 8, 15, 25, 35, 45, 55, 65, 75, 85, 98];
/// In per cent.
const COVERAGES: [usize; 10] = [5, 15, 25, 35, 45, 55, 65, 75, 85, 95];
const NORMS: [Norm; 3] = [Norm::One, Norm::OneAndAHalf, Norm::Infinity];
const FULL_DRAWS: usize = 4;

pub(super) const DESCRIPTION: &str = "The grid is ours, within the paper's ranges: 12 values of p \
    from 2% to 98% of the sites, by 10 coverages from 5% to 95% (q is at least 1). Intervals are 95%.";

/// One random problem.
#[derive(Clone, Copy)]
struct Draw {
    sites: usize,
    clients: usize,
    /// Positions in [`OPEN`] and [`COVERAGES`].
    cell: (usize, usize),
    number: usize,
}

impl Draw {
    fn key(self, group: &str) -> String {
        let Self { sites, clients, cell: (open, coverage), number } = self;
        format!("{group}/{sites}x{clients}/p{}/c{}/{number}", OPEN[open], COVERAGES[coverage])
    }

    /// A problem of one of [`TYPES`], with its variant chosen by lot.
    fn of_type(self, design: &Design, name: &str) -> Job {
        let lot =
            |count: usize| (design.seed_of(&(self.key(name) + "/lot")) % count as u64) as usize;
        let family = match name {
            "CLU" => Family::Clustered(lot(CLUSTER_TYPES)),
            "RATIO" => Family::Ratio(RATIOS[lot(RATIOS.len())]),
            "NORM" => Family::Norm(NORMS[lot(NORMS.len())]),
            "WEIGHT" => Family::Weighted,
            "RAND" => Family::Random,
            _ => Family::Standard,
        };
        self.job(design, name, family, false)
    }

    fn job(self, design: &Design, group: &str, family: Family, is_exact: bool) -> Job {
        let p = OPEN[self.cell.0] * self.sites / 100;
        let q = (COVERAGES[self.cell.1] * self.clients / (100 * p)).max(1);
        let recipe = Recipe::new(family, self.sites, self.clients).with_open(p).with_min_load(q);
        let seed = design.seed_of(&self.key(group));
        let limit = is_exact.then(|| design.time_limit_or(EXACT_SECONDS));
        let key = self.key(group) + if is_exact { "/exact" } else { "" };
        Job::new(key, move || Trial::run(&recipe.generate(seed)?, limit))
    }
}

/// Every cell of the grid, at each size, `count` times.
fn draws(sites: usize, sizes: &[usize], count: usize) -> Vec<Draw> {
    let mut draws = Vec::new();
    for cell in (0..OPEN.len()).flat_map(|open| (0..COVERAGES.len()).map(move |c| (open, c))) {
        for &clients in sizes {
            draws.extend((0..count).map(|number| Draw { sites, clients, cell, number }));
        }
    }
    draws
}

/// A sample has each cell once at each size.
fn of_every_type(design: &Design, sites: usize, sizes: &[usize]) -> Result<Vec<Job>> {
    let draws = draws(sites, sizes, design.pick(1, FULL_DRAWS));
    Ok(TYPES.iter().flat_map(|name| draws.iter().map(|draw| draw.of_type(design, name))).collect())
}

pub(super) fn with_100_sites(design: &Design) -> Result<Vec<Job>> {
    of_every_type(design, 100, &[100, 500, 2500])
}

pub(super) fn with_200_sites(design: &Design) -> Result<Vec<Job>> {
    of_every_type(design, 200, &[200, 1000])
}

pub(super) fn middle_size(design: &Design) -> Result<Vec<Job>> {
    of_every_type(design, 100, &[500])
}

/// The figures' problems are all 100 × 500.
fn for_figure(
    design: &Design,
    group: &str,
    family: Family,
    count: usize,
    is_exact: bool,
) -> Vec<Job> {
    let draws = draws(100, &[500], design.pick(count, FULL_DRAWS));
    draws.into_iter().map(|draw| draw.job(design, group, family, is_exact)).collect()
}

pub(super) fn standard(design: &Design) -> Result<Vec<Job>> {
    Ok(for_figure(design, "STD", Family::Standard, FULL_DRAWS, false))
}

pub(super) fn random(design: &Design) -> Result<Vec<Job>> {
    Ok(for_figure(design, "RAND", Family::Random, 1, false))
}

pub(super) fn exact(design: &Design) -> Result<Vec<Job>> {
    Ok(for_figure(design, "STD", Family::Standard, FULL_DRAWS, true))
}

/// The groups of Figure 7, each with its label.
pub(super) fn cluster_groups() -> Vec<(String, String, Family)> {
    let group = |kind: usize| (format!("CLU{kind}"), kind.to_string(), Family::Clustered(kind));
    let standard = ("STD".into(), "STD".into(), Family::Standard);
    (0..CLUSTER_TYPES).map(group).chain([standard]).collect()
}

/// The groups of Figure 9, by ascending `K`, each with its label.
pub(super) fn ratio_groups() -> Vec<(String, String, Family)> {
    let group = |ratio: f64| (format!("K{ratio}"), ratio.to_string(), Family::Ratio(ratio));
    let mut groups = Vec::from(RATIOS.map(group));
    let standard = ("STD".into(), "1".into(), Family::Standard);
    groups.insert(RATIOS.partition_point(|&ratio| ratio < 1.0), standard);
    groups
}

fn of_groups(design: &Design, groups: &[(String, String, Family)]) -> Result<Vec<Job>> {
    let jobs = groups.iter().map(|(name, _, family)| for_figure(design, name, *family, 1, false));
    Ok(jobs.flatten().collect())
}

pub(super) fn cluster_types(design: &Design) -> Result<Vec<Job>> {
    of_groups(design, &cluster_groups())
}

pub(super) fn ratios(design: &Design) -> Result<Vec<Job>> {
    of_groups(design, &ratio_groups())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_sample_is_part_of_the_papers_1440_problems_a_type() {
        let keys = |is_full| -> HashSet<String> {
            let jobs = with_100_sites(&Design { is_full, ..Design::default() }).unwrap();
            jobs.into_iter().map(|job| job.key).collect()
        };
        let (sample, full) = (keys(false), keys(true));
        assert_eq!((sample.len(), full.len()), (6 * 360, 6 * 1440));
        assert!(sample.is_subset(&full));
    }
}
