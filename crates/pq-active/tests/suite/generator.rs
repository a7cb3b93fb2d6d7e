//! The paper's instances.

use pq_active::{Family, Norm, Recipe};

#[test]
fn the_generator_follows_its_recipe() {
    let recipe = Recipe::new(Family::Ratio(10.0), 200, 50).with_open(5).with_min_load(9);
    let problem = recipe.generate(7).unwrap();
    assert_eq!(problem.cost_matrix(), recipe.generate(7).unwrap().cost_matrix());
    assert_ne!(problem.cost_matrix(), recipe.generate(8).unwrap().cost_matrix());
    let average = 10.0 * problem.cost_matrix().mean().unwrap() * 50.0 / 5.0;
    let mut ratios: Vec<f64> = (0..200).map(|site| problem.fixed_cost(site) / average).collect();
    ratios.sort_by(f64::total_cmp);
    assert!((0.5..0.55).contains(&ratios[0]) && (1.45..1.5).contains(&ratios[199]));

    let costs = |family| Recipe::new(family, 5, 5).generate(1).unwrap().cost_matrix();
    let norms = [Norm::One, Norm::OneAndAHalf, Norm::Infinity].map(Family::Norm).map(costs);
    let descending = [&norms[0], &norms[1], &costs(Family::Standard), &norms[2]];
    assert!(descending.windows(2).all(|pair| (pair[0] - pair[1]).iter().all(|&more| more > 0.0)));

    assert!(recipe.with_min_load(11).generate(0).is_err());
    assert!(Recipe::new(Family::Clustered(15), 5, 5).generate(0).is_err());
}
