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
                    a distance limit of 20 would do; \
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
    let expected = "no plan can keep the distance limit, the limits on the group west and 2 sites in reach together; \
                    a distance limit of 20 would do";
    assert_eq!(reason(problem), expected);
}

#[test]
fn each_rule_of_a_conflict_gets_the_figure_that_would_do() {
    let loads = |least: f64, most: f64| {
        on_a_line(None).map_sites(|_, it| it.with_min_load(least).with_capacity(most))
    };
    let floors = [ServiceLevel::new(1.0, 10.0), ServiceLevel::new(0.1, 0.0)];
    for (problem, words) in [
        (
            on_a_line(None).open(3).min_spacing(12.5),
            "at least 2 sites would do; a spacing of 10 would",
        ),
        (loads(0.0, 2.5).min_spacing(15.0), "20% more capacity at each site would do"),
        (loads(1.5, 9.0).open(4).nearest_only(true), "66.6% of each minimum load would do"),
        (on_a_line(None).service_levels(floors).budget(15.0), "a budget of 16 would do"),
        (on_a_line(None).service_levels(floors).max_open(1), "at most 2 sites would do"),
    ] {
        let reason = reason(problem);
        assert!(reason.contains(words), "{reason}");
    }
}

#[test]
fn a_count_beyond_all_reason_is_named() {
    assert!(reason(on_a_line(None).open(1_000_000_000)).contains("1000000000"));
}
