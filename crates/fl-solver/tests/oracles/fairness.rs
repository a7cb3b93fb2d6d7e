//! The rules and objectives of access and fairness, and the lists of best sets, against enumeration.

use fl_core::ndarray::Array2;
use fl_core::transport::Transport;
use fl_core::{
    Client, Decay, Distances, Feature, Metric, Objective, Point, Problem, Site, Stop, check,
};
use fl_solver::{Settings, solve};
use fl_testkit::{FAIRNESS, Family, NETWORK, RULES};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::enumeration::assert_enumerated;
use crate::seeds;

fn of_one_layer() -> Vec<Feature> {
    FAIRNESS.into_iter().filter(|&it| it != Feature::Floors).collect()
}

#[test]
fn floors_and_networks_end_with_the_enumerated_answer() {
    let floors = Family::new(2..=4, 2..=6).with_rules(&RULES).with_fairness(&[Feature::Floors]);
    assert_enumerated(&floors, 300, &Settings::default());
    let networks = Family::new(1..=4, 1..=5).with_network(&NETWORK).with_fairness(&FAIRNESS[3..]);
    assert_enumerated(&networks, 300, &Settings::default());
}

#[test]
fn each_rule_of_fairness_ends_with_the_enumerated_answer() {
    for feature in of_one_layer() {
        let family = Family::new(2..=5, 1..=6).with_rules(&RULES).with_fairness(&[feature]);
        assert_enumerated(&family, 500, &Settings::default());
    }
}

#[test]
fn so_does_every_mix_of_them() {
    let family = Family::new(1..=5, 1..=6).with_rules(&RULES).with_fairness(&of_one_layer());
    assert_enumerated(&family, 1500, &Settings::default());
    assert_enumerated(&family, 1000, &Settings::default().with_low_thresholds());
}

#[test]
fn so_do_larger_problems_that_have_a_tree_of_their_own() {
    let objectives = [Objective::Dispersion, Objective::MarketShare].map(Feature::Objective);
    for (features, sites) in [(&objectives[..], 9..=13), (&[Feature::NearestOnly], 6..=8)] {
        let rules = [Feature::Sizes, Feature::Groups, Feature::Budget, Feature::UnitCosts];
        let family =
            Family::new(sites, 8..=20).split_only().with_rules(&rules).with_fairness(features);
        assert_enumerated(&family, 300, &Settings::default());
    }
}

#[test]
fn the_best_sets_are_those_of_enumeration() {
    let families = [
        Family::new(2..=5, 1..=6).with_rules(&RULES),
        Family::new(2..=5, 1..=6).with_rules(&RULES).with_fairness(&of_one_layer()),
        Family::new(6..=8, 8..=14).split_only(),
        Family::new(3..=5, 2..=6).with_rules(&RULES).with_fairness(&[Feature::Floors]),
        Family::new(2..=4, 1..=5).with_network(&[
            Feature::Futures,
            Feature::Products,
            Feature::Lanes,
        ]),
    ];
    let (mut faults, mut full) = (Vec::new(), 0);
    for (at, (family, count)) in families.iter().zip([800, 800, 150, 150, 100]).enumerate() {
        for seed in seeds(count) {
            let (drawn, length) = (family.draw(seed), 1 + seed as usize % 7);
            let outcome = solve(&drawn.problem, &Settings::default().with_best(length));
            full += usize::from(outcome.as_ref().is_ok_and(|it| it.alternatives().len() > 2));
            let verdict =
                outcome.map_err(|it| it.to_string()).and_then(|it| drawn.judge_list(&it, length));
            faults.extend(verdict.err().map(|fault| format!("family {at}, seed {seed}: {fault}")));
        }
    }
    assert!(faults.is_empty() && full > 300, "{full}\n{}", faults.join("\n"));
}

/// Without loads or costs of service, floors are searched by branch and cut.
#[test]
fn so_do_floors_where_only_reach_matters() {
    let family = Family::new(3..=7, 6..=14)
        .split_only()
        .with_rules(&[Feature::Sizes, Feature::Groups, Feature::Budget])
        .with_fairness(&[Feature::Floors]);
    let mut feasible = 0;
    for seed in seeds(300) {
        let mut drawn = family.draw(seed);
        let draft =
            drawn.problem.to_builder().map_sites(|_, it| it.with_capacity(None).with_min_load(0.0));
        let objectives = [Objective::Coverage, Objective::FewestSites, Objective::Center];
        drawn.problem = draft.objective(objectives[seed as usize % 3]).build().unwrap();
        let known = drawn.problem.has(Feature::Floors).then(|| drawn.optimal_plan()).flatten();
        feasible += usize::from(known.is_some());
        let settings =
            known.into_iter().fold(Settings::default(), |all, it| all.with_known_plan(it.1));
        assert_eq!(
            drawn.judge(&solve(&drawn.problem, &settings).unwrap()),
            Ok(()),
            "seed {seed}\n{drawn}"
        );
    }
    assert!(feasible > 50, "{feasible}");
}

/// Past two million pairs the kernel measures tiles from coordinates, and rules out the far ones.
#[test]
fn flows_under_a_curve_are_the_same_from_coordinates_as_from_a_matrix() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut points =
        |count| {
            Vec::from_iter((0..count).map(|_| {
                Point::new(random.random_range(0.0..100.0), random.random_range(0.0..100.0))
            }))
        };
    let measured = Distances::from_points(points(600), points(3600), Metric::Euclidean);
    let matrix =
        Distances::dense(Array2::from_shape_fn((600, 3600), |(i, j)| measured.get(i, j).unwrap()));
    let site = |at: usize| {
        Site::new(0.0).with_capacity(20.0).with_max_distance(at.is_multiple_of(2).then_some(4.0))
    };
    let curves =
        [(1.7, None), (1.0, Some(Decay::Linear(2.0, 9.0))), (1.0, Some(Decay::Exponential(3.0)))];
    for (power, decay) in curves {
        let [ours, theirs] = [&measured, &matrix].map(|distances| {
            let draft = Problem::builder(
                (0..600).map(site).collect(),
                vec![Client::new(1.0); 3600],
                distances.clone(),
            );
            let objective = if decay.is_some() { Objective::Coverage } else { Objective::Cost };
            let problem =
                draft.objective(objective).distance_power(power).decay(decay).build().unwrap();
            let mut transport = Transport::new(&problem).unwrap();
            (0..600).step_by(3).chain((1..600).step_by(12)).for_each(|site| transport.open(site));
            let found = check(&problem, &transport.solve(&Stop::never()).flows().unwrap().plan());
            assert!(found.is_feasible());
            found.objective()
        });
        assert!((ours - theirs).abs() <= 1e-9 * theirs, "{power} {decay:?}: {ours}, not {theirs}");
    }
}
