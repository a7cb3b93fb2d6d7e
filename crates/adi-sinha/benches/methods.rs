//! Both methods on the paper's 100 × 250 instances.

use std::time::Duration;

use adi_sinha::{FixedCosts, Method, Settings, generate, solve};
use criterion::{Criterion, SamplingMode};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for fixed_costs in [FixedCosts::Proportional, FixedCosts::SquareRoot, FixedCosts::Constant] {
        for ratio in [2.0, 6.0] {
            let problem = generate(fixed_costs, 100, 250, ratio, 0).expect("the sizes are valid");
            let mut group = criterion.benchmark_group(format!("{fixed_costs:?}, ratio {ratio}"));
            group.sampling_mode(SamplingMode::Flat);
            for method in [Method::One, Method::Two] {
                let settings = Settings::default().with_method(method);
                group.bench_function(format!("{method:?}"), |timer| {
                    timer.iter(|| solve(&problem, &settings))
                });
            }
        }
    }
    criterion.final_summary();
}
