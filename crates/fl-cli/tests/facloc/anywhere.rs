//! New sites anywhere: placing, checking and sweeping them.

use serde_json::{Value, json};

use crate::desk::{Desk, assert_close, assert_mentions};

/// The distances from a triangle's Fermat point to its corners, added up.
const FERMAT: f64 = 6.464_101_615_137_754;
const TWO: &str = "--clients c.csv --anywhere --open 2";

fn triangles() -> Desk {
    Desk::with(&[
        ("c", "id,x,y c0,0,0 c1,4,0 c2,2,3 c3,50,0 c4,54,0 c5,52,3"),
        ("old", "id,x,y,capacity Old,0,0,6"),
    ])
}

fn save(desk: &Desk, plan: &Value) {
    std::fs::write(desk.path("plan.json"), plan.to_string()).unwrap();
}

#[test]
fn several_sites_have_ids_locations_and_a_nearest_client() {
    let desk = triangles();
    let answer = desk.optimum(&format!("{TWO} --out plan"), 2.0 * FERMAT);
    assert_eq!(answer["open"], json!(["new-1", "new-2"]));
    assert_eq!(answer["locations"][1]["site"], "new-2");
    assert!((answer["locations"][1]["x"].as_f64().unwrap() - 52.0).abs() < 1e-3);
    assert_mentions(&desk.read("plan/report.html"), &["near c2", "near c5"]);
    assert_mentions(
        &desk.run(0, &format!("solve {TWO}")).out,
        &["new-2 is at x = 52, y = 1.154", ", near c5"],
    );
}

#[test]
fn one_site_is_named_and_located_as_several_are() {
    let answer = triangles().json(0, "solve --clients c.csv --anywhere");
    assert_eq!(
        (&answer["open"], &answer["method"]),
        (&json!(["new-1"]), &json!("limited-distance"))
    );
    assert_eq!(answer["locations"][0]["site"], "new-1");
}

#[test]
fn the_flags_describe_the_new_sites_and_not_the_existing_ones() {
    let desk = triangles();
    let beside = "--clients c.csv --existing old.csv --anywhere";
    let from_old = 4.0 + 13f64.sqrt();
    let answer =
        desk.optimum(&format!("{beside} --add 1 --fixed-cost 10"), 10.0 + from_old + FERMAT);
    assert_eq!(answer["open"], json!(["Old", "new-1"]));
    // The new site takes the two farthest corners, and Old has room for the rest.
    desk.optimum(&format!("{beside} --add 1 --capacity 2"), from_old + 50.0 + 13f64.sqrt());
}

#[test]
fn a_fixed_cost_with_no_count_chooses_how_many() {
    let desk = triangles();
    desk.optimum("--clients c.csv --anywhere --fixed-cost 10", 20.0 + 2.0 * FERMAT);
    desk.optimum("--clients c.csv --anywhere --fixed-cost 1 --max-open 2", 2.0 + 2.0 * FERMAT);
    desk.optimum("--clients c.csv --anywhere --objective fewest-sites --max-distance 2.2", 2.0);
}

#[test]
fn a_placed_plan_is_checked_and_compared_with_or_without_the_flag() {
    let desk = triangles();
    let mut plan = desk.json(0, &format!("solve {TWO}"));
    plan["locations"][0] = json!({ "site": "new-1", "x": 0, "y": 0 });
    save(&desk, &plan);
    for problem in [TWO, "--clients c.csv"] {
        let checked = desk.json(0, &format!("check {problem} --plan plan.json"));
        assert_close(&checked["objective"], 4.0 + 13f64.sqrt() + FERMAT);
        assert_close(&checked["best"]["objective"], 2.0 * FERMAT);
        assert_eq!(checked["best"]["locations"].as_array().unwrap().len(), 2);
    }
    let broken = desk.run(3, "check --clients c.csv --capacity 2 --plan plan.json").out;
    assert_mentions(&broken, &["new-1", "capacity"]);
    desk.optimum(&format!("{TWO} --start plan.json"), 2.0 * FERMAT);
}

#[test]
fn a_stored_plan_with_one_location_or_in_other_coordinates_is_understood() {
    let desk = triangles();
    save(&desk, &json!({ "open": ["new"], "location": { "x": 0, "y": 0 } }));
    let checked = desk.json(0, "check --clients c.csv --plan plan.json --no-compare");
    assert_close(&checked["objective"], 108.0 + 13f64.sqrt() + 2713f64.sqrt());
    save(&desk, &json!({ "open": ["A"], "locations": [{ "site": "A", "lat": 0, "lon": 0 }] }));
    assert_mentions(
        &desk.run(2, "check --clients c.csv --plan plan.json").err,
        &["\"A\" needs x and y"],
    );
}

#[test]
fn a_sweep_may_add_more_sites_than_are_listed() {
    let answer = triangles().json(0, "sweep --clients c.csv --anywhere --add 1..7");
    let steps = answer["sweep"].as_array().unwrap();
    assert_eq!(steps.len(), 7);
    assert_close(&steps[1]["objective"], 2.0 * FERMAT);
    assert_eq!(steps[6]["objective"], 0.0);
    assert_eq!(steps[2]["locations"].as_array().unwrap().len(), 3);
}

#[test]
fn what_cannot_be_placed_anywhere_is_refused_by_name() {
    let desk = triangles();
    desk.write("k", "site,c0,c1,c2,c3,c4,c5 A,1,1,1,1,1,1 B,2,2,2,2,2,2");
    desk.write("s", "id,x,y,fixed_cost A,0,0,1 B,1,1,2");
    for (flags, words) in [
        ("--costs k.csv", "a table of distances"),
        ("--rounding nearest", "give --rounding none"),
        ("--objective center", "the center objective"),
        ("--sites s.csv", "describe it with --fixed-cost"),
        ("--capacity=-1", "a new site: capacity"),
    ] {
        assert_mentions(&desk.run(2, &format!("solve {TWO} {flags}")).err, &[words]);
    }
    desk.infeasible(&format!("{TWO} --capacity 2"), &["demand 6 exceeds capacity 4"]);
}

#[test]
fn suppliers_are_taken() {
    let line = "--clients clients.csv --suppliers suppliers.csv --anywhere";
    crate::files::case("absent/anywhere-with-suppliers").optimum(line, 150.0);
}

#[test]
fn a_detour_lengthens_every_trip_and_moves_no_site() {
    let desk = triangles();
    let answer = desk.optimum(&format!("{TWO} --detour 3"), 6.0 * FERMAT);
    assert!((answer["locations"][1]["x"].as_f64().unwrap() - 52.0).abs() < 1e-3);
    save(&desk, &answer);
    let checked = desk.json(0, &format!("check {TWO} --detour 3 --plan plan.json --no-compare"));
    assert_close(&checked["objective"], 6.0 * FERMAT);

    desk.write("c", "id,lat,lon,demand a,0,10,2 b,0,11,1");
    desk.write("p", "id,lat,lon Mill,0,9");
    let line = "--clients c.csv --suppliers p.csv --inbound-rate 0.1 --anywhere --speed 30";
    let answer = desk.optimum(line, 1.3 * 2.0 * 111.195_08);
    assert_close(&answer["locations"][0]["lon"], 10.0);
}
