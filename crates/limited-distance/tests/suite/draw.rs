//! Seeded problems that are rich in ties and edge cases.

use fl_core::{
    Client, Distances, Metric, Objective, Point, Problem, Site, SiteStatus, Sourcing,
    ndarray::Array2,
};
use limited_distance::client;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const UNROUNDED: [Metric; 4] =
    [Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev, Metric::GreatCircle];
const ROUNDED: [Metric; 3] =
    [Metric::RoundedEuclidean, Metric::CeilingEuclidean, Metric::PseudoEuclidean];

pub(crate) struct Draw {
    random: ChaCha8Rng,
    pub(crate) metric: Metric,
    /// On a lattice points coincide and distances tie.
    pub(crate) is_lattice: bool,
    /// Whether to go beyond the paper: any penalties, clients that must be served, fixed costs.
    is_general: bool,
    side: f64,
}

impl Draw {
    pub(crate) fn new(seed: u64) -> Self {
        let mut draw = Self {
            random: ChaCha8Rng::seed_from_u64(seed),
            metric: Metric::Euclidean,
            is_lattice: false,
            is_general: false,
            side: 0.0,
        };
        let metrics = [&UNROUNDED[..], &UNROUNDED, &ROUNDED].concat();
        (draw.metric, draw.side) = (draw.pick(&metrics), draw.pick(&[3.0, 12.0, 180.0]));
        (draw.is_lattice, draw.is_general) = (draw.chance(0.5), draw.chance(0.5));
        draw
    }

    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.random).unwrap()
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    pub(crate) fn count(&mut self, most: usize) -> usize {
        self.random.random_range(1..=most)
    }

    pub(crate) fn points(&mut self, count: usize) -> Vec<Point> {
        let mut coordinate = |half: f64| {
            let value = self.random.random_range(-half..=half);
            if self.is_lattice { value.round() } else { value }
        };
        let side = self.side;
        (0..count).map(|_| Point::new(coordinate(side), coordinate(side / 2.0))).collect()
    }

    /// Every limit is the distance of some pair, so some clients lie exactly at theirs.
    pub(crate) fn clients(&mut self, points: &[Point], sites: &[Point]) -> Vec<Client> {
        let (has_one_limit, has_one_weight) = (self.chance(0.5), self.chance(0.5));
        let oddity = if self.is_general { self.pick(&[0.02, 0.3, 1.0]) } else { 0.0 };
        let mut common = None;
        let draw = |&point: &Point| {
            let own = self.metric.distance(self.pick(sites), point);
            let limit = if has_one_limit { *common.get_or_insert(own) } else { own };
            let weight = if has_one_weight { 1.0 } else { self.pick(&[0.0, 0.3, 1.0, 2.0, 17.0]) };
            let client = client(weight, limit);
            match self.chance(oddity).then(|| self.count(12)) {
                None => client,
                Some(1) => client.with_penalty(None).with_max_distance(None),
                Some(2) => client.with_penalty(None).with_max_distance(3.0 * limit),
                Some(3..=7) => client.with_penalty(limit * self.pick(&[-0.5, 0.2, 3.0, 1e9])),
                Some(_) => client.with_max_distance(None),
            }
        };
        points.iter().map(draw).collect()
    }

    pub(crate) fn site(&mut self, clients: usize) -> Site {
        let least = self.pick(&[0, 0, 1, 2, 2, clients / 4, clients / 2]);
        let room = self.pick(&[None, None, Some(0), Some(2), Some(2), Some(clients / 3)]);
        let fixed_cost = if self.is_general { self.pick(&[0.0, 1.0, -2.0, 30.0]) } else { 0.0 };
        let capacity = room.map(|room| (least + room) as f64);
        Site::new(fixed_cost).with_min_load(least as f64).with_capacity(capacity)
    }

    fn sites(&mut self, count: usize, clients: usize) -> Vec<Site> {
        let mut sites = vec![self.site(clients); count];
        if self.is_general && self.chance(0.5) {
            sites.fill_with(|| self.site(clients));
        }
        if self.is_general && count > 2 {
            sites[0] = self.pick(&[sites[0], Site::new(1.0).with_status(SiteStatus::Required)]);
            sites[1] = self.pick(&[sites[1], sites[1].with_status(SiteStatus::Forbidden)]);
        }
        sites
    }

    fn distances(&mut self, sites: Vec<Point>, clients: Vec<Point>) -> Distances {
        let shape = (sites.len(), clients.len());
        let measured = Distances::from_points(sites, clients, self.metric);
        let kind = self.count(8);
        let mut cell = |(i, j)| measured.get(i, j).filter(|_| self.chance(0.9));
        match kind {
            1 => Distances::dense(Array2::from_shape_fn(shape, |pair| {
                cell(pair).unwrap_or(f64::INFINITY)
            })),
            2 => {
                let pairs = (0..shape.0).flat_map(|i| (0..shape.1).map(move |j| (i, j)));
                let present = pairs.filter_map(|(i, j)| Some((i, j, cell((i, j))?)));
                Distances::sparse(shape.0, shape.1, present)
            }
            _ => measured,
        }
    }

    pub(crate) fn problem(&mut self, most_sites: usize, most_clients: usize) -> Problem {
        let (site_count, client_count) = (self.count(most_sites), self.count(most_clients));
        let (at_sites, at_clients) = (self.points(site_count), self.points(client_count));
        let mut clients = self.clients(&at_clients, &at_sites);
        let sites = self.sites(site_count, client_count);
        let open = 1 + usize::from(sites[0].status() == SiteStatus::Required);
        let (mut objective, mut min_open) = (Objective::Cost, open);
        if self.is_general {
            min_open -= usize::from(self.chance(0.2));
            objective = match self.count(10) {
                1 => Objective::Coverage,
                2 => Objective::Profit,
                _ => Objective::Cost,
            };
        }
        if objective == Objective::Profit {
            clients.iter_mut().for_each(|client| *client = client.with_max_distance(None));
        }
        Problem::builder(sites, clients, self.distances(at_sites, at_clients))
            .min_open(min_open)
            .max_open(open)
            .objective(objective)
            .sourcing(self.pick(&[Sourcing::Split, Sourcing::Single]))
            .build()
            .unwrap()
    }
}

/// Whether two objectives, or their absence, agree to this relative error.
pub(crate) fn agree(a: Option<f64>, b: Option<f64>, error: f64) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => (a - b).abs() <= error * a.abs().max(1.0),
        _ => a == b,
    }
}
