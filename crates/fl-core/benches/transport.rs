//! Cold solves, and warm solves after one swap.

use criterion::{BenchmarkId, Criterion};
use fl_core::transport::Transport;
use fl_core::{Client, Distances, Metric, Point, Problem, Site, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SIZES: [(usize, usize); 4] = [(30, 500), (100, 1000), (997, 1003), (300, 100_000)];

/// Twice `open` sites in a square, half of which hold 5% more than the demand.
fn problem(open: usize, clients: usize) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut points = |count| (0..count).map(|_| Point::new(rng.random(), rng.random())).collect();
    let distances = Distances::from_points(points(2 * open), points(clients), Metric::Euclidean);
    let clients: Vec<_> =
        (0..clients).map(|_| Client::new(rng.random_range(1..=100).into())).collect();
    let demand: f64 = clients.iter().map(Client::demand).sum();
    let site = Site::new(0.0).with_capacity((1.05 * demand / open as f64).ceil());
    Problem::builder(vec![site; 2 * open], clients, distances).build().expect("a valid problem")
}

fn solve(transport: &mut Transport) -> f64 {
    transport.solve(&Stop::never()).flows().expect("capacity covers demand").cost()
}

fn solved(problem: &Problem, open: usize) -> Transport {
    let mut transport = Transport::new(problem).expect("the figures are in range");
    (0..open).for_each(|site| transport.open(site));
    solve(&mut transport);
    transport
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (open, clients) in SIZES {
        let (problem, size) = (problem(open, clients), format!("{open}x{clients}"));
        let mut group = criterion.benchmark_group("transport");
        group.bench_function(BenchmarkId::new("cold", &size), |bencher| {
            bencher.iter(|| solved(&problem, open));
        });
        group.bench_function(BenchmarkId::new("warm", &size), |bencher| {
            let (mut transport, mut site) = (solved(&problem, open), 0);
            transport.checkpoint();
            bencher.iter(|| {
                site = (site + 1) % open;
                transport.rollback();
                transport.close(site);
                transport.open(open + site);
                solve(&mut transport)
            });
        });
        group.finish();
    }
    criterion.final_summary();
}
