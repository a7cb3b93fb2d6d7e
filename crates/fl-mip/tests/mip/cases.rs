//! Inputs that floating-point solvers tend to get wrong.

use fl_core::ndarray::{Array2, array};
use fl_core::{Client, Objective, Problem, Site, Sourcing, Status};
use fl_testkit::Family;

use crate::{is_near, solve};

fn capacitated(sites: &[(f64, f64)], demands: &[f64], costs: Array2<f64>) -> Problem {
    let sites = sites.iter().map(|&(fixed, capacity)| Site::new(fixed).with_capacity(capacity));
    let clients = demands.iter().map(|&demand| Client::new(demand));
    Problem::from_costs(sites.collect(), clients.collect(), costs).unwrap()
}

/// Asserts the optimum under both kinds of sourcing.
fn assert_optimum(problem: &Problem, expected: f64) {
    for sourcing in [Sourcing::Split, Sourcing::Single] {
        let outcome = solve(&problem.to_builder().sourcing(sourcing).build().unwrap());
        assert_eq!(outcome.status(), Status::Optimal, "{outcome:?}");
        assert!(is_near(outcome.objective().unwrap(), expected), "{outcome:?}");
    }
}

#[test]
fn decimal_demands_fill_a_capacity_exactly() {
    assert_optimum(&capacitated(&[(1.0, 0.3)], &[0.1, 0.2], array![[1.0, 1.0]]), 3.0);
}

#[test]
fn tiny_costs_are_told_apart() {
    let costs = array![[0.0004, 0.0001], [0.0001, 0.0004]];
    assert_optimum(&capacitated(&[(0.0, 1.0); 2], &[1.0; 2], costs), 0.0002);
}

#[test]
fn huge_costs_do_not_drown_small_ones() {
    let costs = array![[0.004, 0.001, 1e13], [0.001, 0.004, 0.002], [1e13, 0.003, 0.003]];
    assert_optimum(&capacitated(&[(0.0, 1.0); 3], &[1.0; 3], costs), 0.005);
}

/// The first site is too small by less than CBC's tolerance, so the second must open.
#[test]
fn a_capacity_that_falls_just_short_is_too_small() {
    let sites = [(1.0, 2.0 - 2e-8), (100.0, 2.0)];
    assert_optimum(&capacitated(&sites, &[1.0; 2], Array2::zeros((2, 2))), 100.0);
}

#[test]
fn prizes_below_the_fixed_costs_open_nothing() {
    let problem = capacitated(&[(9.0, 5.0); 2], &[1.0; 2], array![[1.5, 2.0], [3.0, 0.1]]);
    assert_optimum(&problem.to_builder().objective(Objective::Profit).build().unwrap(), 0.0);
}

#[test]
fn clients_that_cannot_be_packed_are_infeasible() {
    let problem = capacitated(&[(1.0, 5.0); 2], &[3.0; 3], Array2::ones((2, 3)));
    let single = problem.to_builder().sourcing(Sourcing::Single).build().unwrap();
    assert_eq!(solve(&single).status(), Status::Infeasible);
    assert_eq!(solve(&problem).status(), Status::Optimal);
}

#[test]
fn units_change_no_answer() {
    let problems = (0..40).map(|seed| Family::new(5..=7, 10..=14).draw(seed).problem);
    for problem in problems.filter(|problem| problem.objective() == Objective::Cost) {
        let plain = solve(&problem);
        for (money, load) in [(1e-9, 1.0), (1e9, 1.0), (1.0, 1e-6), (1.0, 1e9)] {
            let scaled = problem.to_builder().rate(problem.rate() * money).map_sites(|_, site| {
                site.with_fixed_cost(site.fixed_cost() * money)
                    .with_capacity(site.capacity().map(|capacity| capacity * load))
                    .with_min_load(site.min_load() * load)
            });
            let scaled = scaled.map_clients(|_, client| {
                let penalty = client.penalty().map(|penalty| penalty * money);
                client.with_demand(client.demand() * load).with_penalty(penalty)
            });
            let outcome = solve(&scaled.build().unwrap());
            assert_eq!(outcome.status(), plain.status(), "money {money}, load {load}");
            if let Some((found, expected)) = outcome.objective().zip(plain.objective()) {
                assert!(is_near(found / money, expected), "{found} is not {money} × {expected}");
            }
        }
    }
}
