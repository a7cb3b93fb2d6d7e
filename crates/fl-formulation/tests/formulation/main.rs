//! The program against enumeration, with no solver. `fl-mip`'s tests solve it.

use std::collections::HashSet;

use fl_core::check;
use fl_formulation::{Domain, Formulation, Sense};
use fl_testkit::{Family, NETWORK, RULES};

fn assert_solves(formulation: &Formulation, values: &[f64], seed: u64) {
    let mut names = HashSet::new();
    for (column, &value) in formulation.columns().zip(values) {
        let is_allowed = match column.domain {
            Domain::Binary => value.abs() < 1e-9 || (value - 1.0).abs() < 1e-9,
            Domain::UpTo(most) => (0.0..=most * (1.0 + 1e-9)).contains(&value),
            Domain::Fixed(fixed) => value == fixed,
            Domain::Free => true,
        };
        assert!(is_allowed && names.insert(column.name.to_string()), "seed {seed}: {column:?}");
    }
    let broken = formulation.try_for_each_row(|row| {
        let terms = || row.terms.iter().map(|&(column, coefficient)| coefficient * values[column]);
        let excess = terms().sum::<f64>() - row.side;
        let rounding = 1e-9 * terms().map(f64::abs).fold(row.side.abs(), f64::max) + 1e-12;
        let is_kept = (row.sense == Sense::AtLeast || excess <= rounding)
            && (row.sense == Sense::AtMost || excess >= -rounding);
        let is_new = names.insert(format!("row {}", row.name));
        if is_kept && is_new { Ok(()) } else { Err(format!("{row:?}")) }
    });
    assert_eq!(broken, Ok(()), "seed {seed}");
}

#[test]
fn an_optimal_plan_is_a_solution_of_the_same_cost_and_comes_back() {
    let (family, mut shapes) = (Family::new(1..=4, 1..=5).with_rules(&RULES), [0, 0]);
    let family = family.with_network(&NETWORK);
    for (seed, drawn) in (0..3000).map(|seed| (seed, family.draw(seed))) {
        let Some((optimum, plan)) = drawn.optimal_plan() else { continue };
        let formulation = Formulation::new(&drawn.problem);
        let values = formulation.values(&plan);
        assert_solves(&formulation, &values, seed);
        let cost: f64 = formulation.columns().zip(&values).map(|(it, value)| it.cost * value).sum();
        let found = check(&drawn.problem, &formulation.plan(&values));
        assert!(found.is_feasible(), "seed {seed}: {:?}", found.violations());
        let stated = if drawn.problem.objective().is_maximised() { -cost } else { cost };
        for value in [stated, found.objective()] {
            assert!(
                (value - optimum).abs() <= 1e-8 * optimum.abs() + 1e-9,
                "seed {seed}: {value}, not {optimum}"
            );
        }
        shapes[usize::from(formulation.is_compact())] += 1;
    }
    assert!(shapes.iter().all(|&count| count >= 20), "{shapes:?}");
}
