//! The formulation, solved by CBC, against enumeration.

use fl_core::{Feature, Plan};
use fl_testkit::{Family, RULES};

use crate::{solve, solve_with};

fn assert_enumerated(rules: &[Feature], count: u64) {
    let (family, mut faults, mut feasible) = (Family::new(1..=4, 1..=5), Vec::new(), 0);
    let family = family.with_rules(rules);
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
    assert!(faults.is_empty(), "{rules:?}\n{}", faults.join("\n"));
    assert!(3 * feasible > count && feasible < count, "{feasible} of {count} is a poor mix");
}

#[test]
fn cbc_proves_the_enumerated_answer_from_any_start() {
    assert_enumerated(&[], 300);
}

#[test]
fn so_it_does_under_each_rule() {
    RULES.into_iter().for_each(|rule| assert_enumerated(&[rule], 100));
}

#[test]
fn and_under_any_mix_of_them() {
    assert_enumerated(&RULES, 600);
}
