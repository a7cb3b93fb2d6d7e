use fl_core::{Client, Distances, Metric, Point, Problem, Site, SiteStatus, Status};
use limited_distance::{
    Algorithm, Placement, Recipe, Settings, client, solve, solve_anywhere, solve_on_grid,
};

use crate::draw::{Draw, UNROUNDED, agree};

fn problem(site: Site, at: &[Point], clients: &[Client], points: &[Point], by: Metric) -> Problem {
    let distances = Distances::from_points(at.to_vec(), points.to_vec(), by);
    Problem::builder(vec![site; at.len()], clients.to_vec(), distances).open(1).build().unwrap()
}

fn place(site: Site, client: Client, points: &[(f64, f64)], metric: Metric) -> Placement {
    let points: Vec<Point> = points.iter().map(|&(x, y)| Point::new(x, y)).collect();
    let problem = problem(site, &points, &vec![client; points.len()], &points, metric);
    solve_anywhere(&problem, &Settings::default()).unwrap()
}

/// Points at many small distances from `centre`, in many directions.
fn halo(centre: Point) -> impl Iterator<Item = Point> {
    (0..300).map(move |step| {
        let (radius, (sin, cos)) = (0.95f64.powi(step), f64::from(step).sin_cos());
        Point::new(centre.x + radius * cos, (centre.y + radius * sin).clamp(-90.0, 90.0))
    })
}

#[test]
fn no_sampled_point_beats_the_bound() {
    let (mut optimal, runs) = (0, 300);
    for seed in 0..runs {
        let mut draw = Draw::new(seed);
        (draw.metric, draw.is_lattice) = (draw.pick(&UNROUNDED), false);
        let count = 8 + draw.count(25);
        let (points, mut samples) = (draw.points(count), draw.points(700));
        let (site, clients) = (draw.site(count), draw.clients(&points, &samples));
        let given = problem(site, &points, &clients, &points, draw.metric);
        let placement = solve_anywhere(&given, &Settings::default()).unwrap();

        samples.extend(placement.point().into_iter().flat_map(halo).chain(points.clone()));
        let sampled = problem(site, &samples, &clients, &points, draw.metric);
        let plain = Settings::default().with_algorithm(Algorithm::Plain);
        let outcome = placement.outcome();
        if let Some(best) = solve(&sampled, &plain).unwrap().objective() {
            assert_eq!(outcome.status(), Status::Optimal, "seed {seed}");
            assert!(outcome.bound().unwrap() <= best + 1e-13 * best.abs(), "seed {seed}");
            optimal += 1;
        } else {
            assert_eq!(outcome.status(), Status::Infeasible, "seed {seed}");
        }
    }
    assert!(optimal > runs / 2);
}

#[test]
fn the_corners_of_a_square_meet_at_its_centre() {
    // A fifth client is out of reach from there, and keeps the centre off the first cuts.
    let points = [(0.0, 0.0), (2.0, 0.0), (0.0, 2.0), (2.0, 2.0), (31.0, 17.0)];
    let placement = place(Site::default(), client(1.0, 5.0), &points, Metric::Euclidean);
    assert!(agree(placement.outcome().objective(), Some(4.0 * 2f64.sqrt() + 5.0), 1e-6));
    assert_eq!(placement.problem().site_id(0), "new-1");
}

#[test]
fn a_minimum_load_pulls_the_site_to_the_edge_of_a_limit() {
    // Two clients at 0 would hold the site there, but the third needs it within 2 of 3.
    let points = [(0.0, 0.0), (0.0, 0.0), (1.8, 2.4)];
    let site = Site::default().with_min_load(3.0);
    let placement = place(site, client(1.0, 2.0), &points, Metric::Euclidean);
    assert_eq!(placement.outcome().status(), Status::Optimal);
    assert!(agree(placement.outcome().objective(), Some(1.0 + 1.0 + 2.0), 1e-6));
}

#[test]
fn the_best_point_may_be_a_pole_or_on_the_date_line() {
    let ring = [(0.0, 80.0), (120.0, 80.0), (-120.0, 80.0)];
    let pole = place(Site::default(), Client::new(1.0), &ring, Metric::GreatCircle);
    assert!(pole.point().unwrap().y > 89.9);
    assert!(agree(pole.outcome().objective(), Some(30f64.to_radians() * 6371.0088), 1e-6));

    let isles = [(179.0, 1.0), (179.0, -1.0), (-179.0, 1.0), (-179.0, -1.0)];
    let line = place(Site::default(), Client::new(1.0), &isles, Metric::GreatCircle);
    assert!(line.point().unwrap().x.abs() > 179.99);
    let grid = solve_on_grid(line.problem(), 2, &Settings::default()).unwrap();
    assert_eq!(grid.point(), Some(Point::new(180.0, 0.0)));
}

#[test]
fn limits_that_only_touch_are_never_called_infeasible() {
    let points = [(0.0, 0.0), (6.0, 8.0), (50.0, 1.0)];
    let site = Site::default().with_min_load(2.0);
    let placement = place(site, client(1.0, 5.0), &points, Metric::Euclidean);
    assert_ne!(placement.outcome().status(), Status::Infeasible);
    assert!(placement.outcome().bound().unwrap() <= 15.0);

    let apart = place(site, client(1.0, 4.999), &points, Metric::Euclidean);
    let reason = apart.outcome().infeasibility().unwrap().to_string();
    assert!(reason.contains("the most in reach is 1, at x "), "{reason}");
}

#[test]
fn a_new_site_goes_where_the_existing_one_serves_worst() {
    // The depot at 0 keeps the heavy client, so the new site takes the median of the other three.
    let points = [0.0, 10.0, 11.0, 15.0].map(|x| Point::new(x, 0.0));
    let sites = vec![Site::new(7.0).with_status(SiteStatus::Required)];
    let clients = [100.0, 1.0, 1.0, 1.0].map(Client::new).to_vec();
    let distances = Distances::from_points(vec![points[0]], points.to_vec(), Metric::Euclidean);
    let given = Problem::builder(sites, clients, distances).site_ids(["new-1"]).build().unwrap();
    let placement = solve_anywhere(&given, &Settings::default()).unwrap();
    assert_eq!(placement.point(), Some(points[2]));
    assert_eq!(placement.outcome().objective(), Some(7.0 + 1.0 + 4.0));
    assert_eq!(placement.problem().site_id(1), "new-1+");
}

#[test]
fn a_grid_improves_as_it_is_refined_but_never_beats_the_bound() {
    for seed in 0..10 {
        let given = Recipe::new(100).with_limit(0.15).with_loads(4, 8).generate(seed).unwrap();
        let on_grid = |cells, algorithm| {
            solve_on_grid(&given, cells, &Settings::default().with_algorithm(algorithm)).unwrap()
        };
        let (coarse, fine) = (on_grid(32, Algorithm::Fast), on_grid(64, Algorithm::Fast));
        assert_eq!(coarse.point(), on_grid(32, Algorithm::Plain).point());
        assert_eq!((fine.outcome().status(), fine.outcome().bound()), (Status::Feasible, None));
        let bound = solve_anywhere(&given, &Settings::default()).unwrap().outcome().bound();
        let costs = [bound, fine.outcome().objective(), coarse.outcome().objective()];
        assert!(costs.map(Option::unwrap).is_sorted(), "seed {seed}: {costs:?}");
    }
}
