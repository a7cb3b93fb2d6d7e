//! The whole search on each type of instance, with and without the half-full filter.

use cflp_5approx::{Kind, Settings, generate, solve};
use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};

fn search(criterion: &mut Criterion) {
    for kind in [Kind::A, Kind::B, Kind::C] {
        let mut group = criterion.benchmark_group(format!("type {kind:?}"));
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        for (name, size, has_filter) in
            [("all", 100, false), ("all", 500, false), ("filter", 500, true)]
        {
            let problem = generate(kind, size, size, 0).expect("the sizes are valid");
            let settings = Settings::default().with_half_full_filter(has_filter);
            group.bench_function(BenchmarkId::new(name, size), |timer| {
                timer.iter(|| solve(&problem, &settings));
            });
        }
    }
}

criterion_group!(benches, search);
criterion_main!(benches);
