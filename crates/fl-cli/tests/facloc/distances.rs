//! Units and rounding.

use serde_json::json;

use crate::desk::{Desk, POINTS, TABLES, assert_mentions};

/// Towns on the equator: the second is 5.56 km from the first and 11.1 km from the third.
fn equator() -> Desk {
    Desk::with(&[("towns", "id,lat,lon a,0,20 b,0,20.05 c,0,20.15")])
}

const COVER: &str = "--clients towns.csv --objective coverage --open 1 --max-distance";

#[test]
fn a_limit_may_have_a_unit() {
    let desk = equator();
    for (limit, covered) in [("5500m", 1.0), ("6000m", 2.0), ("6km", 2.0), ("7mi", 3.0)] {
        assert_eq!(desk.optimum(&format!("{COVER} {limit}"), covered)["warnings"], json!([]));
    }
}

#[test]
fn a_unit_that_does_not_fit_is_refused() {
    let desk = equator();
    assert_mentions(&desk.run(2, &format!("solve {COVER} 15min")).err, &["15min is a time"]);
    assert_mentions(&desk.run(2, &format!("solve {COVER} 3leagues")).err, &["km, ft, mi"]);
    let unknown = Desk::depots().run(2, &format!("solve {TABLES} --max-distance 2km"));
    assert_mentions(&unknown.err, &["not known"]);
}

#[test]
fn a_limit_that_rules_nothing_out_draws_a_warning_everywhere() {
    let desk = equator();
    let printed = desk.run(0, &format!("solve {COVER} 6000 --out plan"));
    for text in [&printed.err, &desk.read("plan/plan.json"), &desk.read("plan/report.html")] {
        assert_mentions(text, &["exceeds every distance", "--max-distance 6000m"]);
    }
}

#[test]
fn each_rounding_goes_its_way() {
    // The distances are √2 and √13 in a straight line.
    let desk = Desk::with(&[("sites", "x,y 0,0"), ("clients", "x,y 1,1 2,3")]);
    let exact = 2f64.sqrt() + 13f64.sqrt();
    for (way, cost) in [("down", 4.0), ("nearest", 5.0), ("up", 6.0), ("none", exact)] {
        desk.optimum(&format!("{POINTS} --rounding {way}"), cost);
    }
    let file =
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 -2 -3\n";
    std::fs::write(desk.path("three.tsp"), file).unwrap();
    for (flag, cost) in [("", 5.0), ("--rounding down", 4.0), ("--rounding none", exact)] {
        desk.optimum(&format!("three.tsp --format tsplib --open 1 {flag}"), cost);
    }
    Desk::depots().run(2, &format!("solve {TABLES} --rounding up"));
}

#[test]
fn rounded_kilometres_are_still_kilometres() {
    equator().optimum(&format!("{COVER} 5000m --rounding down"), 2.0);
}
