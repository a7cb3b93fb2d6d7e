//! The three searches and the ILP on the same instances. These are smaller than the paper's, so that
//! Opt-Assign and the ILP end: `cargo xtask reproduce table3` times its sizes under a limit.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use pcfl::{Assign, Class, Settings, solve, solve_ilp};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for (number, sites, clients) in [(5, 10, 30), (11, 10, 30), (5, 15, 45)] {
        let class = Class::numbered(number).expect("the class exists").with_size(sites, clients);
        let problem = class.generate(1).expect("the sizes are valid");
        let mut group = criterion.benchmark_group(format!("class {number}, {sites} x {clients}"));
        group.sampling_mode(SamplingMode::Flat);
        for assign in [Assign::Heur, Assign::Mix, Assign::Opt] {
            let settings = Settings::default().with_assign(assign);
            group.bench_function(format!("{assign:?}"), |timer| {
                timer.iter(|| solve(&problem, &settings))
            });
        }
        let settings = Settings::default();
        group.bench_function("ILP", |timer| timer.iter(|| solve_ilp(&problem, &settings)));
    }
    criterion.final_summary();
}
