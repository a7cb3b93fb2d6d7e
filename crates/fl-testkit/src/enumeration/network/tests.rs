//! This enumeration and the checker, each against the other; and against the exact enumeration.

use fl_core::check;

use crate::soak::shrink::{without_a_rule, without_lanes};
use crate::{Drawn, Family, NETWORK, RULES, enumeration};

fn family() -> Family {
    Family::new(1..=4, 1..=4).with_rules(&RULES).with_network(&NETWORK)
}

/// `FACLOC_TEST_SCALE=50` tries fifty times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("FACLOC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-8 * one.abs().max(other.abs()) + 1e-11
}

#[test]
fn the_checker_passes_each_optimal_plan_at_its_price() {
    let (mut faults, mut feasible) = (Vec::new(), 0);
    for seed in seeds(1500) {
        let drawn = family().draw(seed);
        let Some((optimum, plan)) = drawn.optimal_plan() else { continue };
        feasible += 1;
        let found = check(&drawn.problem, &plan);
        if !found.is_feasible() || !is_near(found.objective(), optimum) {
            let (price, violations) = (found.objective(), found.violations());
            faults.push(format!("seed {seed}: {optimum}, but {price} and {violations:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!((3..9).contains(&(10 * feasible / seeds(1500).end)), "{feasible} is a poor mix");
}

/// The best plan under other rules often breaks these, and must not pass for a better one.
#[test]
fn the_checker_passes_no_plan_that_beats_the_optimum() {
    let (mut faults, mut refused) = (Vec::new(), 0);
    for seed in seeds(150) {
        let drawn = family().draw(seed);
        let (problem, optimum, text) = (&drawn.problem, drawn.optimum(), drawn.to_string());
        let variants = without_a_rule(problem).into_iter().chain(without_lanes(problem));
        let variants =
            variants.filter_map(|it| Some(Drawn { problem: it.build().ok()?, ..drawn.clone() }));
        for (_, plan) in
            variants.filter(|it| it.to_string() != text).filter_map(|it| it.optimal_plan())
        {
            let found = check(problem, &plan);
            let is_better = |optimum: f64| {
                !is_near(found.objective(), optimum)
                    && problem.objective().is_maximised() == (found.objective() > optimum)
            };
            refused += usize::from(!found.is_feasible());
            if found.is_feasible() && optimum.is_none_or(is_better) {
                faults.push(format!("seed {seed}: {}, against {optimum:?}", found.objective()));
            }
        }
    }
    assert!(faults.is_empty() && refused > 100, "{refused} refused\n{}", faults.join("\n"));
}

#[test]
fn the_two_enumerations_agree_on_plain_problems() {
    let family = Family::new(1..=4, 1..=5).with_rules(&RULES);
    let is_mild = |drawn: &Drawn| !drawn.traits.contains(&"demands from 1 to 10^7");
    for (seed, drawn) in seeds(1000).map(|it| (it, family.draw(it))).filter(|it| is_mild(&it.1)) {
        let exact = enumeration::optimum(&drawn.problem, drawn.quantum, 0.0);
        let found = drawn.optimal_plan().map(|(optimum, _)| optimum);
        let agree = exact.zip(found).map_or(exact == found, |(exact, found)| is_near(exact, found));
        assert!(agree, "seed {seed}: {found:?} for {exact:?}");
    }
}
