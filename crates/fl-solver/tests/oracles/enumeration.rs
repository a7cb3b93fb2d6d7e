//! Tiny problems against enumeration.

use fl_core::Feature;
use fl_solver::{Settings, solve};
use fl_testkit::{Family, RULES, Soak};

use crate::seeds;

/// Every failing seed is reported, and not just the first.
pub(crate) fn assert_enumerated(family: &Family, count: u64, settings: &Settings) {
    let (mut faults, mut feasible) = (Vec::new(), 0);
    for seed in seeds(count) {
        let drawn = family.draw(seed);
        // A first search finds the plan that audits the second.
        let known =
            solve(&drawn.problem, &Settings::default()).ok().and_then(|it| it.plan().cloned());
        let settings = known.into_iter().fold(settings.clone(), Settings::with_known_plan);
        let outcome = solve(&drawn.problem, &settings.with_seed(seed));
        feasible += u64::from(outcome.as_ref().is_ok_and(|outcome| outcome.plan().is_some()));
        let verdict = outcome.map_err(|error| error.to_string()).and_then(|it| drawn.judge(&it));
        faults
            .extend(verdict.err().map(|fault| format!("seed {seed} {:?}: {fault}", drawn.traits)));
    }
    assert!(faults.is_empty(), "{family:?}\n{}", faults.join("\n"));
    assert!((3..10).contains(&(10 * feasible / seeds(count).end)), "{family:?} is lopsided");
}

fn tiny(rules: &[Feature]) -> Family {
    Family::new(1..=4, 1..=6).with_rules(rules)
}

#[test]
fn every_mix_of_features_ends_with_the_enumerated_answer() {
    assert_enumerated(&tiny(&[]), 4000, &Settings::default());
    for rule in RULES {
        assert_enumerated(&tiny(&[rule]), 400, &Settings::default());
    }
}

#[test]
fn so_does_every_mix_of_rules() {
    assert_enumerated(&tiny(&RULES), 2000, &Settings::default());
    let larger = Family::new(4..=6, 6..=12).split_only().with_rules(&RULES);
    assert_enumerated(&larger, 200, &Settings::default());
}

#[test]
fn so_do_the_methods_for_very_large_problems() {
    let settings = Settings::default().with_low_thresholds();
    assert_enumerated(&tiny(&[]), 1000, &settings);
    assert_enumerated(&tiny(&RULES), 1000, &settings);
    assert_enumerated(&Family::new(4..=6, 6..=12).split_only().with_rules(&RULES), 200, &settings);
}

/// Regions with no client, parts in which nothing costs anything, and service levels that are
/// exactly the most that can be reached; and prizes that cancel in a bound.
#[test]
fn so_do_seeds_of_the_soak_that_once_failed() {
    let soak = Soak::new(|trial, stop| {
        let settings = Settings::default().with_stop(stop).with_seed(trial.seed);
        let settings = trial.start.iter().cloned().fold(settings, Settings::with_start);
        let settings = trial.known.iter().cloned().fold(settings, Settings::with_known_plan);
        let low = trial.has_low_thresholds.then(|| settings.clone().with_low_thresholds());
        solve(&trial.drawn.problem, &low.unwrap_or(settings))
    });
    for seed in [13_779, 17_759, 29_980, 49_590, 80_874, 86_477, 87_683, 529_616] {
        assert_eq!(soak.run(seed..seed + 1, |failure| panic!("{failure:?}")).problems(), 1);
    }
}
