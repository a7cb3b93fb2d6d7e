//! A plain problem, said again with periods, futures, products or lanes, keeps its optimum. That
//! holds the engine for networks against the exact enumeration, with its harshest figures, and against
//! the plain engine on problems that nothing enumerates.

use fl_core::{
    Distances, Future, Lanes, Leg, Measure, Objective, Period, Problem, ProblemBuilder, Product,
};
use fl_solver::{Settings, solve};
use fl_testkit::{Family, RULES, scattered};

use crate::{assert_proves, seeds};

/// `restate` gives the same problem in other words, whose optimum is `multiple` times as much.
fn assert_same(multiple: f64, restate: impl Fn(&Problem) -> ProblemBuilder) {
    let restated = |plain: &Problem, seed| {
        let problem = restate(plain).build().unwrap();
        assert!(problem.is_network());
        let outcome = solve(&problem, &Settings::default().with_seed(seed)).unwrap();
        (problem, outcome)
    };
    let family = Family::new(1..=4, 1..=6).with_rules(&RULES);
    for (seed, drawn) in seeds(300).map(|seed| (seed, family.draw(seed))) {
        let (problem, outcome) = restated(&drawn.problem, seed);
        let multiple = if problem.objective() == Objective::Center { 1.0 } else { multiple };
        assert_proves(&problem, &outcome, drawn.optimum().map(|it| multiple * it), seed);
    }
    for (seed, plain) in seeds(2).map(|seed| (seed, scattered(seed, 15, 50, 3.0))) {
        let known = solve(&plain, &Settings::default().with_gap(0.0)).unwrap().objective();
        let (problem, outcome) = restated(&plain, seed);
        assert_proves(&problem, &outcome, Some(multiple * known.unwrap()), seed);
    }
}

#[test]
fn equal_periods_with_free_changes_cost_so_many_times_one() {
    assert_same(3.0, |plain| plain.to_builder().periods(["a", "b", "c"].map(Period::new)));
    let weighted = [("a", 1.0), ("b", 0.25)].map(|it| Period::new(it.0).with_weight(it.1));
    assert_same(1.25, |plain| plain.to_builder().periods(weighted.clone()));
}

#[test]
fn one_future_is_the_plain_problem_and_so_are_equal_ones() {
    assert_same(1.0, |plain| plain.to_builder().futures([Future::new("only", 0.3)]));
    let futures = [("a", 3.0), ("b", 0.0), ("c", 1.0)].map(|it| Future::new(it.0, it.1));
    assert_same(1.0, |plain| plain.to_builder().futures(futures.clone()));
}

#[test]
fn one_product_of_load_1_is_the_plain_problem() {
    assert_same(1.0, |plain| plain.to_builder().products([Product::new("only", 1.0)]));
}

#[test]
fn so_are_lanes_that_cost_their_rate_and_a_limit_that_nothing_adds_to() {
    assert_same(1.0, |plain| {
        let (distances, mut costs) = (plain.distances(), Vec::new());
        for site in 0..plain.site_count() {
            distances
                .for_each_client(site, |client, it| costs.push((site, client, plain.rate() * it)));
        }
        let costs = Some(Distances::sparse(plain.site_count(), plain.client_count(), costs));
        plain.to_builder().lanes(Leg::Outbound, None, Lanes { costs, ..distances.clone().into() })
    });
    let nothing = Measure { name: "co2".into(), limit: 0.0, sites: vec![], suppliers: vec![] };
    assert_same(1.0, |plain| plain.to_builder().measures([nothing.clone()]));
}
