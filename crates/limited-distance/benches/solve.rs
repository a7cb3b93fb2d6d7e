//! The speed of each solver on the paper's uniform points.
#![allow(missing_docs)]

use std::f64::consts::SQRT_2;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use fl_core::Problem;
use limited_distance::{Algorithm, Recipe, Settings, solve, solve_anywhere, solve_on_grid};

/// Times `run` on each case: points, the limit as a share of the diagonal, and `UB`.
fn time<T>(
    criterion: &mut Criterion,
    name: &str,
    cases: &[(usize, f64, Option<usize>)],
    run: impl Fn(&Problem) -> T,
) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for &(points, share, most) in cases {
        let recipe = Recipe::new(points).with_limit(share * SQRT_2).with_loads(2, most);
        let most = most.map_or("none".into(), |most| most.to_string());
        group.bench_function(format!("{points} points, limit {share}, UB {most}"), |bencher| {
            let problem = recipe.generate(1).expect("the recipe is valid");
            bencher.iter(|| run(&problem));
        });
    }
}

fn solvers(criterion: &mut Criterion) {
    let fast = Settings::default();
    let plain = Settings::default().with_algorithm(Algorithm::Plain);
    let limits = [0.01, 0.1, 0.25, 1.0];
    let mut cases = [Some(4), None].map(|most| limits.map(|s| (100_000, s, most))).concat();
    cases.push((1_000_000, 1.0, Some(4)));
    time(criterion, "fast", &cases, |problem| solve(problem, &fast));

    let small = [(1000, 0.1, Some(4)), (1000, 1.0, None)];
    time(criterion, "plain", &small, |problem| solve(problem, &plain));
    time(criterion, "grid of 500", &small, |problem| solve_on_grid(problem, 500, &fast));
    let cases = [small[0], small[1], (100_000, 0.1, Some(4)), (100_000, 0.1, None)];
    time(criterion, "anywhere", &cases, |problem| solve_anywhere(problem, &fast));
}

criterion_group!(benches, solvers);
criterion_main!(benches);
