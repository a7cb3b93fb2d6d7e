//! Small problems with known answers, each a kind of fault that flow solvers are prone to.

use fl_core::ndarray::{Array2, array};
use fl_core::transport::{ShortfallKind, Solved, Transport};
use fl_core::{Client, Distances, Error, Metric, Plan, Point, Problem, Site, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::certificate::{assert_close, certified, opened};

const ABSENT: f64 = f64::INFINITY;

/// Costs are for the whole client.
fn problem(capacities: &[f64], demands: &[f64], costs: Array2<f64>) -> Result<Problem, Error> {
    let sites = capacities.iter().map(|&capacity| Site::new(0.0).with_capacity(capacity));
    Problem::from_costs(sites.collect(), demands.iter().map(|&d| Client::new(d)).collect(), costs)
}

fn all_open(problem: &Problem) -> Transport {
    opened(problem, 0..problem.site_count())
}

fn cost(problem: &Problem) -> Option<f64> {
    certified(problem, &mut all_open(problem))
}

fn plan(problem: &Problem) -> Plan {
    all_open(problem).solve(&Stop::never()).flows().unwrap().plan()
}

fn shortfall(problem: &Problem) -> (ShortfallKind, String) {
    assert_eq!(cost(problem), None);
    match all_open(problem).solve(&Stop::never()) {
        Solved::Infeasible(shortfall) => (shortfall.kind(), shortfall.explain().to_string()),
        other => panic!("{other:?}"),
    }
}

#[test]
fn tenths_and_thirds_fit_their_sum() {
    assert_eq!(cost(&problem(&[0.3], &[0.1, 0.2], array![[1.0, 2.0]]).unwrap()), Some(3.0));
    let thirds = problem(&[1.0], &[1.0 / 3.0; 3], array![[1.0, 2.0, 4.0]]);
    assert_eq!(cost(&thirds.unwrap()), Some(7.0));
    assert_eq!(cost(&problem(&[0.299_999_9], &[0.1, 0.2], array![[1.0, 2.0]]).unwrap()), None);
}

#[test]
fn small_costs_are_told_apart() {
    let costs = array![[0.0004, 0.0001], [0.0001, 0.0004]];
    assert_eq!(cost(&problem(&[1.0; 2], &[1.0; 2], costs).unwrap()), Some(0.0002));
}

#[test]
fn equal_costs_do_not_cycle() {
    let problem = problem(&[7.0; 50], &[7.0; 50], Array2::from_elem((50, 50), 0.9)).unwrap();
    assert_close(cost(&problem).unwrap(), 45.0, 45.0);
}

#[test]
fn units_do_not_change_the_plan() {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let costs = Array2::from_shape_simple_fn((8, 30), || rng.random_range(1.0..100.0));
    let demands: Vec<f64> = (0..30).map(|_| rng.random_range(1..20).into()).collect();
    let scaled = |money: f64, load: f64| {
        let demands: Vec<f64> = demands.iter().map(|demand| demand * load).collect();
        plan(&problem(&[45.0 * load; 8], &demands, &costs * money).unwrap())
    };
    let expected = scaled(1.0, 1.0);
    assert!(expected.assignments().len() > 30, "no capacity binds");
    for (money, load) in [(1e-9, 1.0), (1e9, 1.0), (1.0, 1e-6), (1e-60, 1e60), (1e15, 1e-60)] {
        let found = scaled(money, load);
        assert_eq!(found.assignments().len(), expected.assignments().len());
        for (found, expected) in found.assignments().iter().zip(expected.assignments()) {
            assert_eq!((found.site, found.client), (expected.site, expected.client));
            assert_close(found.share, expected.share, 1.0);
        }
    }
}

#[test]
fn a_stand_in_for_no_road_is_refused_or_harmless() {
    let with = |no_road: f64| {
        let costs = array![[0.002, 0.001, no_road], [0.001, 0.002, 2000.0], [no_road, 5.0, 0.001]];
        problem(&[1.0; 3], &[1.0; 3], costs)
    };
    assert!(with(1e30).unwrap_err().to_string().contains("leave such cells empty"));
    for no_road in [1e12, 1e19, ABSENT] {
        assert_close(cost(&with(no_road).unwrap()).unwrap(), 0.003, 0.003);
    }
}

#[test]
fn totals_beyond_64_bits_do_not_wrap() {
    let costs = array![[1e18, 2e18, 3e18], [9e18, 9e18, 9e18]];
    let problem = problem(&[1.5e19, 1.5e19], &[1e19; 3], costs).unwrap();
    assert_close(cost(&problem).unwrap(), 15.5e18, 15.5e18);
}

#[test]
fn a_limit_too_fine_for_the_total_is_a_range_error() {
    let problem = problem(&[1e-9, ABSENT], &[1e12], array![[1.0], [2.0]]).unwrap();
    assert!(matches!(Transport::new(&problem), Err(Error::Range(_))));
}

#[test]
fn too_little_capacity_names_the_totals() {
    let (kind, text) = shortfall(&problem(&[5.0; 2], &[11.0], array![[1.0], [1.0]]).unwrap());
    assert_eq!(kind, ShortfallKind::Capacity);
    assert!(text.ends_with("demand 11 exceeds capacity 10 by 1"), "{text}");
}

#[test]
fn rivals_for_a_small_site_are_named_or_pay_their_penalty() {
    let costs = array![[1.0, 2.0, 1.0], [ABSENT, ABSENT, 3.0]];
    let firm = problem(&[5.0, 100.0], &[4.0, 4.0, 1.0], costs).unwrap();
    let text = "clients 1 and 2 can only be served by site 1: demand 8 exceeds capacity 5 by 3";
    assert_eq!(shortfall(&firm).1, text);
    let soft = firm.to_builder().map_clients(|_, client| client.with_penalty(10.0));
    assert_eq!(cost(&soft.build().unwrap()), Some(1.0 + 0.25 * 2.0 + 0.75 * 10.0 + 3.0));
}

#[test]
fn a_minimum_load_draws_clients_or_names_its_reach() {
    let base = problem(&[9.0; 2], &[2.0; 3], array![[1.0, 1.0, 1.0], [3.0, 5.0, ABSENT]]).unwrap();
    let with = |least: f64| {
        let raise =
            |site, figures: Site| figures.with_min_load(if site == 1 { least } else { 0.0 });
        base.to_builder().map_sites(raise).build().unwrap()
    };
    assert_eq!(cost(&with(3.0)), Some(3.0 + 0.5 * (5.0 + 1.0) + 1.0));
    assert_eq!(all_open(&with(3.0)).solve(&Stop::never()).flows().unwrap().site_price(1), -2.0);
    assert_eq!(shortfall(&with(5.0)).0, ShortfallKind::MinLoad);
    assert_eq!(shortfall(&with(10.0)).0, ShortfallKind::Contradiction);
}

#[test]
fn a_client_without_demand_is_served_even_by_a_site_without_capacity() {
    let problem = problem(&[0.0, 1.0], &[0.0, 1.0], array![[1.0, 1.0], [4.0, 2.0]]).unwrap();
    assert_eq!(cost(&problem), Some(3.0));
    assert_eq!(certified(&problem, &mut opened(&problem, [1])), Some(6.0));
    assert_eq!(certified(&problem, &mut opened(&problem, [])), None);
}

#[test]
fn the_home_of_the_distances_does_not_change_the_cost() {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut points = |count| (0..count).map(|_| Point::new(rng.random(), rng.random())).collect();
    let by_points = Distances::from_points(points(40), points(200), Metric::Euclidean);
    let matrix = Array2::from_shape_fn((40, 200), |(i, j)| by_points.get(i, j).unwrap());
    let near = matrix.indexed_iter().filter(|&(_, &distance)| distance <= 0.4);
    let by_pairs = Distances::sparse(40, 200, near.map(|((i, j), &distance)| (i, j, distance)));
    let [first, others @ ..] = [by_points, by_pairs, Distances::dense(matrix)].map(|distances| {
        let sites = vec![Site::new(0.0).with_capacity(11.0); 40];
        let clients = vec![Client::new(2.0).with_max_distance(0.4); 200];
        cost(&Problem::builder(sites, clients, distances).build().unwrap()).unwrap()
    });
    others.into_iter().for_each(|other| assert_close(other, first, first));
}
