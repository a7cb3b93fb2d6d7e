//! The search against enumeration and worked cases.

use cflp_5approx::{Kind, Operation, Settings, Start, generate, solve};
use fl_core::moves::Move;
use fl_core::ndarray::{Array2, array};
use fl_core::transport::Transport;
use fl_core::{Plan, Problem, Stop};

use crate::support::{cost_of, open_sites, problem};

/// The start is the three small sites, for 30 + 6 × 2. The large one serves for nothing but costs
/// 40, so it pays only in place of all three: no add, drop or swap gains.
#[test]
fn mopen_closes_three_sites_at_once() {
    let sites = [(10.0, 2.0), (10.0, 2.0), (10.0, 2.0), (40.0, 6.0)];
    let problem = problem(&sites, &[6.0], array![[2.0], [2.0], [2.0], [0.0]]);
    assert_eq!(open_sites(&problem, &Settings::default()), [3]);
}

/// The start is site 0, for 30. Three small sites cost 27 together, and no fewer can replace it.
/// Site 0 is more than half full, but `mmulti` makes the move that the filter denies `mclose`.
/// With ε = 2.1 a move must gain 2.1 / 20 of 30, which is more than 3.
#[test]
fn mclose_opens_three_sites_at_once_if_that_gains_enough() {
    let sites = [(30.0, 10.0), (9.0, 2.0), (9.0, 2.0), (9.0, 2.0)];
    let problem = problem(&sites, &[6.0], Array2::zeros((4, 1)));
    let settings = Settings::default;
    assert_eq!(open_sites(&problem, &settings()), [1, 2, 3]);
    assert_eq!(open_sites(&problem, &settings().with_half_full_filter(true)), [1, 2, 3]);
    assert_eq!(open_sites(&problem, &settings().with_epsilon(1.9)), [1, 2, 3]);
    assert_eq!(open_sites(&problem, &settings().with_epsilon(2.1)), [0]);
}

/// The start is sites 0 and 1, both full, for 20 + 10 × 1. Sites 2 and 3 serve for nothing and
/// cost 29 together. Site 2 alone (17, capacity 6) can replace one site and gains 10 + 6 − 17;
/// site 3 (12, capacity 4) replaces none; both for one site gain 10 + 10 − 29. Only two for two
/// gains, and 1 at that.
#[test]
fn mmulti_exchanges_two_sites_for_two() {
    let sites = [(10.0, 5.0), (10.0, 5.0), (17.0, 6.0), (12.0, 4.0)];
    let problem = problem(&sites, &[10.0], array![[1.0], [1.0], [0.0], [0.0]]);
    assert_eq!(open_sites(&problem, &Settings::default()), [2, 3]);
}

#[test]
fn small_instances_stay_within_the_studys_15_per_cent_of_enumeration() {
    for (seed, kind) in (0..45).zip([Kind::A, Kind::B, Kind::C].into_iter().cycle()) {
        let problem = generate(kind, 9, 12, seed).unwrap();
        let (mut transport, mut optimum) = (Transport::new(&problem).unwrap(), f64::INFINITY);
        let mut fixed = 0.0;
        // In Gray's order each set differs from the last by one site.
        for site in (1..1_u32 << 9).map(|count| count.trailing_zeros() as usize) {
            let opens = !transport.is_open(site);
            transport.set_open(site, opens);
            fixed += problem.fixed_cost(site) * if opens { 1.0 } else { -1.0 };
            if let Some(flows) = transport.solve(&Stop::never()).flows() {
                optimum = optimum.min(fixed + flows.cost());
            }
        }
        for start in [Start::Sorted, Start::Random] {
            let outcome = solve(&problem, &Settings::default().with_start(start).with_seed(seed));
            let ratio = outcome.unwrap().objective().unwrap() / optimum;
            assert!((1.0 - 1e-9..1.15).contains(&ratio), "seed {seed}: {ratio}");
        }
    }
}

#[test]
fn edges_of_capacity_and_demand() {
    let cost = |sites: &[(f64, f64)], demands: &[f64]| {
        let problem = problem(sites, demands, Array2::zeros((sites.len(), demands.len())));
        solve(&problem, &Settings::default()).unwrap().objective()
    };
    assert_eq!(cost(&[(1.0, 0.3)], &[0.1, 0.2]), Some(1.0));
    // The checker accepts the first of these loads, and not the second.
    assert_eq!([5e-10, 5e-9].map(|more| cost(&[(1.0, 1.0)], &[1.0 + more])), [Some(1.0), None]);
    assert_eq!(cost(&[(5.0, 5.0), (5.0, 5.0)], &[11.0]), None);
    assert_eq!(cost(&[(3.0, f64::INFINITY), (2.0, 9.0), (0.0, 0.0)], &[4.0, 0.0]), Some(2.0));
    // Where nobody lives, no site is needed.
    assert_eq!(cost(&[(3.0, 9.0), (2.0, 1.0)], &[0.0]), Some(0.0));
    assert_eq!(cost(&[(-3.0, 9.0), (-2.0, 1.0), (1.0, 1.0)], &[1.0]), Some(-5.0));
}

/// Whether some add, drop or swap gains more than `ε/5n` of the cost of `sites`.
fn can_improve(problem: &Problem, sites: &[usize], epsilon: f64) -> bool {
    let share = epsilon / (5 * problem.site_count()) as f64;
    let to_beat = cost_of(problem, sites) * (1.0 - share - 1e-8);
    let closed = (0..problem.site_count()).filter(|site| !sites.contains(site));
    sites.iter().map(Some).chain([None]).any(|leaving| {
        let staying = sites.iter().filter(|&site| Some(site) != leaving).copied();
        closed.clone().map(Some).chain([None]).any(|entering| {
            cost_of(problem, &staying.clone().chain(entering).collect::<Vec<_>>()) < to_beat
        })
    })
}

#[test]
fn the_search_ends_only_where_no_add_drop_or_swap_gains() {
    let mut missed_by_estimates = 0;
    for (seed, kind) in (1..=18).zip([Kind::A, Kind::B, Kind::C].into_iter().cycle()) {
        let (size, epsilon) = if seed <= 6 { (50, 0.1) } else { (24, 0.0) };
        let problem = generate(kind, size, size, seed).unwrap();
        let settings = Settings::default().with_epsilon(epsilon).with_half_full_filter(seed > 12);
        assert!(!can_improve(&problem, &open_sites(&problem, &settings), epsilon), "seed {seed}");
        let estimated = open_sites(&problem, &settings.with_operations(Operation::NAMED));
        missed_by_estimates += usize::from(can_improve(&problem, &estimated, epsilon));
    }
    assert!(missed_by_estimates >= 3, "exact pricing mattered {missed_by_estimates} times");
}

/// A move to every set of sites, the empty one included.
fn to_every_set(problem: &Problem, plan: &Plan) -> Vec<Move> {
    let members = |set: usize| (0..problem.site_count()).filter(move |site| set >> site & 1 == 1);
    (0..1 << problem.site_count())
        .map(|set| Move::new(members(set), plan.open().to_vec()))
        .collect()
}

#[test]
fn own_moves_to_every_set_reach_the_optimum_unless_epsilon_forbids_them() {
    let settings = Settings::default().with_operations([]).with_own_moves(to_every_set);
    for seed in 0..10 {
        let problem = generate(Kind::C, 8, 10, seed).unwrap();
        let members = |set: usize| (0..8).filter(|site| set >> site & 1 == 1).collect::<Vec<_>>();
        let costs = (1..256).map(|set| cost_of(&problem, &members(set)));
        let found = cost_of(&problem, &open_sites(&problem, &settings.clone().with_epsilon(0.0)));
        assert!((found / costs.fold(f64::INFINITY, f64::min) - 1.0).abs() < 1e-8, "seed {seed}");
        let start = open_sites(&problem, &Settings::default().with_operations([]));
        assert_eq!(open_sites(&problem, &settings.clone().with_epsilon(40.0)), start);
    }
}
