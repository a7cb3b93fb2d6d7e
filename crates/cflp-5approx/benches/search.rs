//! The whole search and each operation, on each type of instance at 200 × 200.
//!
//! An operation is timed from a local optimum, where it searches its whole neighbourhood once and
//! makes no move. That includes solving the first flow, which `start` times alone.

use std::time::Duration;

use cflp_5approx::Operation::{self, Add, Drop, Mclose, Mmulti, Mopen, Swap};
use cflp_5approx::{Kind, Settings, generate, solve};
use criterion::{Criterion, SamplingMode};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for kind in [Kind::A, Kind::B, Kind::C] {
        let problem = generate(kind, 200, 200, 0).expect("the sizes are valid");
        let mut group = criterion.benchmark_group(format!("type {kind:?}"));
        group.sampling_mode(SamplingMode::Flat);
        let mut time = |name: &str, settings: Settings| {
            group.bench_function(name, |timer| timer.iter(|| solve(&problem, &settings)));
        };
        let named = Settings::default().with_operations(Operation::NAMED);
        time("four operations", named.clone());
        time("four, filtered", named.with_half_full_filter(true));
        time("six operations", Settings::default());

        let end =
            solve(&problem, &Settings::default()).expect("the search takes its own instances");
        let sites = end.plan().expect("capacity covers demand").open().to_vec();
        let from_the_end = Settings::default().with_start_sites(sites);
        time("start", from_the_end.clone().with_operations([]));
        for operation in [Add, Mopen, Mclose, Mmulti, Drop, Swap] {
            time(&format!("{operation:?}"), from_the_end.clone().with_operations([operation]));
        }
    }
    criterion.final_summary();
}
