//! Large problems whose right answers follow from how they are drawn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fl_core::{
    Client, Distances, Metric, Objective, Outcome, Point, Problem, ProblemBuilder, Site, Sourcing,
    Status, Stop,
};
use fl_solver::{Settings, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) fn points(count: usize, seed: u64) -> Vec<Point> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..count)
        .map(|_| Point::new(rng.random_range(0.0..100.0), rng.random_range(0.0..100.0)))
        .collect()
}

pub(crate) fn towns(count: usize) -> Vec<Point> {
    let centres = points(25, 1);
    let near = |(place, at): (usize, Point)| {
        Point::new(centres[place % 25].x + at.x / 15.0, centres[place % 25].y + at.y / 15.0)
    };
    points(count, 2).into_iter().enumerate().map(near).collect()
}

fn equal_clients(sites: usize, capacity: f64, clients: usize, demand: f64) -> ProblemBuilder {
    let distances = Distances::from_points(points(sites, 3), points(clients, 4), Metric::Euclidean);
    Problem::builder(
        vec![Site::new(0.0).with_capacity(capacity); sites],
        vec![Client::new(demand); clients],
        distances,
    )
}

fn every_place_a_candidate(places: &[Point], client: Client) -> ProblemBuilder {
    let distances = Distances::from_points(places.to_vec(), places.to_vec(), Metric::Euclidean);
    Problem::builder(vec![Site::new(0.0); places.len()], vec![client; places.len()], distances)
}

/// The answer of a search that is interrupted as soon as it reports.
fn first_answer(problem: &Problem) -> Outcome {
    let flag = Arc::new(AtomicBool::new(false));
    let settings = Settings::default().with_stop(Stop::never().with_interrupt(Arc::clone(&flag)));
    solve(problem, &settings.with_progress(move |_| flag.store(true, Ordering::Relaxed))).unwrap()
}

#[test]
fn decimal_demands_fill_their_capacities_exactly() {
    let problem = equal_clients(6, 2500.0, 100_000, 0.1).open(4).build().unwrap();
    assert!(solve(&problem, &Settings::default().with_gap(0.5)).unwrap().plan().is_some());
    for (sites, capacity, clients) in [(1400, 2500.0, 100_000), (8, 25_000.0, 1_000_000)] {
        let problem =
            equal_clients(sites, capacity, clients, 0.1).objective(Objective::FewestSites);
        let outcome = first_answer(&problem.build().unwrap());
        assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(4.0)));
    }
}

#[test]
fn a_shortage_that_the_checker_allows_is_no_proof_of_infeasibility() {
    for (sourcing, demand) in
        [(Sourcing::Split, 1.0), (Sourcing::Single, 1.0), (Sourcing::Split, 1.0 / 3.0)]
    {
        let status = |short: f64| {
            let problem =
                equal_clients(2, 3.0 * demand * (1.0 - short), 6, demand).sourcing(sourcing);
            solve(&problem.build().unwrap(), &Settings::default()).unwrap().status()
        };
        assert_eq!((status(9e-10), status(3e-9)), (Status::Optimal, Status::Infeasible));
    }
}

#[test]
fn merged_clients_do_not_split_whole_ones() {
    let problem = equal_clients(14, 2100.0, 20_000, 1.0).sourcing(Sourcing::Single);
    let fewest = problem.clone().objective(Objective::FewestSites).build().unwrap();
    let outcome = solve(&fewest, &Settings::default()).unwrap();
    assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(10.0)));
    let cheapest =
        solve(&problem.open(10).build().unwrap(), &Settings::default().with_gap(0.02)).unwrap();
    assert!(cheapest.plan().unwrap().assignments().iter().all(|it| it.share == 1.0));
}

#[test]
fn clients_at_the_pole_and_across_the_antimeridian_merge() {
    let place = |(position, at): (usize, Point)| {
        let longitude = if at.x < 50.0 { 180.0 - at.x / 10.0 } else { at.x / 10.0 - 185.0 };
        Point::from_lat_lon(if position % 3 == 0 { 90.0 } else { at.y / 2.0 }, longitude)
    };
    let clients: Vec<Point> = points(18_000, 5).into_iter().enumerate().map(place).collect();
    let distances = Distances::from_points(clients[..8].to_vec(), clients, Metric::GreatCircle);
    let problem =
        Problem::builder(vec![Site::new(0.0); 8], vec![Client::new(0.7); 18_000], distances);
    let problem = problem.open(3).build().unwrap();
    let outcome = solve(&problem, &Settings::default()).unwrap();
    crate::assert_proves(&problem, &outcome, crate::site_sets::optimum(&problem), 5);
}

/// The radius that the first `count` places of a farthest-first traversal reach.
fn farthest_first_radius(places: &[Point], count: usize) -> f64 {
    let (mut distances, mut next) = (vec![f64::INFINITY; places.len()], 0);
    for _ in 0..count {
        let centre = places[next];
        distances
            .iter_mut()
            .zip(places)
            .for_each(|(d, &at)| *d = d.min(Metric::Euclidean.distance(centre, at)));
        next = (0..places.len()).max_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap();
    }
    distances[next]
}

#[test]
fn a_center_is_at_once_no_worse_than_farthest_first() {
    let places = towns(30_000);
    let problem =
        every_place_a_candidate(&places, Client::new(1.0)).objective(Objective::Center).open(4);
    let outcome = first_answer(&problem.build().unwrap());
    assert!(outcome.objective().unwrap() <= farthest_first_radius(&places, 4));
}

#[test]
fn a_cover_is_at_once_no_worse_than_farthest_first() {
    let places = towns(3000);
    let client = Client::new(1.0).with_max_distance(farthest_first_radius(&places, 42));
    let problem = every_place_a_candidate(&places, client).objective(Objective::FewestSites);
    let outcome = first_answer(&problem.build().unwrap());
    assert!(outcome.objective().unwrap() <= 42.0 && outcome.bound().unwrap() >= 1.0);
}
