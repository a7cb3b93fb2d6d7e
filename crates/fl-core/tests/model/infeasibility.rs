use fl_core::{
    Assignment, Group, Plan, ProblemBuilder, ServiceLevel, SiteStatus, check,
    find_obvious_infeasibility,
};

use crate::{depots, supplied};

fn reason(problem: ProblemBuilder) -> String {
    find_obvious_infeasibility(&problem.build().unwrap()).unwrap().to_string()
}

#[test]
fn each_rule_has_its_reason() {
    let alder = || Group::new("west", [0, 1]);
    let birch = || Group::new("east", [2]);
    let cases = [
        (depots().open(3), "3 sites must open, but only 2 can"),
        (
            depots().groups([alder().with_min_open(2)]),
            "in the group west, 2 sites must open, but only 1 can",
        ),
        (
            depots().groups([alder().with_min_open(1), birch().with_min_open(1)]).max_open(1),
            "the groups need 2 sites, but at most 1 may open",
        ),
        (
            depots().groups([alder().with_max_open(0)]).min_open(2),
            "2 sites must open, but the groups allow only 1",
        ),
        (
            depots().groups([alder().with_max_open(0)]),
            "demand 12 exceeds capacity 9 by 3, with the largest 1 site open that the groups allow",
        ),
        (
            depots().map_clients(|_, client| client.with_demand(8.0)),
            "demand 24 exceeds capacity 21 by 3",
        ),
        (
            depots().open(2).budget(20.0),
            "the fixed costs of the 2 sites that must open add up to at least 22, \
             which exceeds the budget 20 by 2",
        ),
        (
            depots().service_level(ServiceLevel::new(0.9, 1.5)),
            "at most 25% can be served within 1.5, not 90%: no site is that near to clients y and z",
        ),
        (
            depots().sites_in_reach(2).map_clients(|_, client| client.with_max_distance(5.0)),
            "no 2 sites can reach clients x and z; a distance limit of 9 would",
        ),
        (
            depots().sites_in_reach(2).max_open(1),
            "a client needs 2 open sites in reach, but at most 1 may open",
        ),
        (
            supplied().map_suppliers(|_, supplier| supplier.with_capacity(5.0)),
            "demand 12 exceeds the suppliers' capacity 10 by 2",
        ),
        (
            supplied().map_suppliers(|_, supplier| supplier.with_status(SiteStatus::Forbidden)),
            "no supplier can ship to a site that can reach clients x, y and z",
        ),
    ];
    for (problem, expected) in cases {
        assert_eq!(reason(problem), expected);
    }
}

#[test]
fn what_the_checker_accepts_is_not_called_impossible() {
    let shave = 1.0 - 0.9e-9;
    let problem = depots().max_open(1).budget(25.0 * shave);
    let problem = problem.map_sites(|_, site| site.with_capacity(12.0 * shave * shave));
    let problem = problem.build().unwrap();
    let plan = Plan::new([1], (0..3).map(|client| Assignment::new(1, client, shave)));
    assert!(check(&problem, &plan).is_feasible());
    assert_eq!(find_obvious_infeasibility(&problem), None);
}
