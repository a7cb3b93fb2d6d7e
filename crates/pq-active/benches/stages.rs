//! The time of each stage, on problems of the paper's middle size.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use pq_active::{Family, Recipe, Relaxation, Settings};

fn stages(criterion: &mut Criterion) {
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
        group.sample_size(10);
        group.bench_function("lp", |bencher| bencher.iter(relax));
        group.bench_function("fit", |bencher| bencher.iter(|| relaxation.fit()));
        group.bench_function("search", |bencher| bencher.iter(|| relaxation.search(start)));
        group.finish();
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
