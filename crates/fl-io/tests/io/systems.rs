//! Coordinate systems.

use fl_core::{DistanceUnit, Metric, Point};
use fl_io::{Column, Frame, Options, Tables, read_tables};

use crate::formats::bytes;
use crate::support::{Files, assert_refused, clients, warnings};

fn layer(code: u32, points: &[(f64, f64)]) -> String {
    let feature = |(x, y): &(f64, f64)| {
        format!(r#"{{"geometry": {{"type": "Point", "coordinates": [{x}, {y}]}}}}"#)
    };
    let features = Vec::from_iter(points.iter().map(feature)).join(",");
    format!(r#"{{"crs": {{"properties": {{"name": "EPSG:{code}"}}}}, "features": [{features}]}}"#)
}

/// The fixture is pyproj's: a place in each system, and that system in four spellings.
#[test]
fn places_land_where_pyproj_puts_them() {
    let (table, mut misses) = (String::from_utf8(bytes("systems.tsv")).unwrap(), Vec::new());
    for line in table.lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        let [x, y, lon, lat] = [1, 2, 3, 4].map(|at| cells[at].parse::<f64>().unwrap());
        for (spelling, crs) in
            [("code", cells[0]), ("prj", cells[5]), ("WKT", cells[6]), ("PROJJSON", cells[7])]
        {
            let frame = Frame::default()
                .with_column("at", Column::points([Some(Point::new(x, y))]))
                .with_crs(crs);
            let tables = Tables::default().with_frame("place", frame).with_clients("place");
            let metres = read_tables(&tables, &Options::default()).ok().and_then(|input| {
                let locations = input.problem().locations().filter(|all| all.is_geographic)?;
                Some(
                    1000.0
                        * Metric::GreatCircle
                            .distance(locations.clients[0], Point::from_lat_lon(lat, lon)),
                )
            });
            // The published shifts of one old datum differ among themselves by a few metres.
            if !metres.is_some_and(|metres| metres < 5.0) {
                misses.push(format!("{} as {spelling}: {metres:?}", cells[0]));
            }
        }
    }
    assert!(table.lines().count() > 50 && misses.is_empty(), "{misses:#?}");
}

#[test]
fn a_projected_system_keeps_its_unit_and_is_drawn_in_degrees() {
    let input =
        clients(layer(2263, &[(987_000.0, 205_000.0), (987_300.0, 205_400.0)])).read().unwrap();
    let problem = input.problem();
    assert_eq!((problem.distances().get(0, 1), warnings(&input)), (Some(500.0), String::new()));
    assert!(
        matches!(problem.distance_unit(), Some(DistanceUnit::Metres(foot)) if (foot - 0.3048).abs() < 1e-5)
    );
    let drawn = problem.locations().unwrap().clients[0];
    assert!((drawn.x + 73.99).abs() < 0.01 && (drawn.y - 40.73).abs() < 0.01, "{drawn:?}");
    assert_eq!(input.to_degrees(&[Point::new(987_000.0, 205_000.0)]), Some(vec![drawn]));
}

#[test]
fn a_stretched_unit_is_no_length() {
    let files = clients(layer(3857, &[(0.0, 8.4e6), (1000.0, 8.4e6)]));
    files.warns(&["not a metre but 0.50 m", "--metric great-circle"]);
    assert_eq!(files.problem().distance_unit(), None);
}

#[test]
fn tables_in_different_systems_meet_on_the_globe() {
    // Both are 3° east on the equator, which is the middle of UTM zone 31.
    let files = clients(layer(32631, &[(500_000.0, 0.0)]));
    let apart = |files: Files| files.problem().distances().get(0, 0).unwrap();
    let near = || clients("lat,lon\n1,3");
    assert!((apart(files.sites("lat,lon\n1,3")) - 111.195).abs() < 1e-3);
    near().sites("x,y\n500000,0").refuses(&["sites has x and y", "--site-crs EPSG:CODE"]);
    let named = |crs| near().sites("x,y\n500000,0").with(|tables| tables.with_site_crs(crs));
    for crs in ["EPSG:32631", "epsg:32631", "32631", "+proj=utm +zone=31 +datum=WGS84"] {
        assert!((apart(named(crs)) - 111.195).abs() < 1e-3, "{crs}");
    }
    named("Mars").refuses(&["--site-crs", "\"Mars\" is not known"]);
}

#[test]
fn a_table_that_names_no_system_shares_the_other_aloud() {
    let files = clients(layer(32631, &[(500_000.0, 0.0)])).sites("x,y\n500003,4");
    files.warns(&["sites: no coordinate system is named", "EPSG:32631"]);
    assert_eq!(files.problem().distances().get(0, 0), Some(5.0));
    let overruled = files.with(|tables| tables.with_site_crs("32631").with_client_crs("27700"));
    overruled.warns(&["--client-crs does not apply"]);
    assert_eq!(overruled.problem().distances().get(0, 0), Some(5.0));
}

#[test]
fn an_unknown_system_is_a_plane_until_it_has_to_be_converted() {
    let files = clients(layer(999_999, &[(0.0, 0.0), (3.0, 4.0)]));
    files.warns(&["is not known"]);
    assert_eq!(files.problem().distances().get(0, 1), Some(5.0));
    let options = Options::default().with_metric(Metric::GreatCircle);
    assert_refused(read_tables(&files.tables, &options), &["--client-crs"]);
    let files = files.sites("id,lat,lon\nA,1,1");
    files.refuses(&["is not known"]);
    files.costs("site,1,2\nA,1,1").warns(&["no map"]);
}
