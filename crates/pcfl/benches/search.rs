//! The speed of the three searches and of the program, on classes with varied sites.
#![allow(missing_docs)]

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use pcfl::{Assign, Class, Settings, solve, solve_ilp};

fn methods(criterion: &mut Criterion) {
    let draw = |number| Class::numbered(number).and_then(|class| class.generate(1));
    let [small, usual] = [5, 31].map(|number| draw(number).expect("the class exists"));
    let mut group = criterion.benchmark_group("pcfl");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (assign, problem) in [(Assign::Heur, &usual), (Assign::Mix, &usual), (Assign::Opt, &small)]
    {
        let settings = Settings::default().with_assign(assign);
        let name = format!("{assign:?}, {} x {}", problem.site_count(), problem.client_count());
        group.bench_function(name, |bencher| bencher.iter(|| solve(problem, &settings)));
    }
    let settings = Settings::default();
    group.bench_function("ILP, 20 x 100", |bencher| bencher.iter(|| solve_ilp(&small, &settings)));
}

criterion_group!(benches, methods);
criterion_main!(benches);
