//! Planners' files of the kinds that are easily misread, each with its right answer. The answers
//! are from enumeration or HiGHS.

use std::fs;
use std::path::Path;

use crate::desk::{Desk, assert_mentions};

/// A desk with the files of one folder in `tests/files`.
pub(crate) fn case(name: &str) -> Desk {
    let desk = Desk::with(&[]);
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files").join(name);
    for file in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), desk.path(file.file_name().to_str().unwrap())).unwrap();
    }
    desk
}

/// Each folder, then lines of an optimum and the arguments that reach it.
const OPTIMA: &str = "
keep-open
    266.038933 --sites yes.csv --clients clients.csv --open 2
    266.038933 --sites mask.csv --clients clients.csv --open 2
    266.038933 --sites words.csv --clients clients.csv --open 2
    266.038933 --sites open.csv --clients clients.csv --open 2 --site-columns status=open
    70.139 --sites yes.csv --clients clients.csv --open 2 --site-columns required=
unit-cost
    133 --sites s.csv --clients c.csv
    102 --sites s.csv --clients c.csv --site-columns unit_cost=
names-on-top
    52 --costs m.csv --open 1 --costs-by-position
matrix-alone
    2000 --costs od.csv --open 1 --cost-columns site=destination,client=origin,demand=demand
    2000 --costs od.csv --open 1 --cost-columns demand=demand
comments
    1.414214 --clients row.csv --open 1
    1.414214 --clients note.csv --open 1
cell-formats
    90 --costs durations.xlsx --open 1
units
    3 --clients c.csv --objective coverage --open 1 --max-distance 6000m
shapefile
    54.773754 --clients towns.shp --open 2
    54.773754 --clients towns.zip --open 2
wkt
    21.945733 --clients pts.csv --open 2
    21.945733 --clients only.csv --open 2
repeated-names
    21.945733 --clients c.csv --open 2
two-site-files
    266.038933 --existing existing.csv --sites candidates.csv --clients clients.csv --open 2
    266.038933 --existing existing.csv --sites candidates.csv --clients clients.csv --add 1
unplaced
    21.945733 --sites s.csv --clients c.csv --open 2 --skip-unplaced
two-systems
    21.945733 --sites s.geojson --clients c.geojson --open 2
    21.945733 --clients c.geojson --open 2 --metric great-circle
geographic-crs
    1067.08 --clients c.geojson --open 1
cp949
    21.945733 --clients c.csv --open 2 --encoding cp949
no-labels
    52 --costs m.csv --open 1 --costs-by-position
    52 --costs osrm.json --open 1
unreachable
    2000 --clients zones.csv --costs r.csv --open 1
    2480 --clients zones.csv --costs q.csv --open 1
margins
    965 --costs t.csv
order-lines
    70 --clients book.xlsx#Orders --costs book.xlsx#Lanes --open 2 --sum-repeated
pair-headings
    30 --sites s.csv --clients c.csv --costs j.csv --open 1
corner-title
    110 --sites s.csv --clients c.csv --costs k.csv
empty-geometry
    7 --clients c.geojson --costs k.csv --open 1
";

#[test]
fn each_case_has_its_optimum() {
    let (mut desk, mut count) = (Desk::with(&[]), 0);
    for line in OPTIMA.trim().lines() {
        let Some((optimum, arguments)) = line.trim().split_once(' ') else {
            desk = case(line);
            continue;
        };
        let answer = desk.json(0, &format!("solve {arguments}"));
        let (found, optimum) =
            (answer["objective"].as_f64().unwrap(), optimum.parse::<f64>().unwrap());
        assert!((found - optimum).abs() < 1e-5 * optimum, "{found} for {line}");
        assert_eq!(answer["status"], "optimal", "{line}");
        count += 1;
    }
    assert!(count > 30);
}

#[test]
fn each_doubt_is_spoken() {
    let cases: [(_, _, _, &[&str]); 13] = [
        (
            "keep-open",
            2,
            "--sites open.csv --clients clients.csv",
            &["--ignore open", "status=\"open\""],
        ),
        ("names-on-top", 2, "--costs m.csv", &["--costs-by-position"]),
        ("matrix-alone", 0, "--costs od.csv", &["read the clients' demand"]),
        ("uncalculated", 2, "--clients clients.xlsx", &["never calculated"]),
        ("comments", 0, "--clients row.csv", &["line 3: ignored a comment"]),
        ("cut-off", 2, "--clients clients.csv", &["line 3: a quote opens"]),
        ("cell-formats", 0, "--costs durations.xlsx", &["durations are read in minutes"]),
        ("units", 0, "--clients c.csv --max-distance 6000", &["exceeds every distance"]),
        ("repeated-names", 0, "--clients c.csv", &["the rows are numbered"]),
        ("unplaced", 2, "--sites s.csv --clients c.csv", &["(2 in all)", "--skip-unplaced"]),
        ("two-systems", 0, "--clients c.geojson", &["measured on the globe"]),
        ("unreachable", 0, "--clients zones.csv --costs r.csv", &["\"NA\"", "not allowed"]),
        ("empty-geometry", 0, "--clients c.geojson --costs k.csv", &["no map"]),
    ];
    for (name, status, arguments, words) in cases {
        assert_mentions(&case(name).run(status, &format!("solve {arguments} --open 1")).err, words);
    }
}

#[test]
fn ids_and_names_survive() {
    let zips = case("cell-formats").json(0, "solve --clients zips.xlsx --open 1");
    assert_eq!(zips["open"][0], "08302");
    let (desk, line) = (case("feature-id"), "solve --clients c.geojson --open 1");
    assert_eq!(desk.json(0, line)["open"][0], "0");
    assert_mentions(&desk.run(0, line).out, &["Beijing"]);
    for file in ["semicolons.csv", "commas.csv"] {
        let answer = case("multi-line").json(0, &format!("solve --clients {file} --open 1"));
        assert_eq!(answer["assignments"].as_array().unwrap().len(), 3);
    }
}

#[test]
fn a_polygon_stands_on_its_own_side_of_the_antimeridian() {
    for (file, longitude) in [("wide", 0.0), ("cut", 178.786)] {
        let desk = case("antimeridian");
        desk.run(0, &format!("solve --clients {file}.geojson --open 1 --out plan"));
        let layer: serde_json::Value =
            serde_json::from_str(&desk.read("plan/plan.geojson")).unwrap();
        let site = layer["features"].as_array().unwrap().last().unwrap();
        assert!(
            (site["geometry"]["coordinates"][0].as_f64().unwrap() - longitude).abs() < 1e-3,
            "{site}"
        );
    }
}

#[test]
fn projected_sites_come_back_in_their_own_coordinates_and_in_degrees() {
    let desk = Desk::with(&[("c", "id,x,y a,500000,0")]);
    desk.run(0, "solve --clients c.csv --client-crs EPSG:32631 --open 1 --out plan");
    let sites = desk.read("plan/sites.csv");
    let (header, row) = sites.trim().split_once('\n').unwrap();
    let figures: Vec<f64> = row.split(',').skip(5).map(|cell| cell.parse().unwrap()).collect();
    assert_mentions(header, &["fixed_cost,x,y,lon,lat"]);
    assert!(
        figures
            .iter()
            .zip([500_000.0, 0.0, 3.0, 0.0])
            .all(|(found, right)| (found - right).abs() < 1e-9)
    );
}
