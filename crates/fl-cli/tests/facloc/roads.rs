//! Distances by road and with a detour, and `facloc matrix`.

use std::fs::{self, File};

use fl_core::Point;
use fl_roads::ExtractWriter;
use serde_json::json;

use crate::desk::{Desk, POINTS, assert_close, assert_mentions};

const ROADS: &str = "--sites sites.csv --clients clients.csv --roads roads.osm.pbf";
const KM_PER_DEGREE: f64 = 111.195_08;

/// A row of a table, for a point so many kilometres east and north on the equator.
fn at(id: &str, east: f64, north: f64) -> String {
    format!("{id},{},{}", north / KM_PER_DEGREE, 10.0 + east / KM_PER_DEGREE)
}

#[test]
fn lanes_and_tiers_go_by_road_too() {
    let desk = block();
    desk.write(
        "sites",
        &format!("id,lat,lon,level {},2 {},1", at("Near", 4.0, 0.0), at("Far", 0.0, 0.0)),
    );
    desk.write("lanes", "from,to Near,Far Far,home");
    // Round three sides of the block, and 3 km on.
    for way in ["--site-columns tier=level", "--lanes lanes.csv"] {
        let answer = desk.json(0, &format!("solve {ROADS} --measure km {way}"));
        assert!((answer["objective"].as_f64().unwrap() - 9.0).abs() < 0.01, "{answer}");
    }
}

/// A one-way street round a block of 4 km by 1 km, anticlockwise, and a street on an island.
/// The home is 1 km before the site Near, and 3 km after the site Far.
fn block() -> Desk {
    let sites = format!("id,lat,lon {} {}", at("Near", 4.0, 0.0), at("Far", 0.0, 0.0));
    let desk = Desk::with(&[("sites", &sites), ("clients", &homes(&[]))]);
    let place = |(east, north): (f64, f64)| {
        Point::from_lat_lon(north / KM_PER_DEGREE, 10.0 + east / KM_PER_DEGREE)
    };
    let bounds = [(-1.0, -1.0), (9.0, 9.0)].map(place);
    let out = File::create(desk.path("roads.osm.pbf")).unwrap();
    let mut file = ExtractWriter::new(out, Some(bounds)).unwrap();
    let nodes = [(0.0, 0.0), (4.0, 0.0), (4.0, 1.0), (0.0, 1.0), (6.0, 8.0), (8.0, 8.0)];
    (1..).zip(nodes).for_each(|(id, node)| file.node(id, place(node), &[]).unwrap());
    file.way(1, &[1, 2, 3, 4, 1], &[("highway", "residential"), ("oneway", "yes")]).unwrap();
    file.way(2, &[5, 6], &[("highway", "residential")]).unwrap();
    file.finish().unwrap();
    desk
}

fn homes(more: &[String]) -> String {
    format!("id,lat,lon {} {}", at("home", 3.0, 0.0), more.join(" ")).trim_end().into()
}

#[test]
fn each_flag_changes_the_trip_as_it_says() {
    let desk = block();
    desk.write("speeds", "highway,kmh residential,60");
    for (flags, site, distance) in [
        ("", "Far", 7.2),
        ("--measure km", "Far", 3.0),
        ("--toward-sites", "Near", 2.4),
        ("--travel truck", "Far", 8.0),
        ("--travel foot", "Near", 12.0),
        ("--speeds speeds.csv", "Far", 3.0),
        ("--max-distance 0.125h", "Far", 7.2),
    ] {
        let answer = desk.json(0, &format!("solve {ROADS} --open 1 {flags}"));
        assert_eq!((&answer["open"], &answer["warnings"]), (&json!([site]), &json!([])), "{flags}");
        assert!((answer["objective"].as_f64().unwrap() - distance).abs() < 1e-3, "{flags}");
    }
    desk.infeasible(&format!("{ROADS} --open 1 --max-distance 7min"), &["home"]);
}

#[test]
fn points_that_reach_no_road_are_named_and_unserved() {
    let desk = block();
    let more = [("shed", 2.0, -0.3), ("hut", 2.0, 4.0), ("abroad", 20.0, 0.0), ("isle", 7.0, 8.0)];
    desk.write("clients", &homes(&more.map(|(id, east, north)| at(id, east, north))));
    let cover = format!("solve {ROADS} --open 1 --objective coverage --max-distance 20min");
    let printed = desk.run(0, &format!("{cover} --out plan"));
    assert_mentions(&printed.err, &["minutes by car", "at most 300 m (the client \"shed\")"]);
    assert!(!printed.err.contains("great-circle"), "{}", printed.err);
    let answer = desk.json(0, &cover);
    assert_close(&answer["objective"], 2.0);
    let expected = [["outside", "abroad"], ["over 1 km", "hut"], ["cut off", "isle"]];
    for (position, words) in expected.iter().enumerate() {
        assert_mentions(answer["warnings"][position].as_str().unwrap(), words);
    }
    assert_mentions(&desk.read("plan/report.html"), &["OpenStreetMap contributors", "no route"]);
    assert_close(&desk.json(0, &format!("{cover} --max-snap 200m"))["objective"], 1.0);
}

#[test]
fn a_matrix_reads_back_to_the_same_answer() {
    let desk = block();
    desk.write("clients", &homes(&[at("=mill", 1.0, 1.0), at("inn", 4.0, 0.5)]));
    for (flags, to) in [("", "m.csv"), ("--measure km", "m.csv"), ("--max-distance 20", "m.xlsx")] {
        let printed = desk.run(0, &format!("matrix {ROADS} {flags} --to {to}"));
        assert!(!printed.err.contains("nothing limits"), "{}", printed.err);
        let direct = desk.json(0, &format!("solve {ROADS} {flags} --open 1"));
        let again = desk.json(0, &format!("solve {POINTS} --costs {to} --open 1"));
        assert_eq!((&direct["objective"], &direct["open"]), (&again["objective"], &again["open"]));
        assert_eq!(again["warnings"], json!([]));
    }
    desk.run(0, &format!("matrix {ROADS} --max-distance 2min --to m.csv"));
    let written = desk.read("m.csv");
    assert!(written.starts_with("site,client,cost,minutes,km\nNear,inn,1.2"), "{written}");
    assert_eq!(written.lines().count(), 2);
    desk.run(2, &format!("matrix {ROADS} --to roads.osm.pbf"));
    desk.run(2, &format!("matrix {ROADS} --to sites.csv"));
}

#[test]
fn bad_road_input_is_refused_with_its_cause() {
    let desk = block();
    let whole = fs::read(desk.path("roads.osm.pbf")).unwrap();
    fs::write(desk.path("cut.osm.pbf"), &whole[..whole.len() - 9]).unwrap();
    desk.write("plane", "x,y 0,0");
    desk.write("swapped", "lat,lon 10.01,0");
    desk.write("class", "highway,kmh primary,50 autobahn,120");
    desk.write("twice", "highway,kmh primary,50 primary,60");
    desk.write("blank", "highway,kmh primary,");
    desk.write("miles", "highway,mph primary,50");
    for (flags, words) in [
        (format!("{POINTS} --roads cut.osm.pbf"), ["cut.osm.pbf", "cut short"]),
        (format!("{POINTS} --roads sites.csv"), ["sites.csv", "not an OpenStreetMap"]),
        ("--clients plane.csv --roads roads.osm.pbf".into(), ["lat and lon", "--client-crs"]),
        ("--clients swapped.csv --roads roads.osm.pbf".into(), ["every point", "swapped"]),
        (format!("{ROADS} --max-distance 5km"), ["5km", "times"]),
        (format!("{ROADS} --max-snap 5min"), ["--max-snap", "no length"]),
        (format!("{ROADS} --anywhere"), ["anywhere", "--roads"]),
        (format!("{ROADS} --detour 1.3"), ["--roads", "--detour"]),
        (format!("{POINTS} --travel bike"), ["required", "--roads"]),
        (format!("{ROADS} --speeds class.csv"), ["line 3", "autobahn"]),
        (format!("{ROADS} --speeds twice.csv"), ["line 3", "twice"]),
        (format!("{ROADS} --speeds blank.csv"), ["line 2", "no speed"]),
        (format!("{ROADS} --speeds miles.csv"), ["miles.csv", "kmh"]),
        ("--clients plane.csv --speed 50".into(), ["--speed", "known unit"]),
    ] {
        assert_mentions(&desk.run(2, &format!("solve {flags}")).err, &words);
    }
}

#[test]
fn a_detour_and_a_speed_scale_straight_lines() {
    let desk = block();
    desk.optimum(&format!("{POINTS} --open 1 --detour 1.3"), 1.3);
    desk.optimum(&format!("{POINTS} --open 1 --speed 30"), 2.0);
    let both = format!("{POINTS} --open 1 --detour 1.3 --speed 30");
    assert_eq!(desk.optimum(&format!("{both} --max-distance 3min"), 2.6)["warnings"], json!([]));
    desk.infeasible(&format!("{both} --max-distance 2min"), &["home"]);
    desk.optimum(&format!("{both} --max-distance 2min --rounding down"), 2.0);
    let plane = Desk::with(&[("sites", "x,y 1,1"), ("clients", "x,y 4,5")]);
    plane.optimum(&format!("{POINTS} --detour 1.5"), 7.5);
    plane.optimum(&format!("{POINTS} --detour 1.5 --rounding up"), 8.0);
}

#[test]
fn a_studys_candidate_is_reached_by_road_in_every_scenario() {
    let desk = block();
    let (lat, lon) = (0.0, 10.0 + 2.0 / KM_PER_DEGREE);
    let study = format!(
        "sites = 'sites.csv'\nclients = 'clients.csv'\nroads = 'roads.osm.pbf'\nmeasure = 'km'\n\
         open = 1\n[scenarios.added]\ncandidate = 'id=Mid,lat={lat},lon={lon}'\n\
         [scenarios.back]\ntoward-sites = true"
    );
    std::fs::write(desk.path("study.toml"), study).unwrap();
    let regret = desk.json(0, "run study.toml")["regret"].take();
    // Mid is 1 km before the home and Near is 1 km after it, on a loop of 10 km.
    for (at, distance) in [1.0, 9.0, 9.0, 1.0].into_iter().enumerate() {
        assert!((regret[at]["objective"].as_f64().unwrap() - distance).abs() < 1e-3, "{regret}");
    }
}
