//! What the engine says when periods, futures, products or limits allow no plan.

use fl_core::{
    Client, Distances, Footprint, Future, Handling, Leg, Measure, Metric, Period, Point, Problem,
    ProblemBuilder, Product, Site, Status, Supplier,
};
use fl_solver::{Settings, solve};

/// Sites of capacity 10 at 0, 10 and 20, and clients at 0 and 30.
fn line() -> ProblemBuilder {
    let at = |all: &[f64]| all.iter().map(|&x| Point::new(x, 0.0)).collect();
    let distances =
        Distances::from_points(at(&[0.0, 10.0, 20.0]), at(&[0.0, 30.0]), Metric::Euclidean);
    Problem::builder(
        vec![Site::new(5.0).with_capacity(10.0); 3],
        vec![Client::new(4.0); 2],
        distances,
    )
}

fn years() -> ProblemBuilder {
    line()
        .periods(["2030", "2031"].map(Period::new))
        .map_sites(|_, site| site.with_opening_cost(1.0))
}

fn reason(problem: ProblemBuilder) -> String {
    let outcome = solve(&problem.build().unwrap(), &Settings::default()).unwrap();
    outcome.infeasibility().unwrap().to_string()
}

#[test]
fn a_shortage_names_its_period_and_future() {
    let futures = years().futures([Future::new("low", 1.0), Future::new("high", 1.0)]);
    let demands = [4.0, 8.0, 4.0, 16.0].map(|each| vec![each; 2]);
    assert_eq!(
        reason(futures.demands(demands)),
        "in period 2031, in the future high: demand 32 exceeds capacity 30 by 2"
    );
}

#[test]
fn a_cap_on_change_names_the_period_by_which_it_fails() {
    let growing = years().demands([vec![4.0; 2], vec![14.0; 2]]).max_openings(1);
    assert_eq!(
        reason(growing),
        "by period 2031: no plan can keep the capacities and at most 1 opening in a period together; \
         40% more capacity at each site would do; at most 2 openings in a period would do"
    );
}

#[test]
fn periods_that_nothing_links_are_named_too() {
    let free = line().periods(["a", "b"].map(Period::new)).demands([vec![4.0; 2], vec![16.0; 2]]);
    assert_eq!(reason(free), "in period b: demand 32 exceeds capacity 30 by 2");
}

fn dairy(makes: &[(usize, Option<f64>)]) -> ProblemBuilder {
    let inbound = Distances::sparse(1, 3, [(0, 0, 1.0)]);
    let terms = makes.iter().map(|&(product, capacity)| Handling {
        owner: 0,
        product,
        capacity,
        unit_cost: 0.0,
    });
    line()
        .map_sites(|_, site| site.with_capacity(None))
        .suppliers(vec![Supplier::new(0.0)], inbound)
        .products([Product::new("milk", 1.0), Product::new("bread", 1.0)])
        .supplier_products(terms)
}

#[test]
fn a_product_that_cannot_be_had_is_named() {
    assert_eq!(
        reason(dairy(&[(0, None)])),
        "for bread: nothing that may open makes it, but clients 1 and 2 must be served"
    );
    assert_eq!(
        reason(dairy(&[(0, Some(5.0)), (1, None)])),
        "for milk: demand 8 exceeds the 5 that can be made, by 3"
    );
    let lanes = Distances::sparse(3, 2, [(0, 0, 1.0), (2, 1, 1.0)]);
    assert_eq!(
        reason(dairy(&[(0, None), (1, None)]).lanes(Leg::Outbound, None, lanes)),
        "for milk: no path of lanes reaches client 2"
    );
}

#[test]
fn the_least_limit_is_named_and_works() {
    let capped = |problem: ProblemBuilder, limit| {
        let sites = vec![Footprint { amount: 0.0, rate: 1.0 }; 3];
        problem.measures([Measure { name: "co2".into(), limit, sites, suppliers: Vec::new() }])
    };
    assert_eq!(
        reason(capped(line(), 39.0)),
        "no plan can keep the limit on co2; a limit of 40 on co2 is the least that would do"
    );
    let outcome = solve(&capped(line(), 40.0).build().unwrap(), &Settings::default()).unwrap();
    assert_eq!(outcome.status(), Status::Optimal);
    assert_eq!(
        reason(capped(years().demands([vec![4.0; 2], vec![6.0; 2]]), 50.0)),
        "in period 2031: no plan can keep the limit on co2; a limit of 60 on co2 is the least that would do"
    );
}
