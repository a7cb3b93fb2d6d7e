//! Very many sites, each attracting very many clients: too many tiles to keep.
//!
//! The search then runs on a spread-out sample of the sites. Its prices give a true bound on the
//! whole problem by one pass over every site, which also shows the sites worth adding.

use std::sync::Arc;

use fl_core::{Error, Geometry, Plan, Problem, SiteStatus};

use crate::bound::survey_all_sites;
use crate::incumbent::Priced;
use crate::lanes::LANES;
use crate::least_cost::solve_with_all_sites;
use crate::model::{Model, fewest_open};
use crate::search::{Brief, Findings};
use crate::tiles::order_by_location;

/// The tiles that a worker may keep: about 270 MB.
pub(crate) const MOST_TILES: usize = 1 << 22;

/// The first sample has at least this many sites, and any has this many for each that opens.
const FIRST_SAMPLE: usize = 500;
const SAMPLED_PER_OPEN: usize = 4;

const FIRST_EFFORT: u64 = 2_000_000_000;

/// Whether the tiles might be too many, depending on how few sites open.
pub(crate) fn may_overflow(problem: &Problem) -> bool {
    problem.distances().pair_count() > 4 * LANES * MOST_TILES
}

pub(crate) fn solve(
    problem: &Problem,
    geometry: &Geometry,
    most_tiles: usize,
    brief: Brief,
) -> Result<Findings, Error> {
    // A site attracts about twice its share of the clients.
    let affordable = |open_count: usize| {
        let tiles_per_site = (2 * problem.client_count()).div_ceil(LANES * open_count.max(1));
        (most_tiles / tiles_per_site).max(SAMPLED_PER_OPEN * open_count)
    };
    let (fewest, mut model) = (fewest_open(problem), None);
    let order = order_by_location(geometry.metric(), geometry.sites());
    let mut found = Findings::from_starts(problem, brief);
    let mut size = affordable(fewest).min(FIRST_SAMPLE.max(SAMPLED_PER_OPEN * fewest)).max(1);
    let (mut promising, mut effort_limit) = (Vec::new(), FIRST_EFFORT);
    while !found.is_complete && !brief.stop.is_due() && found.effort <= brief.effort_limit {
        let best: Option<Arc<Plan>> = found.best.as_ref().map(|best| Arc::clone(&best.plan));
        let starts = best.as_deref().map_or(brief.starts.to_vec(), |best| vec![best]);
        let open_count = best.as_ref().map_or(fewest, |best| best.open().len());
        if size >= problem.site_count() || affordable(open_count) >= problem.site_count() {
            drop(model);
            return solve_with_all_sites(
                problem,
                Brief { starts: &starts, bound: found.bound, ..brief },
            );
        }
        let mut is_sampled = vec![false; problem.site_count()];
        let spread = (0..size).map(|place| order[place * order.len() / size] as usize);
        let started =
            starts.iter().flat_map(|plan| plan.open()).copied().filter(|&site| site < order.len());
        spread.chain(started).chain(promising).for_each(|site| is_sampled[site] = true);
        let round = Brief { starts: &starts, effort_limit, bound: found.bound, ..brief };
        let values = search_sample(problem, &mut model, &is_sampled, round, &mut found)?;
        promising = most_promising(&order, &values, size / 2);
        size = match &found.best {
            Some(best) => (2 * size).min(affordable(best.plan.open().len())),
            None => 4 * size,
        };
        effort_limit = effort_limit.saturating_mul(3);
    }
    Ok(found)
}

/// Adds what a search of the sample finds to `found`. Returns every site's value at its prices, or
/// none if there was no time for that. `model` is made at its first use.
fn search_sample<'a>(
    problem: &'a Problem,
    model: &mut Option<Model<'a>>,
    is_sampled: &[bool],
    brief: Brief,
    found: &mut Findings,
) -> Result<Vec<f64>, Error> {
    let sample = problem.to_builder().map_sites(|position, site| match site.status() {
        SiteStatus::Candidate if !is_sampled[position] => site.with_status(SiteStatus::Forbidden),
        _ => site,
    });
    // The sample's own bound says nothing about the whole problem.
    let report = |cost, _, nodes| (brief.report)(cost, brief.bound, nodes);
    let (stop, gap) = (brief.stop_after_share(0.5), (brief.gap / 2.0).max(1e-4));
    let of_sample = solve_with_all_sites(
        &sample.build()?,
        Brief { stop: &stop, gap, report: &report, ..brief },
    )?;
    found.effort += of_sample.effort;
    let by_cost = |a: &Priced, b: &Priced| a.cost.total_cmp(&b.cost);
    found.best = found.best.take().into_iter().chain(of_sample.best).min_by(by_cost);
    if model.is_none() {
        *model = Model::new(problem, brief.stop);
    }
    let inputs = model.as_ref().zip(of_sample.prices);
    let survey =
        inputs.and_then(|(model, prices)| survey_all_sites(model, &prices.clients, brief.stop));
    let (Some((bound, values)), Some(best)) = (survey, &found.best) else { return Ok(Vec::new()) };
    found.bound = found.bound.max(bound).min(best.cost);
    let objective = problem.objective_from_cost(best.cost);
    found.is_complete = best.cost - found.bound <= 0.9 * brief.gap * objective.abs();
    (brief.report)(best.cost, found.bound, 0);
    Ok(values)
}

/// The site of least value in each of `count` neighbourhoods.
fn most_promising(order: &[u32], values: &[f64], count: usize) -> Vec<usize> {
    let neighbourhoods =
        order.chunks(order.len().div_ceil(count.max(1))).filter(|_| !values.is_empty());
    let best = |sites: &[u32]| {
        sites.iter().map(|&site| site as usize).min_by(|&a, &b| values[a].total_cmp(&values[b]))
    };
    neighbourhoods.filter_map(best).collect()
}

#[cfg(test)]
mod tests {
    use fl_core::{Client, Distances, Metric, Point, Site, Stop};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_sample_of_the_sites_bounds_the_optimum_over_all() {
        let kinds = [
            Site::new(0.0),
            Site::new(2.0).with_capacity(45.0),
            Site::new(1.0).with_min_load(38.0),
        ];
        for (seed, site) in (0..9).zip(kinds.iter().cycle()) {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let points: Vec<Point> =
                (0..120).map(|_| Point::new(rng.random(), rng.random())).collect();
            let distances = Distances::from_points(points.clone(), points, Metric::Euclidean);
            let problem =
                Problem::builder(vec![*site; 120], vec![Client::new(1.0); 120], distances);
            let problem = problem.open(3).build().unwrap();
            let optimum = crate::solve(&problem, &Default::default()).unwrap().objective().unwrap();
            let brief = Brief {
                stop: &Stop::never(),
                gap: 1e-6,
                seed,
                starts: &[],
                bound: f64::NEG_INFINITY,
                effort_limit: 5_000_000,
                is_nested: false,
                report: &|cost, bound, _| assert!(bound <= optimum && optimum <= cost * 1.000_001),
            };
            let found =
                solve(&problem, problem.distances().geometry().unwrap(), 200, brief).unwrap();
            assert!((0.8 * optimum..=optimum).contains(&found.bound), "seed {seed}");
            assert!(found.best.unwrap().cost <= 1.05 * optimum, "seed {seed}");
        }
    }
}
