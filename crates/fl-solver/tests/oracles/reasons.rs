//! What the engine says when the rules of a study allow no plan.

use fl_core::{
    Client, Distances, Group, Metric, Point, Problem, ProblemBuilder, ServiceLevel, Site,
};
use fl_solver::{Settings, solve};

/// A site and a client at each of 0, 10, 20 and 30, where the sites cost 5, 7, 11 and 13.
fn on_a_line(reach: Option<f64>) -> ProblemBuilder {
    let places = [0.0, 10.0, 20.0, 30.0].map(|x| Point::new(x, 0.0)).to_vec();
    let distances = Distances::from_points(places.clone(), places, Metric::Euclidean);
    let clients = [1.0, 1.0, 2.0, 2.0].map(|demand| Client::new(demand).with_max_distance(reach));
    Problem::builder([5.0, 7.0, 11.0, 13.0].map(Site::new).to_vec(), clients.to_vec(), distances)
}

fn reason(problem: ProblemBuilder) -> String {
    solve(&problem.build().unwrap(), &Settings::default())
        .unwrap()
        .infeasibility()
        .unwrap()
        .to_string()
}

#[test]
fn the_least_budget_is_named_and_works() {
    let expected = "no plan can keep the distance limit and the budget together; \
                    a budget of 16 is the least that serves everyone";
    assert_eq!(reason(on_a_line(Some(10.0)).budget(15.0)), expected);
    let enough = on_a_line(Some(10.0)).budget(16.0).build().unwrap();
    assert_eq!(solve(&enough, &Settings::default()).unwrap().plan().unwrap().open(), [0, 2]);
}

#[test]
fn so_is_the_best_service_level() {
    let expected = "no plan can keep at most 1 site and the service level together; \
                    at most 83.33% can be served within 10; \
                    2 sites are the fewest that keep the other rules";
    assert_eq!(
        reason(on_a_line(None).open(1).service_level(ServiceLevel::new(0.9, 10.0))),
        expected
    );
    let enough =
        on_a_line(None).open(1).service_level(ServiceLevel::new(0.8333, 10.0)).build().unwrap();
    assert_eq!(solve(&enough, &Settings::default()).unwrap().plan().unwrap().open(), [2]);
}

#[test]
fn a_conflict_leaves_out_the_rules_that_play_no_part() {
    let groups =
        [Group::new("west", [0, 1]).with_max_open(1), Group::new("east", [2, 3]).with_min_open(1)];
    let problem = on_a_line(Some(10.0)).groups(groups).sites_in_reach(2).max_open(4).budget(100.0);
    let expected = "no plan can keep the distance limit, the limits on the group west and 2 sites in reach together";
    assert_eq!(reason(problem), expected);
}

#[test]
fn a_count_beyond_all_reason_is_named() {
    assert!(reason(on_a_line(None).open(1_000_000_000)).contains("1000000000"));
}
