//! Problems past the sizes at which pairs are measured on demand, and at which clients are merged.

use fl_core::{Distances, Metric, Objective, Point, Problem, Site};
use fl_solver::{Settings, solve};
use fl_testkit::scattered;

use crate::site_sets::optimum;
use crate::{assert_proves, seeds};

/// A scattered problem with one more feature, perhaps unit costs, and some clients of no demand or no
/// weight.
fn varied(seed: u64, sites: usize, clients: usize) -> Problem {
    let plain = scattered(seed, sites, clients, 2.5);
    let share = plain.total_demand() / sites as f64;
    let builder =
        plain.to_builder().rate(30.0 / (clients as f64).sqrt()).map_clients(|j, client| {
            match j % 50 {
                0 => client.with_demand(0.0).with_weight(0.0),
                1 => client.with_weight(0.0),
                _ => client,
            }
        });
    let unit_cost = |site: usize| if seed % 4 == 3 { 0.4 * (site % 3) as f64 - 0.3 } else { 0.0 };
    let builder = builder.map_sites(|position, site| site.with_unit_cost(unit_cost(position)));
    let builder = match seed % 6 {
        0 => builder,
        1 => builder.map_sites(|_, site| site.with_capacity(None)).open(3),
        2 => builder.map_sites(|_, site| site.with_min_load(1.2 * share)).min_open(4),
        3 => builder.map_clients(|_, client| client.with_max_distance(4.0).with_penalty(3.0)),
        4 => builder.map_clients(|_, client| client.with_penalty(1e9)).max_open(3),
        _ => builder
            .objective(Objective::Coverage)
            .open(2)
            .map_clients(|_, c| c.with_max_distance(3.0)),
    };
    builder.build().unwrap()
}

/// The same problem, with sites added up to `count` that are too far away to be of use.
fn padded(problem: &Problem, count: usize) -> Problem {
    let geometry = problem.distances().geometry().unwrap();
    let (mut sites, mut points) = (problem.sites().to_vec(), geometry.sites().to_vec());
    sites.resize(count, Site::new(1e7));
    points.resize(count, Point::new(400.0, 400.0));
    let distances = Distances::from_points(points, geometry.clients().to_vec(), Metric::Euclidean);
    let builder = Problem::builder(sites, problem.clients().to_vec(), distances);
    let builder = builder.objective(problem.objective()).rate(problem.rate());
    builder.min_open(problem.min_open()).max_open(problem.max_open()).build().unwrap()
}

#[test]
fn pairs_measured_on_demand_give_the_enumerated_answer() {
    for seed in seeds(12) {
        let problem = varied(seed, 8, 1100);
        let (large, optimum) = (padded(&problem, 2000), optimum(&problem));
        assert_proves(&problem, &solve(&large, &Settings::default()).unwrap(), optimum, seed);

        // A large root solves a start's flows on a thread of their own.
        let rough = solve(&problem, &Settings::default().with_gap(0.5)).unwrap();
        let settings =
            rough.plan().cloned().into_iter().fold(Settings::default(), Settings::with_start);
        assert_proves(&problem, &solve(&large, &settings).unwrap(), optimum, seed);
    }
}

#[test]
fn a_start_from_merged_clients_leaves_the_answer_exact() {
    for seed in seeds(6) {
        let problem = varied(seed, 5, 16_500);
        let outcome = solve(&problem, &Settings::default()).unwrap();
        assert_proves(&problem, &outcome, optimum(&problem), seed);
    }
}
