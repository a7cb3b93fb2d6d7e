//! The zone that each client lies in.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use fl_core::Problem;
use fl_io::{Span, Watcher};
use geo::{Contains, CoordsIter, LineString, Polygon};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::rasters;
use crate::support::{Files, clients};

fn zoned(files: Files, zones: &str) -> Files {
    let path = files.put("zones", zones);
    files.with(|tables| tables.with_zones(path, ""))
}

fn people_by_zone(problem: &Problem) -> BTreeMap<String, f64> {
    let column = problem.client_column("zone").unwrap();
    let people = |clients: Vec<usize>| clients.iter().map(|&at| problem.demand(at)).sum();
    column.values().map(String::from).zip(column.members().into_iter().map(people)).collect()
}

#[test]
fn stars_with_holes_hold_what_geo_says_they_do() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut star = |x: f64, radii: std::ops::Range<f64>| {
        let corner = |step| {
            let (angle, radius) = (f64::from(step) * 0.2, random.random_range(radii.clone()));
            (x + radius * angle.cos(), 500.0 + radius * angle.sin())
        };
        LineString::from_iter((0..31).map(corner))
    };
    let stars =
        [300.0, 500.0, 700.0].map(|x| Polygon::new(star(x, 40.0..99.0), vec![star(x, 5.0..30.0)]));
    let ring = |ring: &LineString| {
        Vec::from_iter(ring.coords_iter().map(|at| format!("{} {}", at.x, at.y))).join(",")
    };
    let rows = stars.iter().enumerate().map(|(at, star)| {
        format!("\n{at},\"POLYGON(({}),({}))\"", ring(star.exterior()), ring(&star.interiors()[0]))
    });
    let points =
        (0..3000).map(|_| (random.random_range(200.0..800.0), random.random_range(400.0..600.0)));
    let points: Vec<(f64, f64)> = points.collect();
    let table: String = points.iter().map(|(x, y)| format!("\n{x},{y}")).collect();
    let zones = format!("zone,wkt{}", String::from_iter(rows));
    let problem = zoned(clients(format!("x,y{table}")), &zones).problem();
    for (client, &point) in points.iter().enumerate() {
        let star = stars.iter().position(|star| star.contains(&geo::Point::from(point)));
        let expected = star.map(|at| at.to_string()).unwrap_or_default();
        assert_eq!(problem.client_columns()[0].value(client), expected);
    }
}

/// A slanting border through the grid, in degrees, while the grid is in UTM.
const HALVES: &str = "name,wkt\n\
    West,\"POLYGON((32.9 -18.1,33.005 -18.1,33.035 -18,32.9 -18,32.9 -18.1))\"\n\
    East,\"POLYGON((33.005 -18.1,33.1 -18.1,33.1 -18,33.035 -18,33.005 -18.1))\"";

#[test]
fn a_square_of_a_grid_never_takes_people_from_another_zone() {
    let grid =
        |name| zoned(Files::new().with(|tables| tables.with_clients(rasters::path(name))), HALVES);
    let cells = grid("lzw").problem();
    let mut expected = BTreeMap::new();
    for (client, at) in cells.locations().unwrap().clients.iter().enumerate() {
        let zone = if at.x < 33.005 + 0.3 * (at.y + 18.1) { "West" } else { "East" };
        *expected.entry(zone.to_owned()).or_default() += cells.demand(client);
    }
    assert_eq!((expected.len(), people_by_zone(&cells)), (2, expected.clone()));
    let by_flag = grid("unnamed").with(|tables| tables.with_client_crs("EPSG:32736"));
    for files in [grid("lzw"), grid("deflate"), by_flag] {
        let squares = files.with(|tables| tables.with_cell_size(Span::Metres(1000.0))).problem();
        assert!((13..=18).contains(&squares.client_count()));
        assert_eq!(people_by_zone(&squares), expected);
    }
}

#[test]
fn the_reading_of_a_grid_is_told_tile_by_tile() {
    let told = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&told);
    let watcher = Watcher(Arc::new(move |done, all| heard.lock().unwrap().push((done, all))));
    Files::new()
        .with(|it| it.with_clients(rasters::path("deflate")).with_watcher(watcher))
        .problem();
    told.lock().unwrap().sort();
    assert_eq!(*told.lock().unwrap(), [1, 2, 3, 4, 5, 6].map(|done| (done, 6)));
}

#[test]
fn the_names_are_those_that_tell_the_zones_apart() {
    let names = |headings: &str, rows: [&str; 3]| {
        let row = |(at, cells)| {
            let (west, east) = (1000 * at, 1000 * at + 1000);
            format!("\n{cells},\"POLYGON(({west} 0,{east} 0,{east} 9,{west} 9,{west} 0))\"")
        };
        let zones =
            format!("{headings},wkt{}", String::from_iter(rows.iter().enumerate().map(row)));
        let problem = zoned(clients("x,y\n500,1\n1500,1\n2500,1"), &zones).problem();
        Vec::from_iter(problem.client_columns()[0].values()).join(" ")
    };
    assert_eq!(
        names("GID_2,NAME_1,NAME_2", ["M.1,North,Ash", "M.2,North,Elm", "M.3,South,Oak"]),
        "Ash Elm Oak"
    );
    assert_eq!(names("fid,district", ["1,Isles", "2,Isles", "3,Main"]), "Isles Main");
    assert_eq!(
        names("fid,area,country,code", ["1,1.5,Mali,701", "2,2.5,Mali,702", "3,3.5,Mali,703"]),
        "701 702 703"
    );
    assert_eq!(names("province,NAME_2", ["North,Ash", "North,", "South,Oak"]), "Ash line 3 Oak");
    assert_eq!(names("name,zone", ["Ash,1", "Elm,1", "Oak,2"]), "1 2");
}
