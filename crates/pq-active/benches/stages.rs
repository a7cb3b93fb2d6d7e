//! The time of each stage, on problems of the paper's middle size.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use pq_active::{Family, Recipe, Relaxation, Settings};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let settings = Settings::default();
    let cases = [
        ("STD p=25", Family::Standard, 25),
        ("CLU5 p=5", Family::Clustered(5), 5),
        ("RAND p=5", Family::Random, 5),
    ];
    for (name, family, p) in cases {
        // A coverage of 95% is the hardest that the paper tries.
        let recipe = Recipe::new(family, 100, 500).with_open(p).with_min_load(475 / p);
        let problem = recipe.generate(1).expect("the recipe is valid");
        let relax = || Relaxation::new(&problem, &settings).expect("it is p/q-active");
        let relaxation = relax();
        let fitted = relaxation.fit().expect("the costs are in range");
        let start = fitted.plan().expect("nothing stops the fit").open();

        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function("lp", |timer| timer.iter(relax));
        group.bench_function("fit", |timer| timer.iter(|| relaxation.fit()));
        group.bench_function("search", |timer| timer.iter(|| relaxation.search(start)));
    }
    criterion.final_summary();
}
