//! The paper's random problems (sections 3 and 6.1.1).

use std::ops::Range;

use fl_core::{Client, Distances, Error, Metric, Point, Problem, Site};
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::instance::MOST_PAIRS;

/// The side of the map, and the largest random cost. The paper gives neither, and no gap depends
/// on them.
const SIDE: f64 = 1000.0;

/// The number of cluster types in the paper's Table 3.
pub const CLUSTER_TYPES: usize = 15;

/// The values of `K` that the paper tries in [`Family::Ratio`].
pub const RATIOS: [f64; 5] = [0.001, 0.01, 0.1, 10.0, 100.0];

/// A cost structure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// STD: uniform points, Euclidean distances, `K = 1`.
    Standard,
    /// CLU: points in clusters, of the type 0 to 14 of Table 3.
    Clustered(usize),
    /// RATIO: this `K`, the ratio of fixed to service costs.
    Ratio(f64),
    /// NORM: distances in another norm.
    Norm(Norm),
    /// WEIGHT: each client's costs are multiplied by a weight from 1 to 1000.
    Weighted,
    /// RAND: independent uniform costs.
    Random,
}

/// The norms of [`Family::Norm`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// ℓ₁
    One,
    /// ℓ₁.₅
    OneAndAHalf,
    /// ℓ∞
    Infinity,
}

/// All that describes a random problem but its seed.
///
/// ```
/// use pq_active::{Family, Recipe};
///
/// let recipe = Recipe::new(Family::Clustered(5), 100, 500).with_open(5).with_min_load(95);
/// let problem = recipe.generate(1)?;
/// assert_eq!((problem.site_count(), problem.min_open(), problem.min_load(0)), (100, 5, 95.0));
/// # Ok::<(), fl_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Recipe {
    family: Family,
    sites: usize,
    clients: usize,
    open: usize,
    min_load: usize,
}

impl Recipe {
    /// Problems of this family and size, with `p = 1` and `q = 1`.
    pub fn new(family: Family, sites: usize, clients: usize) -> Self {
        Self { family, sites, clients, open: 1, min_load: 1 }
    }

    /// Sets `p`, the number of sites to open.
    #[must_use]
    pub fn with_open(self, open: usize) -> Self {
        Self { open, ..self }
    }

    /// Sets `q`, the fewest clients that an open site serves.
    #[must_use]
    pub fn with_min_load(self, min_load: usize) -> Self {
        Self { min_load, ..self }
    }

    /// Draws a problem. A seed always gives the same one.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `1 ≤ p ≤ sites`, `p·q ≤ clients` and the family exists.
    pub fn generate(&self, seed: u64) -> Result<Problem, Error> {
        self.validate().map_err(Error::Invalid)?;
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (site_layout, client_layout) = Layout::of(self.family);
        let site_points = site_layout.draw(self.sites, rng);
        let client_points = client_layout.draw(self.clients, rng);
        let distances = self.distances(&site_points, &client_points, rng);
        let mut clients = vec![Client::new(1.0); self.clients];
        if self.family == Family::Weighted {
            clients.fill_with(|| Client::new(1.0).with_weight(rng.random_range(1.0..=1000.0)));
        }
        let average = self.average_fixed_cost(&distances, &clients);
        let mut site = || Site::new(average * rng.random_range(0.5..1.5));
        let sites = (0..self.sites).map(|_| site().with_min_load(self.min_load as f64)).collect();
        let builder = Problem::builder(sites, clients, distances).open(self.open);
        match self.family {
            Family::Norm(Norm::OneAndAHalf) => builder.locations(site_points, client_points, false),
            _ => builder,
        }
        .build()
    }

    fn validate(&self) -> Result<(), String> {
        let Self { family, sites, clients, open, min_load } = *self;
        Err(match family {
            _ if open == 0 || open > sites => format!("cannot open {open} of {sites} sites"),
            _ if open.saturating_mul(min_load) > clients || clients == 0 => {
                format!("{clients} clients are too few for {open} sites that serve {min_load} each")
            }
            _ if sites.saturating_mul(clients) > MOST_PAIRS => {
                format!("{sites} sites and {clients} clients make more than {MOST_PAIRS} pairs")
            }
            Family::Clustered(kind) if kind >= CLUSTER_TYPES => {
                format!("there is no cluster type {kind}: they run from 0 to 14")
            }
            Family::Ratio(ratio) if !(ratio >= 0.0 && ratio.is_finite()) => {
                format!("the cost ratio {ratio} is not a number from 0 up")
            }
            _ => return Ok(()),
        })
    }

    fn distances(&self, sites: &[Point], clients: &[Point], rng: &mut ChaCha8Rng) -> Distances {
        let shape = (sites.len(), clients.len());
        let measured = |metric| Distances::from_points(sites.to_vec(), clients.to_vec(), metric);
        match self.family {
            Family::Random => Distances::dense(Array2::from_shape_simple_fn(shape, || {
                rng.random_range(0.0..SIDE)
            })),
            Family::Norm(Norm::OneAndAHalf) => {
                let part = |difference: f64| difference.abs() * difference.abs().sqrt();
                Distances::dense(Array2::from_shape_fn(shape, |(site, client)| {
                    let (from, to) = (sites[site], clients[client]);
                    (part(from.x - to.x) + part(from.y - to.y)).powi(2).cbrt()
                }))
            }
            Family::Norm(Norm::One) => measured(Metric::Manhattan),
            Family::Norm(Norm::Infinity) => measured(Metric::Chebyshev),
            _ => measured(Metric::Euclidean),
        }
    }

    /// `K · c_avg · m/p`, with `c_avg` the mean over all pairs.
    fn average_fixed_cost(&self, distances: &Distances, clients: &[Client]) -> f64 {
        let mut total = 0.0;
        for site in 0..self.sites {
            distances.for_each_client(site, |j, distance| total += distance * clients[j].weight());
        }
        let ratio = if let Family::Ratio(ratio) = self.family { ratio } else { 1.0 };
        ratio * total / (self.sites * self.open) as f64
    }
}

/// How points lie on the map.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Layout {
    Uniform,
    Clusters { is_small: bool, is_sparse: bool },
}

impl Layout {
    /// The layouts of the sites and of the clients.
    fn of(family: Family) -> (Self, Self) {
        let Family::Clustered(kind) = family else { return (Self::Uniform, Self::Uniform) };
        // Table 3 counts through four choices, and skips "all large and sparse".
        let choices = if kind < 3 { kind } else { kind + 1 };
        let has = |choice: usize| choices >> choice & 1 == 1;
        (
            Self::Clusters { is_small: has(3), is_sparse: has(1) },
            Self::Clusters { is_small: has(2), is_sparse: has(0) },
        )
    }

    fn draw(self, count: usize, rng: &mut ChaCha8Rng) -> Vec<Point> {
        let Self::Clusters { is_small, is_sparse } = self else {
            return scatter(count, 0.0..SIDE, 0.0..SIDE, rng);
        };
        let fraction = |is_little: bool| if is_little { 0.0625..0.125 } else { 0.25..0.5 };
        let mut points = Vec::with_capacity(count);
        while points.len() < count {
            let [across, up] = [(); 2].map(|()| {
                let length = SIDE * rng.random_range(fraction(is_small));
                let start = rng.random_range(0.0..SIDE - length);
                start..start + length
            });
            let members = (count as f64 * rng.random_range(fraction(is_sparse))).ceil() as usize;
            points.extend(scatter(members.min(count - points.len()), across, up, rng));
        }
        points
    }
}

fn scatter(count: usize, across: Range<f64>, up: Range<f64>, rng: &mut ChaCha8Rng) -> Vec<Point> {
    let point = |_| Point::new(rng.random_range(across.clone()), rng.random_range(up.clone()));
    (0..count).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cluster_types_are_numbered_as_in_the_paper() {
        let clusters = |is_small, is_sparse| Layout::Clusters { is_small, is_sparse };
        let layouts = |kind| Layout::of(Family::Clustered(kind));
        // Section 6.1.1: types 3, 5 and 13 have small, dense clusters of clients, and Figure 8's
        // type 5 has large, sparse ones of sites.
        assert!([3, 5, 13].iter().all(|&kind| layouts(kind).1 == clusters(true, false)));
        assert_eq!(layouts(5).0, clusters(false, true));
        let left_out = (clusters(false, true), clusters(false, true));
        assert!((0..CLUSTER_TYPES).all(|kind| layouts(kind) != left_out));
    }
}
