//! Problems that are too large to enumerate and that no root settles. Low thresholds cut them into
//! provinces, and the optimum of a search without those audits each of their bounds and fixings.

use fl_core::{Distances, Group, Metric, Point, Problem, ServiceLevel, Sourcing, Supplier};
use fl_solver::{Settings, solve};
use fl_testkit::scattered;

use crate::{assert_proves, on_one_thread, seeds};

/// Each kind of link between provinces in turn.
fn linked(seed: u64) -> Problem {
    let plain = scattered(seed, 14, 36, 3.0);
    let (demand, builder) = (plain.total_demand(), plain.to_builder().rate(2.0));
    let fixed: f64 = (0..14).map(|site| plain.fixed_cost(site)).sum();
    let suppliers = |fixed_cost: f64| {
        let from = vec![Point::new(0.0, 0.0), Point::new(8.0, 2.0), Point::new(3.0, 9.0)];
        let to = plain.distances().geometry().unwrap().sites().to_vec();
        let supplier = Supplier::new(1.0).with_capacity(0.55 * demand).with_fixed_cost(fixed_cost);
        builder
            .clone()
            .suppliers(vec![supplier; 3], Distances::from_points(from, to, Metric::Euclidean))
    };
    let level = ServiceLevel::new(0.55, 1.5);
    match seed % 10 {
        0 => builder,
        1 => builder.budget(0.36 * fixed),
        2 => builder.min_open(9),
        3 => builder.rate(6.0).max_open(6),
        4 => builder.service_level(level),
        5 => builder.service_level(level).map_clients(|_, it| it.with_penalty(6.0)),
        6 => builder.groups([Group::new("odd", (1..14).step_by(2)).with_max_open(2)]),
        7 => builder.sourcing(Sourcing::Single),
        8 => suppliers(0.0),
        _ => suppliers(fixed / 3.0),
    }
    .build()
    .unwrap()
}

#[test]
fn provinces_prove_what_one_tree_does() {
    fl_search::make_faults_fatal();
    let mut feasible = 0;
    for seed in seeds(40) {
        let problem = linked(seed);
        let whole = solve(&problem, &Settings::default()).unwrap();
        let low = Settings::default().with_low_thresholds();
        let low = whole.plan().cloned().into_iter().fold(low, Settings::with_known_plan);
        let divided = on_one_thread(|| solve(&problem, &low)).unwrap();
        assert_proves(&problem, &divided, whole.objective(), seed);
        feasible += usize::from(whole.plan().is_some());
    }
    assert!(feasible > 25, "{feasible}");
}
