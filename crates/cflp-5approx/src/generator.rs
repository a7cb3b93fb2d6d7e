//! Section 4 of the study: its random instances.

use fl_core::{Client, Distances, Error, Metric, Point, Problem, Site};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::instance::MOST_PAIRS;

/// The study's types of instance, which differ in the cost of a unit of demand over a unit of
/// distance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// 10: fixed costs dominate.
    A,
    /// 100.
    B,
    /// 1000: service costs dominate.
    C,
}

/// Draws sites and clients uniformly in the unit square.
///
/// Demands are whole numbers from 5 to 35, and capacities `u` from 10 to 160. A fixed cost is
/// `U[0, 90] + U[100, 110]·√u`: we read the study's `s_j` as the site's own capacity. With more
/// than about four clients a site, demand exceeds capacity and the instance is infeasible.
///
/// # Errors
/// Unless there are from 1 to 25 million pairs.
pub fn generate(kind: Kind, sites: usize, clients: usize, seed: u64) -> Result<Problem, Error> {
    if sites == 0 || clients == 0 || sites > MOST_PAIRS / clients {
        let size = format!("{sites} sites and {clients} clients");
        return Err(Error::Invalid(format!("{size} are not from 1 to {MOST_PAIRS} pairs")));
    }
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut points =
        |count| (0..count).map(|_| Point::new(random.random(), random.random())).collect();
    let distances = Distances::from_points(points(sites), points(clients), Metric::Euclidean);
    let clients = (0..clients).map(|_| Client::new(random.random_range(5..=35).into())).collect();
    let site = |_| {
        let capacity = f64::from(random.random_range(10..=160));
        let by_size = random.random_range(100.0..110.0) * capacity.sqrt();
        Site::new(random.random_range(0.0..90.0) + by_size).with_capacity(capacity)
    };
    let rate = match kind {
        Kind::A => 10.0,
        Kind::B => 100.0,
        Kind::C => 1000.0,
    };
    Problem::builder((0..sites).map(site).collect(), clients, distances).rate(rate).build()
}
