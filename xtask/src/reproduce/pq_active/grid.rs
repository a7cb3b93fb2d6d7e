//! Which random problems are drawn. The paper gives the ranges of m, p and the coverage, and 1,440
//! problems a type. The grid within those is ours.

use std::time::Duration;

use anyhow::Result;
use fl_core::Problem;
use pq_active::{CLUSTER_TYPES, Family, Norm, RATIOS, Recipe};

use super::trial::{EXACT_SECONDS, Trial};
use crate::reproduce::{Design, Job};

pub(super) const TYPES: [&str; 6] = ["STD", "CLU", "RATIO", "NORM", "WEIGHT", "RAND"];
const OPEN: [usize; 12] = [2, 5, 8, 15, 25, 35, 45, 55, 65, 75, 85, 98];
/// In per cent.
const COVERAGES: [usize; 10] = [5, 15, 25, 35, 45, 55, 65, 75, 85, 95];
const NORMS: [Norm; 3] = [Norm::One, Norm::OneAndAHalf, Norm::Infinity];
const FULL_DRAWS: usize = 4;
/// The sites and clients of the figures' problems.
pub(super) const MIDDLE: (usize, usize) = (100, 500);

pub(super) const DESCRIPTION: &str = "The grid is ours, within the paper's ranges: 12 values of p \
    from 2% to 98% of the sites, by 10 coverages from 5% to 95% (q is at least 1). Intervals are 95%.";

/// One random problem.
#[derive(Clone)]
pub(super) struct Draw {
    /// Its group, size, cell of the grid and number.
    pub(super) key: String,
    recipe: Recipe,
    seed: u64,
}

impl Draw {
    pub(super) fn problem(&self) -> Result<Problem> {
        Ok(self.recipe.generate(self.seed)?)
    }

    fn job(self, suffix: &str, exact_limit: Option<Duration>) -> Job {
        Job::new(self.key.clone() + suffix, move || Trial::run(&self.problem()?, exact_limit))
    }
}

fn jobs(draws: Vec<Draw>) -> Vec<Job> {
    draws.into_iter().map(|draw| draw.job("", None)).collect()
}

/// Every cell of the grid at each size, `count` times. `family` is given the draw's key.
fn draws(
    design: &Design,
    group: &str,
    sizes: &[(usize, usize)],
    count: usize,
    family: impl Fn(&str) -> Family,
) -> Vec<Draw> {
    let mut draws = Vec::new();
    for (open, coverage) in OPEN.into_iter().flat_map(|open| COVERAGES.map(|c| (open, c))) {
        for &(sites, clients) in sizes {
            let p = open * sites / 100;
            let q = (coverage * clients / (100 * p)).max(1);
            for number in 0..design.draws(count, FULL_DRAWS) {
                let key = format!("{group}/{sites}x{clients}/p{open}/c{coverage}/{number}");
                let recipe =
                    Recipe::new(family(&key), sites, clients).with_open(p).with_min_load(q);
                draws.push(Draw { seed: design.seed_of(&key), key, recipe });
            }
        }
    }
    draws
}

/// Problems of each of [`TYPES`], with their variants chosen by lot. A sample has each cell once.
pub(super) fn of_every_type(design: &Design, sizes: &[(usize, usize)]) -> Vec<Draw> {
    let family = |name: &str, key: &str| {
        let lot = |count: usize| (design.seed_of(&format!("{key}/lot")) % count as u64) as usize;
        match name {
            "CLU" => Family::Clustered(lot(CLUSTER_TYPES)),
            "RATIO" => Family::Ratio(RATIOS[lot(RATIOS.len())]),
            "NORM" => Family::Norm(NORMS[lot(NORMS.len())]),
            "WEIGHT" => Family::Weighted,
            "RAND" => Family::Random,
            _ => Family::Standard,
        }
    };
    TYPES.iter().flat_map(|name| draws(design, name, sizes, 1, |key| family(name, key))).collect()
}

pub(super) fn with_100_sites(design: &Design) -> Result<Vec<Job>> {
    Ok(jobs(of_every_type(design, &[(100, 100), MIDDLE, (100, 2500)])))
}

/// With problems of 100 sites and as many clients a site, to compare.
pub(super) fn with_200_sites(design: &Design) -> Result<Vec<Job>> {
    Ok(jobs(of_every_type(design, &[(200, 200), (200, 1000), (100, 100), MIDDLE])))
}

pub(super) fn middle_size(design: &Design) -> Result<Vec<Job>> {
    Ok(jobs(of_every_type(design, &[MIDDLE])))
}

/// STD problems with 100 sites, and each of these numbers of clients.
pub(super) fn standard_with(design: &Design, clients: [usize; 2]) -> Vec<Job> {
    jobs(draws(design, "STD", &clients.map(|count| (100, count)), 1, |_| Family::Standard))
}

fn standard_draws(design: &Design) -> Vec<Draw> {
    draws(design, "STD", &[MIDDLE], FULL_DRAWS, |_| Family::Standard)
}

pub(super) fn standard(design: &Design) -> Result<Vec<Job>> {
    Ok(jobs(standard_draws(design)))
}

pub(super) fn counted(design: &Design) -> Result<Vec<Job>> {
    Ok(standard_draws(design).into_iter().map(|draw| draw.job("/counted", None)).collect())
}

pub(super) fn exact(design: &Design) -> Result<Vec<Job>> {
    let limit = Some(design.time_limit_or(EXACT_SECONDS));
    Ok(standard_draws(design).into_iter().map(|draw| draw.job("/exact", limit)).collect())
}

pub(super) fn random(design: &Design) -> Result<Vec<Job>> {
    Ok(jobs(draws(design, "RAND", &[MIDDLE], FULL_DRAWS, |_| Family::Random)))
}

/// One of the kinds of problem that a figure sets side by side.
pub(super) struct Variant {
    /// The start of its keys.
    pub(super) group: String,
    pub(super) label: String,
    family: Family,
    /// Its draws of each cell in a sample.
    count: usize,
}

impl Variant {
    fn new(prefix: &str, label: impl ToString, family: Family, count: usize) -> Self {
        let label = label.to_string();
        Self { group: format!("{prefix}{label}"), label, family, count }
    }

    /// Other figures draw these anyway.
    fn standard(label: &str) -> Self {
        Self { label: label.into(), ..Self::new("", "STD", Family::Standard, FULL_DRAWS) }
    }
}

pub(super) fn cluster_variants() -> Vec<Variant> {
    let variant = |kind| Variant::new("CLU", kind, Family::Clustered(kind), 1);
    (0..CLUSTER_TYPES).map(variant).chain([Variant::standard("STD")]).collect()
}

/// By ascending `K`.
pub(super) fn ratio_variants() -> Vec<Variant> {
    let mut variants =
        Vec::from(RATIOS.map(|ratio| Variant::new("K", ratio, Family::Ratio(ratio), 1)));
    variants.insert(RATIOS.partition_point(|&ratio| ratio < 1.0), Variant::standard("1"));
    variants
}

pub(super) fn norm_variants() -> Vec<Variant> {
    let variant = |(norm, label)| Variant::new("L", label, Family::Norm(norm), FULL_DRAWS);
    NORMS.into_iter().zip(["1", "1.5", "max"]).map(variant).collect()
}

fn of_variants(design: &Design, variants: &[Variant]) -> Result<Vec<Job>> {
    let of = |variant: &Variant| {
        draws(design, &variant.group, &[MIDDLE], variant.count, |_| variant.family)
    };
    Ok(jobs(variants.iter().flat_map(of).collect()))
}

pub(super) fn cluster_types(design: &Design) -> Result<Vec<Job>> {
    of_variants(design, &cluster_variants())
}

pub(super) fn ratios(design: &Design) -> Result<Vec<Job>> {
    of_variants(design, &ratio_variants())
}

pub(super) fn norms(design: &Design) -> Result<Vec<Job>> {
    of_variants(design, &norm_variants())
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
