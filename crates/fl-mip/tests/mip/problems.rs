//! Seeded problems that mix every feature of the model.

use std::ops::RangeInclusive;

use fl_core::ndarray::Array2;
use fl_core::{
    Client, CostBasis, Distances, Metric, Objective, Point, Problem, Site, SiteStatus, Sourcing,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Draws a problem in which each feature is present or not by chance.
pub(crate) fn mixed_problem(
    seed: u64,
    sites: RangeInclusive<usize>,
    clients: RangeInclusive<usize>,
) -> Problem {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let shape = (rng.random_range(sites), rng.random_range(clients));
    let objective = match rng.random_range(0..10) {
        0 | 1 => Objective::Profit,
        2 => Objective::Coverage,
        3 => Objective::FewestSites,
        4 => Objective::Center,
        _ => Objective::Cost,
    };
    let mut draw = Draw { is_whole: rng.random_bool(0.5), rng };
    let clients = draw.clients(shape.1, objective);
    let sites = draw.sites(shape.0, clients.iter().map(Client::demand).sum());
    let builder = Problem::builder(sites, clients, draw.distances(shape)).objective(objective);
    let count = draw.rng.random_range(shape.0.div_ceil(4)..=shape.0.div_ceil(2) + 1);
    match draw.rng.random_range(0..6) {
        0 => builder.open(count),
        1 => builder.min_open(count),
        2 | 3 => builder.max_open(count),
        _ => builder,
    }
    .sourcing(if draw.chance(0.4) { Sourcing::Single } else { Sourcing::Split })
    .cost_basis(if draw.chance(0.5) { CostBasis::Total } else { CostBasis::Unit })
    .build()
    .expect("the figures are valid")
}

struct Draw {
    rng: ChaCha8Rng,
    /// Whole numbers make ties and exact fits.
    is_whole: bool,
}

impl Draw {
    fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    /// How often a feature occurs: never, unless the problem has it at all.
    fn rate(&mut self, in_problems: f64, within_problem: f64) -> f64 {
        if self.chance(in_problems) { within_problem } else { 0.0 }
    }

    fn figure(&mut self, least: f64, most: f64) -> f64 {
        let figure = self.rng.random_range(least..=most);
        if self.is_whole { figure.round() } else { figure }
    }

    fn clients(&mut self, count: usize, objective: Objective) -> Vec<Client> {
        let (idle, weighted) = (self.rate(0.2, 0.15), self.rate(0.3, 1.0));
        let optional = self.rate(0.4, 0.6);
        let limited = match objective {
            Objective::Profit => 0.0,
            Objective::Coverage => 1.0,
            _ => self.rate(0.3, 0.7),
        };
        let nearest = if objective == Objective::Coverage { 15.0 } else { 45.0 };
        let mut client = || {
            let demand = if self.chance(idle) { 0.0 } else { self.figure(1.0, 12.0) };
            Client::new(demand)
                .with_weight(if self.chance(weighted) { self.figure(0.0, 9.0) } else { demand })
                .with_penalty(self.chance(optional).then(|| self.figure(-5.0, 90.0)))
                .with_max_distance(
                    self.chance(limited).then(|| self.figure(nearest, 2.0 * nearest)),
                )
        };
        (0..count).map(|_| client()).collect()
    }

    fn sites(&mut self, count: usize, demand: f64) -> Vec<Site> {
        let (capped, loaded) = (self.rate(0.75, 0.95), self.rate(0.35, 0.7));
        let (ruled, subsidised) = (self.rate(0.3, 0.12), self.rate(0.15, 0.2));
        let dearest = [0.0, 100.0, 400.0, 2000.0][self.rng.random_range(0..4)];
        let size = demand / count as f64 * self.rng.random_range(1.5..5.0);
        let mut site = || {
            let sign = if self.chance(subsidised) { -0.2 } else { 1.0 };
            let status = match (self.chance(ruled), self.chance(ruled)) {
                (true, _) => SiteStatus::Required,
                (_, true) => SiteStatus::Forbidden,
                _ => SiteStatus::Candidate,
            };
            Site::new(sign * self.figure(0.3 * dearest, dearest))
                .with_capacity(self.chance(capped).then(|| self.figure(0.6 * size, 1.4 * size)))
                .with_min_load(if self.chance(loaded) { self.figure(0.0, 0.7 * size) } else { 0.0 })
                .with_status(status)
        };
        (0..count).map(|_| site()).collect()
    }

    fn distances(&mut self, (sites, clients): (usize, usize)) -> Distances {
        if self.chance(0.4) {
            let metric = if self.is_whole { Metric::Manhattan } else { Metric::Euclidean };
            let mut point = || Point::new(self.figure(0.0, 80.0), self.figure(0.0, 80.0));
            let site_points = (0..sites).map(|_| point()).collect();
            let client_points = (0..clients).map(|_| point()).collect();
            return Distances::from_points(site_points, client_points, metric);
        }
        let (absent, least) = (self.rate(0.4, 0.3), if self.chance(0.2) { -30.0 } else { 0.0 });
        let value = || if self.chance(absent) { f64::INFINITY } else { self.figure(least, 100.0) };
        let matrix = Array2::from_shape_simple_fn((sites, clients), value);
        if self.chance(0.5) {
            return Distances::dense(matrix);
        }
        let pairs = matrix.indexed_iter().map(|((site, client), &value)| (site, client, value));
        Distances::sparse(sites, clients, pairs)
    }
}
