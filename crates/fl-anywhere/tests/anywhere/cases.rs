//! Known answers, reasons and refusals.

use fl_anywhere::{Settings, solve};
use fl_core::ndarray::array;
use fl_core::{
    Client, Error, Metric, Objective, Point, Problem, ProblemBuilder, Site, Status, Supplier,
};

use crate::support::{draft, place, plane};

const TRIANGLES: [(f64, f64); 6] =
    [(0.0, 0.0), (4.0, 0.0), (2.0, 3.0), (50.0, 0.0), (54.0, 0.0), (52.0, 3.0)];

fn triangles(new_site: Site) -> ProblemBuilder {
    plane(&TRIANGLES, Client::new(1.0), new_site)
}

fn ids(problem: &Problem) -> Vec<String> {
    (0..problem.site_count()).map(|site| problem.site_id(site).into()).collect()
}

#[test]
fn each_triangle_gets_its_fermat_point() {
    let placement = place(triangles(Site::default()).open(2));
    assert_eq!(placement.outcome().status(), Status::Optimal);
    assert!((placement.outcome().objective().unwrap() - 12.928203).abs() < 1e-6);
    assert_eq!(ids(placement.problem()), ["new-1", "new-2"]);
    for (point, x) in placement.points().iter().zip([2.0, 52.0]) {
        assert!((point.x - x).abs() < 1e-4 && (point.y - 2.0 / 3f64.sqrt()).abs() < 1e-4);
    }
}

#[test]
fn a_fixed_cost_or_a_budget_settles_the_count() {
    let count = |problem| place(problem).points().len();
    assert_eq!(count(triangles(Site::new(0.1))), 6);
    assert_eq!(count(triangles(Site::new(10.0))), 2);
    assert_eq!(count(triangles(Site::new(1000.0))), 1);
    assert_eq!(count(triangles(Site::new(0.1)).budget(0.3)), 3);
    assert_eq!(count(plane(&TRIANGLES, Client::new(1.0).with_penalty(1.0), Site::new(10.0))), 0);
}

#[test]
fn a_new_id_never_repeats_a_required_one() {
    let places = TRIANGLES.map(|(x, y)| Point::new(x, y));
    let required = [(places[0], Site::default())];
    let problem = |taken| {
        draft(&places, vec![Client::new(1.0); 6], &required, Site::default(), Metric::Euclidean)
            .site_ids([taken, "pattern"])
    };
    assert_eq!(ids(place(problem("old").open(2)).problem()), ["old", "new-1"]);
    assert_eq!(ids(place(problem("new-2").open(3)).problem()), ["new-2", "new-1", "new-2+"]);
}

#[test]
fn sites_share_a_point_when_one_client_needs_several() {
    let placement =
        place(plane(&[(3.0, 4.0)], Client::new(10.0), Site::new(1.0).with_capacity(4.0)));
    assert_eq!(placement.points(), [Point::new(3.0, 4.0); 3]);
    assert_eq!(placement.outcome().status(), Status::Optimal);
}

#[test]
fn more_sites_than_clients_cost_nothing() {
    let placement = place(triangles(Site::default()).open(9));
    assert_eq!(placement.points().len(), 9);
    assert_eq!(placement.outcome().objective(), Some(0.0));
    assert_eq!(placement.outcome().status(), Status::Optimal);
}

#[test]
fn limits_that_just_touch_leave_one_point() {
    let places = [(0.0, 0.0), (6.0, 8.0), (100.0, 0.0), (110.0, 0.0)];
    let client = Client::new(1.0).with_max_distance(5.0);
    let placement = place(plane(&places, client, Site::default()).open(2));
    assert_eq!(placement.points(), [Point::new(3.0, 4.0), Point::new(105.0, 0.0)]);
}

#[test]
fn a_site_may_stand_at_a_pole() {
    let places =
        [(0.0, 80.0), (120.0, 80.0), (-120.0, 80.0), (10.0, -60.0)].map(|(x, y)| Point::new(x, y));
    let clients = vec![Client::new(1.0); 4];
    let placement =
        place(draft(&places, clients, &[], Site::default(), Metric::GreatCircle).open(2));
    let to_pole = Metric::GreatCircle.distance(places[0], Point::new(0.0, 90.0));
    assert!((placement.outcome().objective().unwrap() / to_pole - 3.0).abs() < 1e-8);
    assert_eq!(placement.outcome().status(), Status::Optimal);
}

#[test]
fn an_infeasible_problem_has_its_reason() {
    let reason = |problem| place(problem).outcome().infeasibility().unwrap().to_string();
    let within =
        |limit: f64| plane(&TRIANGLES, Client::new(1.0).with_max_distance(limit), Site::default());
    let loaded =
        |least, most: f64| triangles(Site::default().with_min_load(least).with_capacity(most));
    assert!(reason(loaded(0.0, 2.0).open(2)).contains("demand 6 exceeds capacity 4"));
    assert!(reason(loaded(4.0, 6.0).open(2)).contains("minimum loads"));
    assert!(
        reason(within(1.9).open(2)).starts_with("no point is in reach of any two of clients 1, 2")
    );
    // Any two corners of a triangle can share a site, but not all three.
    assert_eq!(
        reason(within(2.1).open(3)),
        "no 3 points bring every client within its distance limit"
    );
}

#[test]
fn what_it_cannot_take_is_refused_by_name() {
    let part = |problem: Problem| match solve(&problem, &Settings::default()) {
        Err(Error::Unsupported { part, .. }) => part,
        other => panic!("{other:?}"),
    };
    let two = || triangles(Site::default()).open(2);
    let table = Problem::from_costs(vec![Site::default()], vec![Client::new(1.0)], array![[1.0]]);
    let places = [Point::default()];
    let rounded =
        draft(&places, vec![Client::new(1.0)], &[], Site::default(), Metric::RoundedEuclidean);
    for (problem, name) in [
        (table, "a table of distances"),
        (rounded.build(), "rounded distances"),
        (two().objective(Objective::Center).build(), "the center objective"),
        (two().sites_in_reach(2).build(), "more than one site in reach"),
        (
            two()
                .suppliers(
                    vec![Supplier::default()],
                    fl_core::Distances::sparse(1, 1, [(0, 0, 1.0)]),
                )
                .build(),
            "inbound distances",
        ),
        (two().open(1_000_000).build(), "more than 10000 new sites"),
        (triangles(Site::new(-1.0)).build(), "more than 10000 new sites"),
    ] {
        assert!(part(problem.unwrap()).contains(name), "{name}");
    }
}
