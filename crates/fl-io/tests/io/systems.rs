//! Coordinate systems.

use fl_core::{DistanceUnit, Metric, Point};
use fl_io::{Column, Frame, Input, Options, Tables, read_tables};

use crate::formats::bytes;
use crate::support::{Files, clients, warnings};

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

fn on_plane(files: &Files) -> Input {
    let options = Options::default().with_max_open(9).with_metric(Metric::Euclidean);
    read_tables(&files.tables, &options).unwrap()
}

fn apart(input: &Input) -> f64 {
    input.problem().distances().get(0, 1).unwrap()
}

#[test]
fn a_stretched_projection_is_measured_on_the_globe_in_its_own_unit() {
    // One degree along the parallel of 60°, which Web Mercator doubles.
    let (east, north) = (111_319.491, 8_399_737.89);
    let files = clients(layer(3857, &[(0.0, north), (east, north)]));
    let input = files.read().unwrap();
    assert!((apart(&input) - 55_597.0).abs() < 1.0, "{}", apart(&input));
    assert_eq!(input.problem().distance_unit(), Some(DistanceUnit::Metres(1.0)));
    assert_eq!(warnings(&input), "");
    let back = input.to_projected(input.problem().locations().unwrap().clients).unwrap()[1];
    assert!((back.x - east).hypot(back.y - north) < 1e-3, "{back:?}");

    let flat = on_plane(&files);
    assert_eq!((apart(&flat), flat.problem().distance_unit()), (east, None));
    assert!(
        warnings(&flat).contains("stretches lengths here by up to 99.8%"),
        "{}",
        warnings(&flat)
    );
}

#[test]
fn stretch_is_found_at_any_point_and_in_any_direction() {
    let metric = |code, points: &[_]| {
        clients(layer(code, points)).problem().distances().geometry().unwrap().metric()
    };
    let metres = Metric::GreatCircleIn { metres: 1.0 };
    // The northernmost and southernmost are on the zone's meridian, and the third is 900 km off it.
    let zone = [(500_000.0, 0.0), (500_000.0, 900_000.0), (1_400_000.0, 400_000.0)];
    assert_eq!((metric(32631, &zone[..2]), metric(32631, &zone)), (Metric::Euclidean, metres));
    // An equal-area map keeps the lengths along its axes at a place that lies diagonally.
    assert_eq!(metric(3035, &[(4_321_000.0, 3_210_000.0)]), Metric::Euclidean);
    assert_eq!(metric(3035, &[(5_621_000.0, 4_510_000.0)]), metres);
    let feet = metric(2263, &[(987_000.0, 205_000.0), (987_000.0, 4_000_000.0)]);
    assert!(matches!(feet, Metric::GreatCircleIn { metres } if (metres - 0.3048).abs() < 1e-5));
}

#[test]
fn x_and_y_that_could_be_degrees_are_refused_until_a_flag_settles_it() {
    for table in [
        "X,Y\n3.379,6.524\n8.517,12.002\n7.013,4.815\n13.151,11.846",
        "x,y\n-122.4,37.8\n-121.9,37.3",
        "x,y\n-74.01,40.71\n139.69,35.69\n18.42,-33.92",
    ] {
        let files = clients(table).sites(table);
        files.refuses(&["--client-crs EPSG:4326", "--metric euclidean"]);
        assert_eq!(on_plane(&files).problem().distance_unit(), None);
        let named = files.with(|tables| tables.with_client_crs("EPSG:4326")).read().unwrap();
        assert_eq!(named.problem().distance_unit(), Some(DistanceUnit::KILOMETRE));
        assert_eq!(warnings(&named), "");
    }
    for plane in [
        "x,y\n1.25,80.5\n70.75,3.5",
        "x,y\n-0.5,0.25\n0.75,-0.5",
        "x,y\n60,70\n65,80\n61.5,70",
        "x,y\n500.25,70\n510.25,80",
    ] {
        assert_eq!(warnings(&clients(plane).read().unwrap()), "", "{plane}");
    }
    let degrees = || clients("id,x,y\na,60.5,70.5\nb,61.5,71.5");
    assert!(degrees().sites("x,y\n200,70").read().is_ok(), "one table is out of range");
    assert!(degrees().costs("site,a,b\nA,1,2").read().is_ok(), "nothing is measured");
}

#[test]
fn shapes_that_name_no_system_are_degrees_unless_they_could_be_drawn() {
    let shapes = |one, other| clients(format!("wkt\nPOINT ({one})\nPOINT ({other})"));
    let towns = shapes("10.25 60.25", "10.25 61.25").read().unwrap();
    assert!((apart(&towns) - 111.195).abs() < 1e-3);
    let drawn = shapes("0.05 0.05", "0.35 0.45");
    drawn.refuses(&["--client-crs EPSG:4326", "--metric euclidean"]);
    assert!((apart(&on_plane(&drawn)) - 0.5).abs() < 1e-9);
    assert_eq!(apart(&shapes("10 10", "13 14").read().unwrap()), 5.0);
}

#[test]
fn degrees_under_a_projected_name_are_refused() {
    let files = clients(layer(3857, &[(10.25, 60.25), (10.25, 61.25)]));
    files.refuses(&["look like degrees", "--client-crs EPSG:4326", "--metric euclidean"]);
    assert_eq!(apart(&on_plane(&files)), 1.0);
    let named = files.with(|tables| tables.with_client_crs("EPSG:4326"));
    assert!((apart(&named.read().unwrap()) - 111.195).abs() < 1e-3);
}

#[test]
fn a_swapped_table_is_refused_and_each_remedy_works() {
    let files = || clients("lat,lon\n40,-3\n41,-4").sites("lat,lon\n-3,40");
    let swap = "lat=lon,lon=lat";
    files().refuses(&[r#"--site-columns lat="lon",lon="lat""#, "--client-crs EPSG:4326"]);
    let first = |files: Files| files.problem().distances().get(0, 0).unwrap();
    assert_eq!(first(files().with(|tables| tables.with_site_columns(swap))), 0.0);
    assert_eq!(first(files().with(|tables| tables.with_client_columns(swap))), 0.0);
    assert!(first(files().with(|tables| tables.with_client_crs("EPSG:4326"))) > 6000.0);
}

#[test]
fn an_address_that_was_not_found_is_no_place() {
    let files = || clients("lat,lon\n40.4,-3.7\n0,0\n41.4,2.2");
    files().refuses(&["line 3", "at sea", "--skip-unplaced", "--client-crs EPSG:4326"]);
    assert_eq!(files().with(|tables| tables.with_skip_unplaced(true)).problem().client_count(), 2);
    assert_eq!(files().with(|tables| tables.with_client_crs("4326")).problem().client_count(), 3);
    clients("lat,lon\n0,0\n0,10.5").warns(&["at sea"]);
}

#[test]
fn a_datum_with_no_known_shift_meets_no_other() {
    // Beijing 1954 has no published shift for this part of China.
    let files = clients(layer(21420, &[(20_450_000.0, 3_000_000.0), (20_450_003.0, 3_000_004.0)]));
    let input = files.read().unwrap();
    assert_eq!(apart(&input), 5.0);
    assert!(input.doubt_of_place().is_some() && warnings(&input).contains("the map may be"));
    files.sites("lat,lon\n27,116").refuses(&["no shift", "one system"]);
}

#[test]
fn a_shift_that_a_definition_gives_is_used() {
    // At latitude 0 and longitude 0, the second figure is metres east.
    let system = "+proj=longlat +ellps=intl +towgs84=0,200,0";
    let files =
        clients("x,y\n0,0").sites("lat,lon\n0,0.01").with(|all| all.with_client_crs(system));
    let km = files.problem().distances().get(0, 0).unwrap();
    assert!((km - 0.912).abs() < 1e-3, "{km}");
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
fn a_table_that_lies_elsewhere_does_not_share_it() {
    let beside = |sites| clients(layer(32631, &[(500_000.0, 5_700_000.0)])).sites(sites);
    beside("x,y\n530000,180000").refuses(&["--site-crs EPSG:CODE"]);
    beside("x,y\n3.25,51.45").refuses(&["--site-crs EPSG:4326"]);
}

#[test]
fn an_unknown_system_is_refused_unless_its_plane_is_asked_for() {
    let files = clients(layer(999_999, &[(0.0, 0.0), (3.0, 4.0)]));
    files.refuses(&["is not known", "--client-crs EPSG:CODE", "--metric euclidean"]);
    assert_eq!(apart(&on_plane(&files)), 5.0);
    let files = files.with(|tables| tables.with_client_crs("EPSG:27700"));
    assert_eq!(apart(&files.read().unwrap()), 5.0);
    let files = clients(layer(999_999, &[(0.0, 0.0), (3.0, 4.0)])).sites("id,lat,lon\nA,1,1");
    files.refuses(&["is not known"]);
    files.costs("site,1,2\nA,1,1").warns(&["no map"]);
}

#[test]
fn a_local_grid_is_a_plane() {
    let points = Column::points([(0.0, 0.0), (3.0, 4.0)].map(|(x, y)| Some(Point::new(x, y))));
    let frame =
        Frame::default().with_column("at", points).with_crs(r#"LOCAL_CS["Mine",UNIT["m",1]]"#);
    let tables = Tables::default().with_frame("place", frame).with_clients("place");
    assert_eq!(apart(&read_tables(&tables, &Options::default()).unwrap()), 5.0);
}
