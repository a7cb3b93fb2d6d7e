//! Suppliers and a service level, against the engine's proved best among the points of a fine grid.

use fl_anywhere::{Settings, solve, with_new_sites};
use fl_core::{
    Client, Distances, Metric, Objective, Point, Problem, ProblemBuilder, ServiceLevel, Site,
    SiteStatus, Status, Supplier,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{draft, place, plane};

fn supplied(draft: ProblemBuilder, suppliers: &[(Point, Supplier)]) -> ProblemBuilder {
    let problem = draft.build().unwrap();
    let geometry = problem.distances().geometry().unwrap();
    let (places, suppliers) = suppliers.iter().copied().unzip();
    let inbound = Distances::from_points(places, geometry.sites().to_vec(), geometry.metric());
    problem.to_builder().suppliers(suppliers, inbound)
}

fn shops() -> ProblemBuilder {
    plane(&[(10.0, 0.0), (20.0, 0.0)], Client::new(5.0), Site::default()).open(1)
}

#[test]
fn a_supplier_draws_the_site_toward_it() {
    let mill = [(Point::new(0.0, 0.0), Supplier::default())];
    for (rate, cost, x) in [(0.5, 100.0, 10.0), (2.0, 150.0, 0.0)] {
        let placement = place(supplied(shops(), &mill).inbound_rate(rate));
        assert_eq!(placement.outcome().status(), Status::Optimal);
        assert!((placement.outcome().objective().unwrap() - cost).abs() < 1e-4);
        assert!((placement.points()[0].x - x).abs() < 1e-3);
    }
    let small = [(mill[0].0, Supplier::default().with_capacity(9.0))];
    assert_eq!(place(supplied(shops(), &small)).outcome().status(), Status::Infeasible);
}

#[test]
fn a_service_level_holds_the_site_back() {
    let places = [(0.0, 0.0), (0.0, 0.0), (10.0, 0.0)];
    let level = |distance| {
        let towns = plane(&places, Client::new(1.0), Site::default()).open(1);
        place(towns.service_level(ServiceLevel::new(1.0, distance)))
    };
    assert!((level(6.0).outcome().objective().unwrap() - 14.0).abs() < 1e-4);
    let reason = level(4.0).outcome().infeasibility().unwrap().to_string();
    assert!(reason.contains("66.67%"), "{reason}");
}

/// Also says whether it has no limit on a supplier, and no service level.
fn drawn(seed: u64) -> (Problem, Site, bool) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let point = |random: &mut ChaCha8Rng| {
        Point::new(random.random_range(0.0..10.0), random.random_range(0.0..10.0))
    };
    let places = Vec::from_iter((0..6).map(|_| point(random)));
    let clients = Vec::from_iter((0..6).map(|_| Client::new(random.random_range(1..5).into())));
    let demand: f64 = clients.iter().map(Client::demand).sum();
    let site = Site::default().with_capacity(random.random_ratio(1, 4).then_some(0.7 * demand));
    let required = random.random_ratio(1, 3).then(|| (point(random), site));
    let metric = [Metric::Euclidean, Metric::Manhattan, Metric::GreatCircle][seed as usize % 3];
    let reach = metric.distance(Point::new(0.0, 0.0), Point::new(3.0, 0.0));
    let mut problem = draft(&places, clients, required.as_slice(), site, metric).open(2);
    let (kind, mut suppliers) = (seed % 5, Vec::new());
    for _ in 0..2 {
        let supplier = Supplier::new(random.random_range(0.0..reach));
        let supplier = match kind {
            0 => supplier.with_fixed_cost(reach).with_status(SiteStatus::Required),
            1 => supplier.with_capacity(0.6 * demand),
            _ => supplier.with_fixed_cost(4.0 * reach),
        };
        suppliers.push((point(random), supplier));
    }
    if kind < 3 {
        problem = supplied(problem, &suppliers).inbound_rate(random.random_range(0.2..1.5));
    }
    if kind > 2 || seed % 10 == 2 {
        problem = problem.service_level(ServiceLevel::new(0.8, reach));
    }
    if kind == 4 {
        problem = problem.objective(Objective::FewestSites).min_open(0).max_open(None);
    }
    (problem.build().unwrap(), site, kind == 0 || seed % 10 == 7)
}

#[test]
fn no_points_of_a_grid_beat_the_bound() {
    let grid = Vec::from_iter((0..121).map(|at| Point::new((at / 11).into(), (at % 11).into())));
    for seed in 0..40 {
        let (problem, site, is_free) = drawn(seed);
        let on_grid = with_new_sites(&problem, site, &grid).unwrap();
        let best = fl_solver::solve(&on_grid, &fl_solver::Settings::default()).unwrap();
        let placement = solve(&problem, &Settings::default().with_gap(1e-4)).unwrap();
        let Some(best) = best.objective() else { continue };
        let outcome = placement.outcome();
        let (bound, found) = (outcome.bound().unwrap(), outcome.objective().unwrap());
        assert!(bound <= best * (1.0 + 1e-9), "seed {seed}: {bound} is above {best}");
        assert!(found <= best * 1.02, "seed {seed}: {found} is far above {best}");
        assert!(!is_free || outcome.gap().unwrap() <= 1e-4, "seed {seed}");
    }
}
