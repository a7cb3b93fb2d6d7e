//! A user's own network: a layer of lines, or a table of links.

use serde_json::json;

use crate::desk::{Desk, POINTS, assert_mentions};

const ROADS: &str = "--sites sites.csv --clients clients.csv --roads roads.geojson --open 1";
const KM_PER_DEGREE: f64 = 111.195_08;

fn at(east: f64, north: f64) -> [f64; 2] {
    [10.0 + east / KM_PER_DEGREE, north / KM_PER_DEGREE]
}

fn place(id: &str, east: f64, north: f64) -> String {
    format!("id,lon,lat {id},{},{}", at(east, north)[0], at(east, north)[1])
}

/// From the site to the home, 6 km straight and 12 km round, with these properties; and an island.
fn district(straight: serde_json::Value, round: serde_json::Value) -> Desk {
    let desk =
        Desk::with(&[("sites", &place("A", 0.0, 0.0)), ("clients", &place("home", 6.0, 0.0))]);
    let line = |properties, points: &[[f64; 2]]| json!({"properties": properties, "geometry": {"type": "LineString", "coordinates": points}});
    let features = [
        line(&straight, &[at(0.0, 0.0), at(6.0, 0.0)]),
        line(&round, &[at(0.0, 0.0), at(0.0, 3.0), at(6.0, 3.0), at(6.0, 0.0)]),
        line(&round, &[at(0.0, 30.0), at(6.0, 30.0)]),
    ];
    std::fs::write(desk.path("roads.geojson"), json!({"features": features}).to_string()).unwrap();
    desk
}

#[track_caller]
fn assert_trip(desk: &Desk, flags: &str, right: f64) {
    let found = desk.json(0, &format!("solve {ROADS} {flags}"))["objective"].as_f64().unwrap();
    assert!((found - right).abs() < 1e-3, "{flags}: {found}");
}

#[test]
fn a_layer_gives_speeds_and_directions() {
    let desk = district(json!({"v": 60, "dir": "-1"}), json!({"v": 40, "dir": "no"}));
    let named = "--road-columns kmh=v,oneway=dir";
    for (flags, right) in
        [("", 18.0), ("--toward-sites", 6.0), ("--measure km", 12.0), ("--travel foot", 72.0)]
    {
        assert_trip(&desk, &format!("{named} {flags}"), right);
    }
    assert_trip(&desk, "--measure km", 6.0);
    assert_trip(&desk, "--speed 30", 12.0);
    let refusal = desk.run(2, &format!("solve {ROADS}")).err;
    assert_mentions(&refusal, &["feature 1", "no speed", "--road-columns kmh=", "--speed"]);
    let printed = desk.run(0, &format!("solve {ROADS} {named} --out plan"));
    assert_mentions(&printed.err, &["2 separate pieces", "points were moved"]);
    assert_mentions(
        &desk.read("plan/report.html"),
        &[r#"id="osm-credit" hidden"#, "for its route"],
    );
    desk.run(2, &format!("matrix {POINTS} --roads roads.geojson --speed 9 --to roads.geojson"));
}

#[test]
fn a_layers_own_spellings_are_read() {
    for (straight, round, right) in [
        (json!({"speed_mph": 30}), json!({"speed_mph": 10}), 12.0 / 1.609_344),
        (json!({"fclass": "track"}), json!({"fclass": "tertiary"}), 18.0),
        (json!({"kmh": 60, "oneway": "T"}), json!({"kmh": 60, "oneway": "B"}), 12.0),
        (json!({"kmh": 60, "oneway": true}), json!({"kmh": 60, "oneway": false}), 6.0),
        (json!({"kmh": 60, "oneway": "N"}), json!({"kmh": 60, "oneway": "FT"}), 12.0),
        (json!({"kmh": 60, "direction": "TF"}), json!({"kmh": 60, "direction": "both"}), 12.0),
        (json!({"kmh": 0}), json!({"kmh": 60}), 12.0),
    ] {
        assert_trip(&district(straight, round), "", right);
    }
    for (straight, words) in
        [(json!({"kmh": -5}), "no speed"), (json!({"kmh": 5, "oneway": "up"}), "\"up\"")]
    {
        let printed = district(straight, json!({"kmh": 60})).run(2, &format!("solve {ROADS}"));
        assert_mentions(&printed.err, &["feature 1", words]);
    }
}

#[test]
fn a_far_point_walks_to_its_road() {
    let desk = district(json!({"kmh": 60}), json!({"kmh": 60}));
    desk.write("clients", &place("farm", 3.0, -5.0));
    desk.infeasible(ROADS, &["farm"]);
    assert_trip(&desk, "--off-road 5", 63.0);
    desk.infeasible(&format!("{ROADS} --off-road 5 --max-snap 4km"), &["farm"]);
    let elsewhere = "solve --clients far.csv --roads roads.geojson --off-road 5";
    desk.write("far", "lat,lon 45.5,3.5");
    assert_mentions(&desk.run(2, elsewhere).err, &["every point is outside"]);
}

#[test]
fn a_layer_that_names_no_system_is_in_the_tables_own() {
    let desk = Desk::with(&[("sites", "x,y 500000,0"), ("clients", "x,y 503000,0")]);
    std::fs::write(desk.path("r.csv"), "WKT,kmh\n\"LINESTRING (500000 0, 503000 0)\",60\n")
        .unwrap();
    let answer = desk.json(0, &format!("solve {POINTS} --client-crs EPSG:32631 --roads r.csv"));
    assert!((answer["objective"].as_f64().unwrap() - 3.0).abs() < 0.01, "{answer}");
}

#[test]
fn links_give_the_shortest_paths() {
    let desk = Desk::with(&[
        ("towns", "id A B C D"),
        ("links", "from,to,km A,B,2 B,fork,1 fork,C,1 C,D,2"),
    ]);
    const LINKS: &str = "--clients towns.csv --links links.csv";
    assert_eq!(desk.optimum(&format!("{LINKS} --open 1"), 8.0)["warnings"], json!([]));
    desk.optimum(&format!("{LINKS} --objective fewest-sites --max-distance 2000m"), 2.0);
    desk.write("plants", "id D");
    desk.optimum(&format!("{LINKS} --open 1 --suppliers plants.csv"), 12.0);

    desk.write("links", "a,b,time,oneway A,B,0.1,yes B,C,0.2,yes C,D,1,yes D,A,5,no X,Y,1,");
    desk.write("depot", "id A");
    let named = format!("{LINKS} --sites depot.csv --link-columns from=a,to=b");
    desk.optimum(&named, 0.1 + 0.3 + 1.3);
    desk.optimum(&format!("{named} --toward-sites"), 6.2 + 6.0 + 5.0);
    let printed = desk.run(0, &format!("matrix {named} --to m.csv"));
    assert_mentions(&printed.err, &["2 separate pieces"]);
    assert_mentions(&desk.read("m.csv"), &["A,C,0.3\n"]);
}

#[test]
fn links_keep_their_small_costs_and_their_directions() {
    let desk = Desk::with(&[("depot", "id A"), ("towns", "id C")]);
    for (links, right) in [
        ("from,to,km A,B,0.123456 B,C,0.4 A,C,1e30", 0.523456),
        ("from,to,km A,B,1 B,A,1 B,C,2 C,B,2", 3.0),
        ("from,to,km,oneway A,C,9,no C,A,1,no", 1.0),
        ("from,to,km,two_way A,C,9,yes C,A,1,no", 9.0),
        ("from,to,km,direction A,C,9, A,C,1,TF", 9.0),
        ("from,to,km,direction A,B,9,N C,B,1,S", 10.0),
    ] {
        desk.write("links", links);
        desk.optimum("--sites depot.csv --clients towns.csv --links links.csv", right);
    }
}

#[test]
fn bad_links_are_refused_with_their_row() {
    let desk = Desk::with(&[("towns", "id A B")]);
    for (links, words) in [
        ("from,to,cost A,B,-1", ["line 2", "negative"]),
        ("from,to,cost A,B,1 B,,1", ["line 3", "two ids"]),
        ("from,to,cost A,b,1", ["\"B\"", "link it to itself"]),
        ("from,to,cost A,B,1 B,A,9", ["another cost", "oneway"]),
        ("from,to,cost A,x,1 x,A,1 x,B,1", ["\"B\" to \"x\" has no row", "oneway"]),
        ("from,to,cost A,Fork,1 fork,B,1 A,B,9", ["\"Fork\" and \"fork\"", "alike"]),
        ("from,to,cost A,7,1 7.0,B,1 A,B,9", ["\"7\" and \"7.0\"", "alike"]),
        ("source,target,cost,reverse_cost A,B,1,-1", ["way back", "--ignore reverse_cost"]),
        ("from,to,cost,capacity A,B,1,5", ["link's capacity", "--ignore capacity"]),
        ("from,to,cost,closed A,B,1,yes A,B,5,no", ["condition", "--ignore closed"]),
        ("from,to,colour A,B,1", ["\"colour\"", "--link-columns"]),
    ] {
        desk.write("links", links);
        assert_mentions(&desk.run(2, "solve --clients towns.csv --links links.csv").err, &words);
    }
    desk.write("links", "from,to,cost A,A,0 B,B,0");
    desk.optimum("--clients towns.csv --links links.csv --open 2", 0.0);
}
