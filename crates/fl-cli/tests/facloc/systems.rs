//! Projected tables that are measured on the globe.

use crate::desk::{Desk, assert_mentions};

const MERCATOR: &str = "--clients c.csv --client-crs EPSG:3857";
/// Along the parallel of 60°, where Web Mercator doubles lengths.
const DEGREE_METRES: f64 = 55_597.0;

fn towns() -> Desk {
    Desk::with(&[("c", "id,x,y,demand a,0,8399737.89,1 b,111319.491,8399737.89,3")])
}

fn objective(desk: &Desk, flags: &str) -> f64 {
    desk.json(0, &format!("solve {MERCATOR} {flags}"))["objective"].as_f64().unwrap()
}

#[test]
fn limits_and_costs_are_in_true_metres() {
    let desk = towns();
    for limit in ["60000", "60km"] {
        let cover = format!("--objective fewest-sites --max-distance {limit}");
        assert_eq!(objective(&desk, &cover), 1.0);
    }
    assert_eq!(
        objective(&desk, "--objective fewest-sites --max-distance 60000 --metric euclidean"),
        2.0
    );
    for (flags, share) in
        [("", 1.0), ("--detour 2", 2.0), ("--speed 60", 1e-3), ("--metric great-circle", 1e-3)]
    {
        let found = objective(&desk, &format!("--open 1 {flags}")) / share;
        assert!((found - DEGREE_METRES).abs() < 1.0, "{flags}: {found}");
    }
}

#[test]
fn sites_go_in_and_come_out_in_the_tables_own_coordinates() {
    let desk = towns();
    desk.run(
        0,
        &format!("solve {MERCATOR} --open 1 --candidate id=c,x=50000,y=8400000 --out plan"),
    );
    assert_mentions(
        &desk.read("plan/sites.csv"),
        &["x,y,lon,lat", "111319.491,8399737.89,", "50000,8400000,"],
    );

    let answer = desk.json(0, &format!("solve {MERCATOR} --anywhere --add 1 --out anywhere"));
    let (place, cost) = (&answer["locations"][0], answer["objective"].as_f64().unwrap());
    assert!((cost - DEGREE_METRES).abs() < 1.0, "{answer}");
    assert!((place["x"].as_f64().unwrap() - 111_319.491).abs() < 1.0, "{place}");
    assert!((place["lat"].as_f64().unwrap() - 60.0).abs() < 1e-4, "{place}");
    desk.run(0, &format!("check {MERCATOR} --plan anywhere/plan.json"));
}

#[test]
fn roads_need_to_know_the_datum() {
    let desk = Desk::with(&[("c", "x,y 20450000,3000000")]);
    let printed = desk.run(2, "solve --clients c.csv --client-crs EPSG:21420 --roads r.osm.pbf");
    assert_mentions(&printed.err, &["no shift", "EPSG:4326"]);
}
