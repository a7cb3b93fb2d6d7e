//! Our 52 classes of random instances, which stand in for the paper's lost Table I.

use fl_core::{Client, Error, Metric, Point, Problem, Site};
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::derivation::derive;

/// Sites and clients.
const SIZES: [(usize, usize); 4] = [(20, 100), (30, 150), (30, 200), (40, 250)];
const PROFILES: usize = 13;
const XI: f64 = 2.0;
/// Two uniform points of a square this wide are about 365 apart.
const SIDE: f64 = 700.0;

/// Where a class's prizes come from. Both kinds are whole numbers that average about 365.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prizes {
    /// Distances between uniform points in a square of side 700.
    Distances,
    /// Independent draws from 1 to 729.
    Uniform,
}

/// One of 52 kinds of instance. They are ours, not the paper's.
///
/// Classes 1 to 13 have 20 sites and 100 clients, 14 to 26 have 30 and 150, 27 to 39 have 30 and
/// 200, and 40 to 52 have 40 and 250. Within each size:
///
/// | Places | Prizes | Sites | Total capacity over total demand |
/// | --- | --- | --- | --- |
/// | 1 to 3 | distances | equal | 2, 3, 4 |
/// | 4 to 6 | distances | varied | 2, 3, 4 |
/// | 7 to 9 | uniform | equal | 2, 3, 4 |
/// | 10 to 12 | uniform | varied | 2, 3, 4 |
/// | 13 | distances | varied | 1 |
///
/// Demands are whole numbers from 10 to 50. Varied sites have 2/3 to 4/3 of the mean capacity and
/// 1/2 to 3/2 of the mean opening cost. Opening costs are then [derived](fn@derive) with `ξ = 2`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Class {
    number: usize,
    size: (usize, usize),
}

impl Class {
    /// The class with this number.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `number` is from 1 to 52.
    pub fn numbered(number: usize) -> Result<Self, Error> {
        Self::all().find(|class| class.number == number).ok_or_else(|| {
            Error::Invalid(format!("there is no class {number}: they are numbered from 1 to 52"))
        })
    }

    /// Every class, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..SIZES.len() * PROFILES).map(|at| Self { number: at + 1, size: SIZES[at / PROFILES] })
    }

    /// The same kind of instance at another size.
    #[must_use]
    pub fn with_size(self, sites: usize, clients: usize) -> Self {
        Self { size: (sites, clients), ..self }
    }

    /// Its number, from 1 to 52.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.size.0
    }

    /// The number of clients.
    pub fn client_count(&self) -> usize {
        self.size.1
    }

    /// Where its prizes come from.
    pub fn prizes(&self) -> Prizes {
        if (7..=12).contains(&self.place()) { Prizes::Uniform } else { Prizes::Distances }
    }

    /// Whether sites differ in capacity and opening cost.
    pub fn has_varied_sites(&self) -> bool {
        matches!(self.place(), 4..=6 | 10..)
    }

    /// The expected total capacity over the total demand.
    pub fn capacity_ratio(&self) -> f64 {
        match self.place() {
            PROFILES => 1.0,
            place => (2 + (place - 1) % 3) as f64,
        }
    }

    fn place(&self) -> usize {
        1 + (self.number - 1) % PROFILES
    }

    /// Draws a prize problem.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a size with no pairs, or with more than a hundred million.
    pub fn generate(&self, seed: u64) -> Result<Problem, Error> {
        let (site_count, client_count) = self.size;
        if !(1..=100_000_000).contains(&site_count.saturating_mul(client_count)) {
            return Err(Error::Invalid(format!(
                "{site_count} sites and {client_count} clients do not make 1 to 100,000,000 pairs"
            )));
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(self.number as u64);
        let clients: Vec<Client> =
            (0..client_count).map(|_| Client::new(random.random_range(10..=50).into())).collect();
        let demand: f64 = clients.iter().map(Client::demand).sum();
        let capacity = self.capacity_ratio() * demand / site_count as f64;
        let spread = if self.has_varied_sites() { 1.0 } else { 0.0 };
        let mut near = |mean: f64, share: f64| {
            (mean * (1.0 + spread * random.random_range(-share..=share))).ceil()
        };
        let site = |_| Site::new(near(1000.0, 0.5)).with_capacity(near(capacity, 1.0 / 3.0));
        let sites = (0..site_count).map(site).collect();
        derive(&Problem::from_costs(sites, clients, self.draw_prizes(&mut random))?, XI)
    }

    fn draw_prizes(&self, random: &mut ChaCha8Rng) -> Array2<f64> {
        if self.prizes() == Prizes::Uniform {
            return Array2::from_shape_simple_fn(self.size, || random.random_range(1..=729).into());
        }
        let mut point =
            |_| Point::new(SIDE * random.random::<f64>(), SIDE * random.random::<f64>());
        let sites: Vec<Point> = (0..self.size.0).map(&mut point).collect();
        let clients: Vec<Point> = (0..self.size.1).map(&mut point).collect();
        let prize = |(i, j)| Metric::CeilingEuclidean.distance(sites[i], clients[j]);
        Array2::from_shape_fn(self.size, prize)
    }
}
