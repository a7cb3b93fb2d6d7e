//! Seeded problems that mix every feature.

use fl_core::ndarray::Array2;
use fl_core::{Client, CostBasis, Distances, Metric, Objective, Point, Problem, Site};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Where the distances live.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Home {
    Matrix,
    Pairs,
    Points,
}

pub(crate) fn problem(rng: &mut ChaCha8Rng, home: Home, sites: usize, clients: usize) -> Problem {
    let objective = *[Objective::Cost, Objective::Cost, Objective::Profit, Objective::Coverage]
        .choose(rng)
        .unwrap();
    let has_reach = objective != Objective::Profit && rng.random_bool(0.3);
    // Whole numbers make ties and degenerate trees; tenths and thirds test both scalings.
    let unit = *[1.0, 1.0, 0.1, 1.0 / 3.0].choose(rng).unwrap();
    let (largest, penalised) = (*[1, 3, 40].choose(rng).unwrap(), rng.random_range(-1.0..1.2));
    let clients: Vec<Client> = (0..clients)
        .map(|_| {
            let demand = if rng.random_bool(0.05) { 0 } else { rng.random_range(1..=largest) };
            let penalty = f64::from(rng.random_range(-5..80));
            Client::new(f64::from(demand) * unit)
                .with_penalty((rng.random::<f64>() < penalised).then_some(penalty))
                .with_max_distance(has_reach.then(|| rng.random_range(30.0..90.0)))
        })
        .collect();
    let total: f64 = clients.iter().map(Client::demand).sum();
    let fair = (total / unit / sites as f64).ceil() as u32;
    let distances = distances(rng, home, sites, clients.len());
    let (with_minimum, unlimited) = (rng.random_range(-1.0..1.0), rng.random_range(-0.5..0.2));
    let sites = (0..sites).map(|_| {
        let capacity = rng.random_range(0..=4 * fair);
        let least = rng.random_range(0..=capacity.min(2 * fair) + u32::from(sites < 4));
        Site::new(0.0)
            .with_capacity((rng.random::<f64>() > unlimited).then_some(f64::from(capacity) * unit))
            .with_min_load(f64::from(least * u32::from(rng.random::<f64>() < with_minimum)) * unit)
    });
    let builder = Problem::builder(sites.collect(), clients, distances).objective(objective);
    let basis = if rng.random_bool(0.5) { CostBasis::Unit } else { CostBasis::Total };
    builder.cost_basis(basis).build().unwrap()
}

fn distances(rng: &mut ChaCha8Rng, home: Home, sites: usize, clients: usize) -> Distances {
    let values = [0..2, 0..100, -50..50].choose(rng).unwrap().clone();
    match home {
        Home::Matrix => {
            let absent = *[0.0, 0.0, 0.2, 0.6].choose(rng).unwrap();
            Distances::dense(Array2::from_shape_simple_fn((sites, clients), || {
                let value = f64::from(rng.random_range(values.clone()));
                if rng.random_bool(absent) { f64::INFINITY } else { value }
            }))
        }
        Home::Pairs => {
            let mut pairs = Vec::new();
            for client in 0..clients {
                for site in rand::seq::index::sample(rng, sites, sites.min(6)) {
                    pairs.push((site, client, f64::from(rng.random_range(values.clone()))));
                }
            }
            Distances::sparse(sites, clients, pairs)
        }
        Home::Points => {
            use Metric::{Chebyshev, Euclidean, GreatCircle, Manhattan, RoundedEuclidean};
            let metrics = [Euclidean, Manhattan, Chebyshev, GreatCircle, RoundedEuclidean];
            let metric = *metrics.choose(rng).unwrap();
            let side = if metric == GreatCircle { 1.0 } else { 100.0 };
            let mut point = || Point::new(rng.random_range(0.0..side), rng.random_range(0.0..side));
            let sites = (0..sites).map(|_| point()).collect();
            Distances::from_points(sites, (0..clients).map(|_| point()).collect(), metric)
        }
    }
}

/// Points in a square, with just enough capacity.
pub(crate) fn crowded(sites: usize, clients: usize) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut points = |count| (0..count).map(|_| Point::new(rng.random(), rng.random())).collect();
    let distances = Distances::from_points(points(sites), points(clients), Metric::Euclidean);
    let site = Site::new(0.0).with_capacity(clients.div_ceil(sites) as f64);
    Problem::builder(vec![site; sites], vec![Client::new(1.0); clients], distances).build().unwrap()
}
