//! Very many sites, each attracting very many clients: too many tiles to keep.
//!
//! The search then runs on a spread-out sample of the sites. Its prices give a true bound on the
//! whole problem by one pass over every site, which also shows the sites worth adding.

use fl_core::{Error, Geometry, Plan, Problem, SiteStatus};

use super::stage::Rest;
use crate::bound::prove_over_all_sites;
use crate::findings::{CheckedPlan, Findings};
use crate::lanes::LANES;
use crate::model::Model;
use crate::order::order_by_location;
use crate::request::{Request, Standing};
use crate::rules::SiteRules;

/// A sample has at least this many sites for each that opens.
const SAMPLED_PER_OPEN: usize = 4;

/// The first sample gets this much work, and each later one this many times more.
const FIRST_WORK: u64 = 2_000_000_000;
const WORK_GROWTH: u64 = 3;

/// A sample is searched to half of the gap, but no closer than this.
const CLOSEST_GAP: f64 = 1e-4;

pub(super) fn solve(problem: &Problem, request: Request, rest: Rest) -> Result<Findings, Error> {
    // Whether the tiles are too many depends on how few sites open.
    let may_overflow = problem.distances().pair_count() > 4 * LANES * request.thresholds.tiles;
    match problem.distances().geometry().filter(|_| may_overflow) {
        Some(geometry) => search_samples(problem, geometry, request, rest),
        None => rest.solve(problem, request),
    }
}

fn search_samples(
    problem: &Problem,
    geometry: &Geometry,
    request: Request,
    rest: Rest,
) -> Result<Findings, Error> {
    let thresholds = request.thresholds;
    // A site attracts about twice its share of the clients.
    let affordable = |open_count: usize| {
        let tiles_per_site = (2 * problem.client_count()).div_ceil(LANES * open_count.max(1));
        (thresholds.tiles / tiles_per_site).max(SAMPLED_PER_OPEN * open_count)
    };
    let fewest = SiteRules::fewest_sites(problem);
    let order = order_by_location(geometry.metric(), geometry.sites());
    let mut sampler =
        Sampler { problem, rest, model: None, found: Findings::from_starts(problem, request) };
    let mut size =
        affordable(fewest).min(thresholds.sampled_sites.max(SAMPLED_PER_OPEN * fewest)).max(1);
    let (mut promising, mut work_limit) = (Vec::new(), FIRST_WORK.min(request.work_limit));
    for round in 0.. {
        let found = &sampler.found;
        if found.is_complete || request.stop.is_due() || found.work > request.work_limit {
            break;
        }
        let (best, known_bound) = (found.best.clone(), found.bound);
        let starts: Vec<&Plan> =
            best.as_ref().map_or(request.starts.to_vec(), |best| vec![&best.plan]);
        let open_count = best.as_ref().map_or(fewest, |best| best.plan.open().len());
        if size.max(affordable(open_count)) >= problem.site_count() || round == thresholds.samples {
            drop(sampler);
            return rest.solve(problem, Request { starts: &starts, known_bound, ..request });
        }
        let mut is_sampled = vec![false; problem.site_count()];
        let spread = (0..size).map(|place| order[place * order.len() / size] as usize);
        let started =
            starts.iter().flat_map(|plan| plan.open()).copied().filter(|&site| site < order.len());
        spread.chain(started).chain(promising).for_each(|site| is_sampled[site] = true);
        let values = sampler
            .search(&is_sampled, Request { starts: &starts, known_bound, work_limit, ..request });
        promising =
            values.map_or_else(Vec::new, |values| most_promising(&order, &values, size / 2));
        size = sampler
            .found
            .plan()
            .map_or(4 * size, |best| (2 * size).min(affordable(best.open().len())).max(1));
        work_limit = work_limit.saturating_mul(WORK_GROWTH).min(request.work_limit);
    }
    Ok(sampler.found)
}

struct Sampler<'a> {
    problem: &'a Problem,
    rest: Rest,
    /// Of the whole problem; made at its first use.
    model: Option<Model<'a>>,
    found: Findings,
}

impl Sampler<'_> {
    /// Searches one sample. Returns every site's value at its prices, if there was time for that.
    fn search(&mut self, is_sampled: &[bool], request: Request) -> Option<Vec<f64>> {
        let (problem, found) = (self.problem, &mut self.found);
        let sample = problem.to_builder().map_sites(|position, site| match site.status() {
            SiteStatus::Candidate if !is_sampled[position] => {
                site.with_status(SiteStatus::Forbidden)
            }
            _ => site,
        });
        let of_sample = Request {
            stop: &request.stop_after_share(0.5),
            goal: request.goal.with_gap(|gap| (gap / 2.0).max(CLOSEST_GAP)),
            // The sample's own bound says nothing about the whole problem.
            report: &|it| (request.report)(Standing { bound: request.known_bound, ..it }),
            ..request
        };
        let of_sample = self.rest.try_solve(sample, of_sample)?;
        found.work += of_sample.work;
        found.offer(
            of_sample.best.and_then(|best| CheckedPlan::new(problem, request.side_rows, best.plan)),
        );
        found.review(problem, request.goal);
        if self.model.is_none() {
            self.model = Model::new(problem, request.side_rows, request.thresholds, request.stop);
        }
        let proof = prove_over_all_sites(self.model.as_ref()?, &*of_sample.prices?, request.stop)?;
        found.bound = found.bound.max(proof.bound().value());
        found.review(problem, request.goal);
        (request.report)(found.standing());
        Some(proof.values().to_vec())
    }
}

/// The site of least value in each of `count` neighbourhoods.
fn most_promising(order: &[u32], values: &[f64], count: usize) -> Vec<usize> {
    let best = |sites: &[u32]| {
        sites.iter().map(|&site| site as usize).min_by(|&a, &b| values[a].total_cmp(&values[b]))
    };
    order.chunks(order.len().div_ceil(count.max(1))).filter_map(best).collect()
}

#[cfg(test)]
mod tests {
    use fl_core::{Client, Distances, Metric, Point, Site, Stop};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::request::Goal;
    use crate::thresholds::Thresholds;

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
            let request = Request {
                stop: &Stop::never(),
                goal: Goal::Gap(1e-6),
                seed,
                starts: &[],
                known_bound: f64::NEG_INFINITY,
                work_limit: 5_000_000,
                is_nested: false,
                side_rows: &[],
                thresholds: Thresholds { tiles: 200, ..Thresholds::TUNED },
                report: &|it| assert!(it.bound <= optimum && optimum <= it.cost * 1.000_001),
            };
            let found = search_samples(
                &problem,
                problem.distances().geometry().unwrap(),
                request,
                Rest(&[]),
            )
            .unwrap();
            assert!((0.8 * optimum..=optimum).contains(&found.bound), "seed {seed}");
            assert!(found.best.unwrap().cost <= 1.05 * optimum, "seed {seed}");
        }
    }
}
