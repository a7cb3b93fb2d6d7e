//! Very many sites, each attracting very many clients: too many tiles to keep.
//!
//! The search then runs on a spread-out sample of the sites. Its prices give a true bound on the
//! whole problem by one pass over every site, which also shows the sites worth adding.

use std::sync::Arc;

use fl_core::Geometry;
use fl_model::{Claim, State};
use fl_search::lock;

use super::merging;
use crate::bound::{Prices, prove_over_all_sites};
use crate::job::Job;
use crate::lanes::LANES;
use crate::layout::Layout;
use crate::order::order_by_location;
use crate::rules::SiteRules;

const SOURCE: &str = "a sample of the sites";

/// A sample has at least this many sites for each that opens.
const SAMPLED_PER_OPEN: usize = 4;

/// The first sample gets this much work, and each later one this many times more.
const FIRST_WORK: u64 = 2_000_000_000;
const WORK_GROWTH: u64 = 3;

/// A sample is searched to half of the gap, but no closer than this.
const CLOSEST_GAP: f64 = 1e-4;

pub(super) async fn solve(job: Job) {
    // Whether the tiles are too many depends on how few sites open.
    let distances = job.model().layer.distances();
    let may_overflow = distances.pair_count() > 4 * LANES * job.options.thresholds.tiles;
    if let Some(geometry) = distances.geometry().filter(|_| may_overflow) {
        search_samples(&job, geometry).await;
    }
    if job.go_on().await {
        merging::solve(job).await;
    }
}

/// Returns once the tiles of all the sites would fit.
async fn search_samples(job: &Job, geometry: &Geometry) {
    let (model, thresholds) = (job.model(), job.options.thresholds);
    // A site attracts about twice its share of the clients.
    let affordable = |open_count: usize| {
        let tiles_per_site = (2 * model.layer.client_count()).div_ceil(LANES * open_count.max(1));
        (thresholds.tiles / tiles_per_site).max(SAMPLED_PER_OPEN * open_count).max(1)
    };
    let fewest = SiteRules::new(model).sites.min_open;
    let order = order_by_location(geometry.metric(), geometry.sites());
    let mut size = affordable(fewest).min(thresholds.sampled_sites.max(SAMPLED_PER_OPEN * fewest));
    let (mut layout, mut promising, mut work) = (None, Vec::new(), FIRST_WORK);
    let mut open_count = fewest;
    for _ in 0..thresholds.samples {
        if size.max(affordable(open_count)) >= model.site_count() || !job.go_on().await {
            return;
        }
        job.store.note(format_args!("method: a sample of {size} sites"));
        let spread = (0..size).map(|place| order[place * order.len() / size] as usize);
        let prices = search_sample(job, spread.chain(promising).collect(), work).await;
        if layout.is_none() {
            layout = Layout::new(model, thresholds, job.clock.stop());
        }
        let proof = layout.as_ref().zip(prices);
        let proof =
            proof.and_then(|(it, prices)| prove_over_all_sites(it, &prices, job.clock.stop()));
        proof.iter().for_each(|it| job.store.raise(Claim::OnAll(it.bound().value()), SOURCE));
        promising = proof.map_or(Vec::new(), |it| most_promising(&order, it.values(), size / 2));
        (size, open_count) = match job.store.best().map(|best| best.plan.open().len()) {
            Some(open_count) => ((2 * size).min(affordable(open_count)), open_count),
            None => (4 * size, open_count),
        };
        work = work.saturating_mul(WORK_GROWTH);
    }
}

/// Searches `sites` and those of the plans so far. Returns the prices at its root.
async fn search_sample(job: &Job, mut sites: Vec<usize>, work: u64) -> Option<Arc<Prices>> {
    let plans = job.store.hints(0).into_iter().chain(job.store.best().map(|best| best.plan));
    plans.for_each(|plan| sites.extend(plan.open()));
    sites.sort_unstable();
    let mut sample = job.model().clone();
    for site in (0..sample.site_count()).filter(|site| sites.binary_search(site).is_err()) {
        if sample.states[site] == State::Free {
            sample.states[site] = State::Closed;
        }
    }
    let goal = job.store.goal.with_gap(|gap| (gap / 2.0).max(CLOSEST_GAP));
    let sample = job.substitute(sample, goal, job.clock.part_within(work, 0.5));
    // The sample's own bound says nothing about the whole model.
    job.follow(&sample, merging::solve, |plan| {
        plan.and_then(|plan| job.store.offer(plan, SOURCE));
        true
    })
    .await;
    job.store.best().into_iter().for_each(|best| job.store.hint(best.plan));
    lock(&sample.root_prices).take()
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
    use fl_core::{Client, Distances, Metric, Point, Problem, Site, Stop};
    use fl_model::{Model, Store};
    use fl_search::{Clock, Goal};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::job::Options;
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
            let thresholds = Thresholds { tiles: 200, samples: 2, ..Thresholds::TUNED };
            let store = Arc::new(Store::new(Model::compile(&problem), Goal::within(1e-6)));
            let options = Options { seed, thresholds, error: Arc::default() };
            let job = Job::new(Arc::clone(&store), Clock::new(Stop::never()), &options);
            let geometry = problem.distances().geometry().unwrap();
            job.clock.without_pause(search_samples(&job, geometry));
            assert!((0.8 * optimum..=optimum).contains(&store.bound()), "seed {seed}");
            assert!(store.cost() <= 1.05 * optimum, "seed {seed}");
        }
    }
}
