//! Seeded problems that mix every feature of the model.

use fl_core::ndarray::Array2;
use fl_core::{
    Client, CostBasis, Distances, Metric, Objective, Point, Problem, Site, SiteStatus, Sourcing,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Every demand and load limit is a multiple of `quantum`.
pub(crate) struct Drawn {
    pub(crate) problem: Problem,
    pub(crate) quantum: f64,
}

pub(crate) struct Size {
    pub(crate) sites: usize,
    pub(crate) clients: usize,
    /// The largest demand, in quanta.
    pub(crate) demand: u32,
}

struct Dice {
    rng: ChaCha8Rng,
    /// Small whole figures make ties, and let bounds be rounded up.
    is_whole: bool,
    lowest: f64,
}

impl Dice {
    fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    /// How often a feature occurs in this problem: mostly not at all.
    fn frequency(&mut self) -> f64 {
        *[0.0, 0.0, 0.0, 0.3, 1.0].choose(&mut self.rng).unwrap()
    }

    fn figure(&mut self, highest: f64) -> f64 {
        let value = self.rng.random_range(self.lowest..highest);
        if self.is_whole { value.round() } else { value }
    }

    fn points(&mut self, count: usize) -> Vec<Point> {
        (0..count).map(|_| Point::new(self.figure(8.0), self.figure(8.0))).collect()
    }

    fn distances(&mut self, sites: usize, clients: usize) -> Distances {
        if self.chance(0.35) {
            let metrics = [Metric::Euclidean, Metric::Manhattan, Metric::RoundedEuclidean];
            let metric = *metrics.choose(&mut self.rng).unwrap();
            return Distances::from_points(self.points(sites), self.points(clients), metric);
        }
        let absent = 0.4 * self.frequency();
        let cell = |_| if self.chance(absent) { f64::INFINITY } else { self.figure(9.0) };
        let matrix = Array2::from_shape_fn((sites, clients), cell);
        if self.chance(0.5) {
            return Distances::dense(matrix);
        }
        let pairs = matrix.indexed_iter().map(|((site, client), &value)| (site, client, value));
        Distances::sparse(sites, clients, pairs)
    }
}

pub(crate) fn draw(seed: u64, size: &Size, may_be_single: bool) -> Drawn {
    use Objective::{Center, Cost, Coverage, FewestSites, Profit};
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let site_count = rng.random_range(1..=size.sites).max(rng.random_range(1..=size.sites));
    let client_count = rng.random_range(1..=size.clients).max(rng.random_range(1..=size.clients));
    let quantum = *[1.0, 1.0, 0.1, 0.37, 1e-6].choose(&mut rng).unwrap();
    let objective =
        *[Cost, Cost, Cost, Cost, Profit, Coverage, FewestSites, Center].choose(&mut rng).unwrap();
    let (is_whole, lowest) = (rng.random_bool(0.5), if rng.random_bool(0.2) { -3.0 } else { 0.0 });
    let mut dice = Dice { rng, is_whole, lowest };

    let (penalties, limits, equal) = (dice.frequency(), dice.frequency(), dice.chance(0.15));
    let clients: Vec<Client> = (0..client_count)
        .map(|_| {
            let quanta = if equal { 1 } else { dice.rng.random_range(0..=size.demand) };
            let has_limit = objective != Profit && dice.chance(limits);
            Client::new(f64::from(quanta) * quantum)
                .with_weight(dice.figure(4.0).abs())
                .with_penalty(dice.chance(penalties).then(|| dice.figure(12.0)))
                .with_max_distance(has_limit.then(|| 4.0 + dice.figure(6.0)))
        })
        .collect();
    let total: f64 = clients.iter().map(|client| client.demand() / quantum).sum();
    let share = (total / site_count as f64).ceil() as u32 + 1;
    let (capacities, minimums) = (1.0 - dice.frequency(), dice.frequency());
    let (statuses, dearest) = (0.3 * dice.frequency(), 2.0 + client_count as f64 * 3.0);
    let sites: Vec<Site> = (0..site_count)
        .map(|_| {
            let capacity = f64::from(dice.rng.random_range(share / 2..=3 * share)) * quantum;
            let min_load = f64::from(dice.rng.random_range(0..=3 * share / 2)) * quantum;
            let fixed = if dice.chance(0.5) { SiteStatus::Required } else { SiteStatus::Forbidden };
            Site::new(dice.figure(dearest))
                .with_capacity(dice.chance(capacities).then_some(capacity))
                .with_min_load(if dice.chance(minimums) { min_load } else { 0.0 })
                .with_status(if dice.chance(statuses) { fixed } else { SiteStatus::Candidate })
        })
        .collect();

    let count = dice.rng.random_range(0..=site_count);
    let builder = Problem::builder(sites, clients, dice.distances(site_count, client_count))
        .objective(objective)
        .cost_basis(if dice.chance(0.5) { CostBasis::Unit } else { CostBasis::Total })
        .sourcing(if may_be_single && dice.chance(0.5) {
            Sourcing::Single
        } else {
            Sourcing::Split
        });
    let builder = match dice.rng.random_range(0..8) {
        0 => builder.min_open(count),
        1 => builder.max_open(count),
        2 => builder.min_open(count).max_open(count + 1),
        3 => builder.open(count),
        _ => builder,
    };
    Drawn { problem: builder.build().unwrap(), quantum }
}

/// Sites and clients scattered over a square, with capacities about `ratio` times the demand.
pub(crate) fn scattered(seed: u64, sites: usize, clients: usize, ratio: f64) -> Problem {
    let mut dice = Dice { rng: ChaCha8Rng::seed_from_u64(seed), is_whole: false, lowest: 0.0 };
    let distances =
        Distances::from_points(dice.points(sites), dice.points(clients), Metric::Euclidean);
    let capacity = ratio * 20.0 * clients as f64 / sites as f64;
    let site = |_| {
        let capacity = (capacity * (0.5 + dice.figure(1.0))).round();
        Site::new(capacity.sqrt() * (25.0 + dice.figure(5.0))).with_capacity(capacity)
    };
    let sites = (0..sites).map(site).collect();
    let clients = (0..clients).map(|_| Client::new((5.0 + dice.figure(30.0)).round())).collect();
    Problem::builder(sites, clients, distances).build().unwrap()
}
