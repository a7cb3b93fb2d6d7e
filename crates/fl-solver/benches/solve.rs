//! Time to a proof on one seeded problem of each main kind.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use fl_core::{
    Client, Distances, Metric, Objective, Point, Problem, ProblemBuilder, Site, Sourcing,
};
use fl_solver::{Settings, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Points in a unit square, with five times the capacity needed and economies of scale.
fn scattered(site_count: usize, client_count: usize) -> ProblemBuilder {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut points = |count| (0..count).map(|_| Point::new(rng.random(), rng.random())).collect();
    let distances =
        Distances::from_points(points(site_count), points(client_count), Metric::Euclidean);
    let mean_capacity = 100.0 * client_count as f64 / site_count as f64;
    let site = |_| {
        let capacity = (mean_capacity * rng.random_range(0.2..1.8)).round();
        Site::new(capacity.sqrt() * rng.random_range(6.0..7.0)).with_capacity(capacity)
    };
    let sites = (0..site_count).map(site).collect();
    let clients = (0..client_count).map(|_| Client::new(f64::from(rng.random_range(5..=35))));
    Problem::builder(sites, clients.collect(), distances)
}

fn proofs(criterion: &mut Criterion) {
    let uncapacitated = |count| scattered(count, count).map_sites(|_, _| Site::new(0.0));
    let problems = [
        ("capacitated 100x500", scattered(100, 500)),
        ("single sourcing 15x60", scattered(15, 60).sourcing(Sourcing::Single)),
        ("median 500x500", uncapacitated(500).open(20)),
        ("center 200x200", uncapacitated(200).open(10).objective(Objective::Center)),
    ];
    let mut group = criterion.benchmark_group("proof");
    group.sample_size(10);
    for (name, builder) in problems {
        let problem = builder.build().expect("the figures are valid");
        group
            .bench_function(name, |bencher| bencher.iter(|| solve(&problem, &Settings::default())));
    }
}

criterion_group!(benches, proofs);
criterion_main!(benches);
