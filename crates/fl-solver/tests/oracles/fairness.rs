//! The rules and objectives of access and fairness, and the lists of best sets, against enumeration.

use fl_core::{Feature, Objective};
use fl_solver::{Settings, solve};
use fl_testkit::{FAIRNESS, Family, RULES};

use crate::enumeration::assert_enumerated;
use crate::seeds;

fn of_one_layer() -> Vec<Feature> {
    FAIRNESS.into_iter().filter(|&it| it != Feature::Floors).collect()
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
    ];
    let (mut faults, mut full) = (Vec::new(), 0);
    for (at, (family, count)) in families.iter().zip([800, 800, 150]).enumerate() {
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
