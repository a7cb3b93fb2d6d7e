//! The formulation, solved by CBC, against enumeration.

use fl_core::{Feature, Plan};
use fl_testkit::{Family, NETWORK, RULES};

use crate::{solve, solve_with};

fn tiny(rules: &[Feature]) -> Family {
    Family::new(1..=4, 1..=5).with_rules(rules)
}

/// `FACLOC_TEST_SCALE=50` tries fifty times as many.
fn assert_enumerated(family: &Family, count: u64) {
    let count = count * std::env::var("FACLOC_TEST_SCALE").map_or(1, |it| it.parse().unwrap());
    let (mut faults, mut feasible) = (Vec::new(), 0);
    for seed in 0..count {
        let drawn = family.draw(seed);
        let outcome = solve(&drawn.problem);
        feasible += u64::from(outcome.plan().is_some());
        let every_site = Plan::new(0..drawn.problem.site_count(), []);
        let start = outcome.plan().filter(|_| seed % 2 == 0).cloned().unwrap_or(every_site);
        let started = solve_with(&drawn.problem, |settings| settings.with_start(start));
        let verdict = drawn.judge(&outcome).and_then(|()| drawn.judge(&started));
        faults
            .extend(verdict.err().map(|fault| format!("seed {seed} {:?}: {fault}", drawn.traits)));
    }
    assert!(faults.is_empty(), "{family:?}\n{}", faults.join("\n"));
    assert!(3 * feasible > count && feasible < count, "{feasible} of {count} is a poor mix");
}

#[test]
fn cbc_proves_the_enumerated_answer_from_any_start() {
    assert_enumerated(&tiny(&[]), 300);
}

#[test]
fn so_it_does_under_each_rule() {
    RULES.into_iter().for_each(|rule| assert_enumerated(&tiny(&[rule]), 100));
}

#[test]
fn and_under_any_mix_of_them() {
    assert_enumerated(&tiny(&RULES), 600);
}

#[test]
fn and_with_periods_futures_products_and_lanes() {
    NETWORK.into_iter().for_each(|it| assert_enumerated(&tiny(&[]).with_network(&[it]), 100));
    assert_enumerated(&tiny(&RULES).with_network(&NETWORK), 600);
}
