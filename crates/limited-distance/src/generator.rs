//! The paper's clients and its random instances.

use std::f64::consts::SQRT_2;

use fl_core::{Client, Distances, Error, Metric, Point, Problem, Site};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A client as the paper has it: it counts once in a load, is served from at most `limit` away,
/// and unserved costs as much as if it were that far.
pub fn client(weight: f64, limit: f64) -> Client {
    Client::new(1.0).with_weight(weight).with_max_distance(limit).with_penalty(limit)
}

/// Uniform points in the unit square, each a candidate and a client of weight 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Recipe {
    points: usize,
    limit: f64,
    least: usize,
    most: Option<usize>,
}

impl Recipe {
    /// This many points, with a limit of a tenth of the diagonal and loads from 2 to 4.
    pub fn new(points: usize) -> Self {
        Self { points, limit: 0.1 * SQRT_2, least: 2, most: Some(4) }
    }

    /// Sets every client's limit. The square's diagonal is √2.
    #[must_use]
    pub fn with_limit(self, limit: f64) -> Self {
        Self { limit, ..self }
    }

    /// Sets the paper's `LB` and `UB`; `None` is no `UB`.
    #[must_use]
    pub fn with_loads(self, least: usize, most: impl Into<Option<usize>>) -> Self {
        Self { least, most: most.into(), ..self }
    }

    /// Draws a problem. Its points depend only on their number and the seed.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there are no points or more than a hundred million, the limit is not
    /// a positive number, or the loads are the wrong way round.
    pub fn generate(&self, seed: u64) -> Result<Problem, Error> {
        let Self { points: count, limit, least, most } = *self;
        let fault = match most {
            _ if !(1..=100_000_000).contains(&count) => {
                Some(format!("the number of points is {count}, but must be from 1 to 100,000,000"))
            }
            _ if !(limit > 0.0 && limit.is_finite()) => {
                Some(format!("the limit is {limit}, but must be a positive number"))
            }
            Some(most) if most < least => {
                Some(format!("the least load, {least}, is above the greatest, {most}"))
            }
            _ => None,
        };
        if let Some(fault) = fault {
            return Err(Error::Invalid(fault));
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let points: Vec<_> =
            (0..count).map(|_| Point::new(random.random(), random.random())).collect();
        let site =
            Site::default().with_min_load(least as f64).with_capacity(most.map(|most| most as f64));
        let distances = Distances::from_points(points.clone(), points, Metric::Euclidean);
        let clients = vec![client(1.0, limit); count];
        Problem::builder(vec![site; count], clients, distances).open(1).build()
    }
}
