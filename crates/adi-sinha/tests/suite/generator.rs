//! The paper's instances.

use adi_sinha::{FixedCosts, GeneratorReading, generate, generate_by};
use fl_core::Problem;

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

#[test]
fn each_reading_of_the_recipe_changes_what_it_says() {
    let range = |reading, kind, figure: fn(&Problem, usize) -> f64| {
        let problem = generate_by(reading, kind, 100, 250, 4.0, 0).unwrap();
        // The first site may take the last client's shortfall.
        let figures = (1..100).map(|site| figure(&problem, site));
        (figures.clone().fold(f64::INFINITY, f64::min), figures.fold(0.0, f64::max))
    };
    let capacities = |reading| range(reading, FixedCosts::Constant, Problem::capacity);
    assert_eq!(capacities(GeneratorReading::NarrowCapacities), (50.0, 60.0));
    let (least, most) = capacities(GeneratorReading::WideCapacities);
    assert!(least < 10.0 && (140.0..=150.0).contains(&most));
    let costs = range(GeneratorReading::SmallConstant, FixedCosts::Constant, Problem::fixed_cost);
    assert_eq!(costs, (2.5, 2.5));
    let [ours, other] = [GeneratorReading::Ours, GeneratorReading::RootOfCapacity].map(|reading| {
        range(reading, FixedCosts::SquareRoot, |p, site| {
            (p.fixed_cost(site) - 5.0) / p.capacity(site).sqrt()
        })
    });
    assert!((ours.0.powi(2) - other.0).abs() < 1e-9);
}
