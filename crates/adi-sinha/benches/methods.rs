//! Both methods on the paper's 100 × 250 instances.

use adi_sinha::{FixedCosts, Method, Settings, generate, solve};
use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for fixed_costs in [FixedCosts::Proportional, FixedCosts::SquareRoot, FixedCosts::Constant] {
        for ratio in [2.0, 6.0] {
            let problem = generate(fixed_costs, 100, 250, ratio, 0).expect("the sizes are valid");
            for method in [Method::One, Method::Two] {
                let settings = Settings::default().with_method(method);
                let name = format!("{fixed_costs:?}/ratio {ratio}/{method:?}");
                criterion.bench_function(&name, |timer| timer.iter(|| solve(&problem, &settings)));
            }
        }
    }
    criterion.final_summary();
}
