//! The speed of each solver on the paper's uniform points.

use std::f64::consts::SQRT_2;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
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
    group.sampling_mode(SamplingMode::Flat);
    for &(points, share, most) in cases {
        let recipe = Recipe::new(points).with_limit(share * SQRT_2).with_loads(2, most);
        let most = most.map_or("none".into(), |most| most.to_string());
        group.bench_function(format!("{points} points, limit {share}, UB {most}"), |bencher| {
            let problem = recipe.generate(1).expect("the recipe is valid");
            bencher.iter(|| run(&problem));
        });
    }
}

fn main() {
    let criterion = &mut Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let fast = Settings::default();
    let plain = Settings::default().with_algorithm(Algorithm::Plain);
    let cases = [(100_000, 0.1, Some(4)), (100_000, 1.0, Some(4)), (100_000, 0.1, None)];
    time(criterion, "fast", &cases, |problem| solve(problem, &fast));

    let small = [(1000, 0.1, Some(4)), (1000, 1.0, None)];
    time(criterion, "plain", &small, |problem| solve(problem, &plain));
    time(criterion, "grid of 500", &small, |problem| solve_on_grid(problem, 500, &fast));
    let cases = [small[0], small[1], cases[0]];
    time(criterion, "anywhere", &cases, |problem| solve_anywhere(problem, &fast));
    criterion.final_summary();
}
