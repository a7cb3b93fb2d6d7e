//! The paper's instances.

use adi_sinha::{FixedCosts, generate};

#[test]
fn the_generator_follows_the_recipe() {
    for (seed, ratio) in (0..30).zip([2.0, 4.0, 6.0].into_iter().cycle()) {
        let problem = generate(FixedCosts::SquareRoot, 100, 250, ratio, seed).unwrap();
        let capacity: f64 = (0..100).map(|site| problem.capacity(site)).sum();
        assert!((capacity / problem.total_demand() / ratio - 1.0).abs() < 0.01);
        let is_whole_from = |value: f64, least: f64| value >= least && value.fract() == 0.0;
        assert!((0..250).all(|client| is_whole_from(problem.demand(client), 5.0)));
        for site in 0..100 {
            assert!(is_whole_from(problem.capacity(site), 12.5 * ratio));
            assert!((5.0..5.0 + problem.capacity(site).sqrt()).contains(&problem.fixed_cost(site)));
        }
    }
    let draw = |seed| generate(FixedCosts::Constant, 4, 4, 2.0, seed).unwrap().cost_matrix();
    assert!(draw(1) == draw(1) && draw(1) != draw(2));
    assert!(generate(FixedCosts::Constant, 0, 4, 2.0, 0).is_err());
    assert!(generate(FixedCosts::Constant, 4, 4, f64::NAN, 0).is_err());
}
