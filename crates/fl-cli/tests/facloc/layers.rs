//! The results for a GIS. The Python tests open the GeoPackage with GDAL.

use std::fs;

use serde_json::json;

use crate::desk::{Desk, POINTS, assert_close, assert_mentions, workspace};

const COVERAGE: &str = "--objective coverage --max-distance 10 --open 1";

#[test]
fn every_client_has_its_distances_and_its_own_columns() {
    let desk = Desk::with(&[
        ("sites", "id,x,y,owner Near,0,0,=me Far,-90,0,you"),
        (
            "clients",
            "Name,x,y,people,zip,site,change A,3,4,5,007,=1+1,-2.5 B,30,40,2,12,old, Park,0,9,0,3,,0",
        ),
    ]);
    let line = format!("{POINTS} --client-columns demand=people {COVERAGE}");
    desk.run(0, &format!("solve {line} --out plan"));
    let expected = "\
        id,demand,site,distance,served,nearest_site,nearest_distance,x,y,Name,people,zip,input_site,change\n\
        A,5,Near,5,1,Near,5,3,4,A,5,007,'=1+1,-2.5\n\
        B,2,,,0,Near,50,30,40,B,2,12,old,\n\
        Park,0,Near,9,1,Near,9,0,9,Park,0,3,,0\n";
    assert_eq!(desk.read("plan/clients.csv"), expected);
    desk.run(0, &format!("check {line} --plan plan/plan.json --out given"));
    assert_eq!(desk.read("given/clients.csv"), expected);
    assert_mentions(
        &desk.run(2, &format!("check {line} --plan plan/plan.json --out plan")).err,
        &["is an input"],
    );

    let layers = "--sites plan/plan.gpkg#sites --clients plan/plan.gpkg#clients --ignore open,load";
    let again = desk.optimum(&format!("{layers} --metric euclidean {COVERAGE} --by zip"), 5.0);
    assert_eq!(again["access"]["by"][2]["value"], "007");
}

#[test]
fn a_square_keeps_only_what_is_true_of_all_its_rows() {
    let desk = Desk::with(&[(
        "clients",
        "id,x,y,demand,shire,street,cars a,1,1,1,Kent,High,5 b,5,1,3,Kent,Low,5 c,21,1,2,Kent,Mill,7",
    )]);
    desk.run(0, "solve --clients clients.csv --cell-size 10 --open 2 --out plan");
    assert_mentions(
        &desk.read("plan/clients.csv"),
        &["\nb,4,b,0,1,b,0,4,1,Kent,,\n", ",21,1,Kent,Mill,7\n"],
    );
}

#[test]
fn by_road_the_unserved_are_measured_beyond_the_limit() {
    let (desk, town) = (Desk::with(&[]), workspace().join("data/town"));
    for name in ["clinics.csv", "homes.csv", "roads.osm.pbf"] {
        fs::copy(town.join(name), desk.path(name)).unwrap();
    }
    let line = "solve --sites clinics.csv --clients homes.csv --roads roads.osm.pbf --add 0";
    let answer =
        desk.json(0, &format!("{line} --objective coverage --max-distance 5 --out limited"));
    desk.run(0, &format!("{line} --out free"));
    let column = |folder: &str, heading: &str| {
        let text = desk.read(&format!("{folder}/clients.csv"));
        let at = text.lines().next().unwrap().split(',').position(|own| own == heading).unwrap();
        Vec::from_iter(
            text.lines().skip(1).map(|row| row.split(',').nth(at).unwrap().parse::<f64>().ok()),
        )
    };
    assert!(answer["access"]["served"].as_f64().unwrap() < 0.9);
    for (nearest, trip) in
        column("limited", "nearest_distance").into_iter().zip(column("free", "distance"))
    {
        assert_close(&json!(nearest), trip.unwrap());
    }
}

#[test]
fn the_geojson_has_distances_for_the_unserved_too() {
    let desk = Desk::with(&[
        ("sites", "id,lat,lon Clinic,50,0"),
        ("clients", "id,lat,lon,demand,district,kind Near,50.01,0,3,North,farm Far,51,0,4,South,"),
    ]);
    desk.run(0, &format!("solve {POINTS} {COVERAGE} --out plan"));
    let layer: serde_json::Value = serde_json::from_str(&desk.read("plan/plan.geojson")).unwrap();
    let [line, near, far] = [0, 1, 2].map(|at| &layer["features"][at]["properties"]);
    for distance in [&line["distance"], &near["distance"], &near["nearest_distance"]] {
        assert_close(distance, 1.111_950_8);
    }
    assert_close(&far["nearest_distance"], 111.195_08);
    let texts =
        [&near["kind"], &near["input_kind"], &far["site"], &far["nearest_site"], &far["district"]];
    assert_eq!(json!(texts), json!(["client", "farm", null, "Clinic", "South"]));
}

#[test]
fn a_plan_of_periods_has_a_row_for_each_that_says_which() {
    let desk = Desk::with(&[
        ("sites", "id,x,y West,0,0 East,100,0"),
        (
            "clients",
            "id,x,y,year,demand,ward,note a,3,4,2027,5,W,old a,3,4,2028,1,W,new b,100,2,2028,9,E,new",
        ),
        ("given", "period,site,client 2027,West,a 2028,East,a 2028,East,b"),
    ]);
    let answer = desk.json(
        0,
        &format!("check {POINTS} --open 1 --by ward --plan given.csv --no-compare --out plan"),
    );
    let far = 97_f64.hypot(4.0);
    assert_close(&answer["access"]["by"][1]["mean"], (5.0 * 5.0 + far) / 6.0);
    let expected = format!(
        "id,demand,site,distance,served,nearest_site,nearest_distance,period,x,y,ward,note\n\
         a,5,West,5,1,West,5,2027,3,4,W,\nb,0,,,,West,{},2027,100,2,E,new\n\
         a,1,East,{far},1,East,{far},2028,3,4,W,\nb,9,East,2,1,East,2,2028,100,2,E,new\n",
        100_f64.hypot(2.0)
    );
    assert_eq!(desk.read("plan/clients.csv"), expected);
}
