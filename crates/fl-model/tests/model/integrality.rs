use fl_core::ndarray::array;
use fl_core::{Client, Objective, Problem, Site};
use fl_model::Model;

/// One client, whose whole demand costs 6 at the first site and `second` at the other.
fn split(demand: f64, capacity: f64, second: f64) -> Problem {
    let sites = vec![Site::new(1.0).with_capacity(capacity); 2];
    Problem::from_costs(sites, vec![Client::new(demand)], array![[6.0], [second]]).unwrap()
}

fn is_whole(problem: &Problem) -> bool {
    Model::compile(problem).has_whole_optimum()
}

#[test]
fn split_demand_needs_whole_flows_and_whole_costs_for_a_unit() {
    // The optima are 2 + 4 + 3, 2 + 4 + 7/3, 2 + 5 + 1.5 and 2 + 4.8 + 3.
    assert!(is_whole(&split(3.0, 2.0, 9.0)));
    assert!(!is_whole(&split(3.0, 2.0, 7.0)));
    assert!(!is_whole(&split(3.0, 2.5, 9.0)));
    assert!(!is_whole(&split(2.5, 2.0, 15.0)));
}

#[test]
fn a_count_of_sites_is_whole_however_clients_are_split() {
    let problem = split(2.5, 1.7, 7.5).to_builder().objective(Objective::FewestSites);
    assert!(is_whole(&problem.build().unwrap()));
}
