//! Sites that exist already, must open or must not.

use serde_json::{Value, json};

use crate::desk::{Desk, POINTS, TABLES, assert_close, assert_mentions};

#[test]
fn statuses_by_id_go_over_the_table() {
    let desk = Desk::depots();
    desk.write(
        "sites",
        "id,fixed_cost,capacity,status North,10,5, South,12,6, Hub,30,10,forbidden",
    );
    assert_eq!(desk.optimum(&format!("{TABLES} --require Hub"), 50.0)["open"], json!(["Hub"]));
    desk.optimum(&format!("{TABLES} --require Hub,North --forbid South"), 40.0 + 15.0);
    desk.infeasible(&format!("{TABLES} --forbid North"), &["capacity"]);
}

#[test]
fn an_id_may_hold_commas() {
    let desk = Desk::with(&[("towns", "id,x,y \"Ash,East\",0,0 Ash,1,0 Elm,5,0")]);
    let answer = desk.optimum("--clients towns.csv --require Ash,East,Elm --add 0", 1.0);
    assert_eq!(answer["open"], json!(["Ash,East", "Elm"]));
}

#[test]
fn a_wrong_id_is_refused_with_the_nearest() {
    let desk = Desk::depots();
    let refusal = |flags: &str| desk.run(2, &format!("solve {TABLES} {flags}")).err;
    assert_mentions(&refusal("--forbid Hub,Nroth"), &["--forbid", "\"Nroth\"", "\"North\""]);
    assert_mentions(&refusal("--require Hub --forbid Hub"), &["\"Hub\" is in both"]);
    assert_mentions(&refusal("--add 1 --open 2"), &["--add", "--open"]);
}

#[test]
fn added_sites_come_on_top_of_the_required() {
    let desk = Desk::depots();
    desk.optimum(&format!("{TABLES} --add 2"), 35.0);
    desk.optimum(&format!("{TABLES} --require Hub --add 1"), 55.0);
    let sweep = desk.json(0, &format!("sweep {TABLES} --require Hub --add 0..9"));
    let steps = sweep["sweep"].as_array().unwrap();
    let column = |name: &str| steps.iter().map(|step| step[name].clone()).collect::<Value>();
    assert_eq!((column("add"), column("sites")), (json!([0, 1, 2]), json!([1, 2, 3])));
    steps
        .iter()
        .zip([50.0, 55.0, 65.0])
        .for_each(|(step, cost)| assert_close(&step["objective"], cost));
}

#[test]
fn a_candidate_takes_after_the_nearest_site_but_for_what_it_is_given() {
    let desk = Desk::with(&[
        ("sites", "id,x,y,fixed_cost,status West,0,0,50, East,9,0,3,forbidden"),
        ("clients", "x,y 10,0"),
    ]);
    let with = |fields: &str| format!("{POINTS} --candidate id=Port,x=10,y=1{fields}");
    assert_eq!(desk.optimum(&with(""), 3.0 + 1.0)["open"], json!(["Port"]));
    desk.optimum(&with(",fixed_cost=20"), 21.0);
    desk.optimum(&with(",capacity=0"), 60.0);
    desk.optimum(&with(" --forbid Port"), 60.0);
    for (fields, words) in
        [("id=West,x=1,y=1", "already"), ("id=A,lat=1,lon=1", "x and y"), ("x=1", "an id")]
    {
        assert_mentions(
            &desk.run(2, &format!("solve {POINTS} --candidate {fields}")).err,
            &[words],
        );
    }
}

#[test]
fn a_candidate_in_degrees_is_measured_in_the_tables_projection() {
    // On its central meridian, UTM has the easting 500,000, and the equator has the northing 0.
    let desk = Desk::with(&[("sites", "x,y 620000,250000"), ("clients", "x,y 503000,4000")]);
    let problem = format!("{POINTS} --site-crs EPSG:32631 --client-crs EPSG:32631 --open 1");
    for place in ["lat=0,lon=3", "x=500000,y=0"] {
        desk.optimum(&format!("{problem} --candidate id=Port,{place}"), 5000.0);
    }
}

#[test]
fn a_demand_factor_scales_loads_and_costs_and_can_be_swept() {
    let desk = Desk::depots();
    // North alone then has room for all, at half its service cost of 18.
    desk.optimum(&format!("{TABLES} --demand-factor 0.5"), 10.0 + 9.0);
    desk.run(2, &format!("solve {TABLES} --demand-factor 0"));
    let sweep = desk.json(0, &format!("sweep {TABLES} --demand-factor 0.1..0.3:0.1"));
    assert_eq!(sweep["sweep"][2]["demand_factor"], 0.3);
    assert_close(&sweep["sweep"][2]["objective"], 10.0 + 0.3 * 18.0);
    desk.run(2, &format!("sweep {TABLES} --demand-factor 1..2 --open 1..2"));
    desk.run(2, &format!("sweep {TABLES}"));
}
