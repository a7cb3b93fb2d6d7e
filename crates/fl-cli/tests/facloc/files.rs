//! Planners' files of the kinds that are easily misread, each with its right answer. The answers
//! are from enumeration or HiGHS.

use std::fs;
use std::path::Path;

use crate::desk::{Desk, assert_close, assert_mentions};

/// A desk with the files of one folder in `tests/files`.
fn case(name: &str) -> Desk {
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
            0,
            "--sites open.csv --clients clients.csv",
            &["\"open\" is ignored", "status=\"open\""],
        ),
        ("names-on-top", 2, "--costs m.csv", &["--costs-by-position"]),
        (
            "matrix-alone",
            0,
            "--costs od.csv",
            &["no ids settle the direction", "\"demand\" is ignored"],
        ),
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

/// The flags in the first line of `message` that has `cue`, from the last "give" or "as in" on.
fn suggestion(message: &str, cue: &str) -> String {
    let line = message
        .lines()
        .find(|line| line.contains(cue))
        .unwrap_or_else(|| panic!("no {cue:?} in {message}"));
    let flags = line[line.find(cue).unwrap()..].split_once(" --").unwrap().1;
    format!("--{}", flags.split(';').next().unwrap().replace('"', ""))
}

#[test]
fn what_a_message_suggests_reads_the_file_as_it_was_meant() {
    const CLIENTS: (&str, &str) = ("c", "id,x,y a,0,0 b,1,0");
    const BOTH: &str = "--sites s.csv --clients c.csv";
    let sites = |heading: &str, near: &str, far: &str| {
        format!("id,x,y,{heading} near,0,0,{near} far,5,0,{far}")
    };
    // The nearer site costs 1, and the farther 9.
    let of_sites = [
        (sites("open", "", "yes"), "is ignored", 9.0),
        (sites("keep", "no", "yes"), "is ignored", 9.0),
        (sites("built_already", "0", "1"), "is ignored", 9.0),
        (sites("ours", "N", "Y"), "is ignored", 9.0),
        (sites("available", "no", "yes"), "is ignored", 9.0),
        (sites("closed", "TRUE", "FALSE"), "is ignored", 9.0),
        (sites("type", "candidate", "existing"), "is ignored", 9.0),
        (sites("rent", "20", "1"), "is ignored", 10.0),
        (sites("cost_per_pallet", "20", "1"), "is ignored", 11.0),
        (sites("beds", "1", "2"), "is ignored", 9.0),
        (sites("Miete", "20", "1"), "no column is read", 10.0),
    ];
    let mut trials: Vec<_> = of_sites
        .iter()
        .map(|(rows, cue, optimum)| (vec![("s", &**rows), CLIENTS], BOTH, *cue, *optimum))
        .collect();
    let lone = |rows, cue, optimum| (vec![("c", rows)], "--clients c.csv", cue, optimum);
    let costs = |rows, cue, optimum| (vec![("k", rows)], "--costs k.csv", cue, optimum);
    trials.extend([
        lone("id,x,y,tonnage a,0,0,7 b,2,0,3", "no column is read", 6.0),
        lone("id,x,y,demand,priority a,0,0,1,7 b,2,0,1,3", "is ignored", 6.0),
        lone("id,x,y,demand,existing a,0,0,7, b,2,0,3,yes", "counts only for sites", 14.0),
        lone("id,x,y a,0,0 b,2,0 a,0,0 b,2,0 b,2,0", "is repeated", 4.0),
        lone("id,x,y a,0,0 b,2,0 c,,", "has no coordinates", 2.0),
        lone("id,x,y a,10.25,50.25 b,10.25,51.25", "for degrees", 111.19508),
        lone("id,lat,lon a,100,50 b,100,51", "out of range", 111.19508),
        lone("id,wkt a,POINT(0.25\t1) b,POINT(3.25\t5)", "for a plane", 5.0),
        costs(",p,q A,1,9 B,2,9", "no ids settle", 3.0),
        costs("from,to,km A,p,1 A,q,9 B,p,2 B,q,9", "no ids settle", 3.0),
        costs("site,client,cost,demand A,p,1,4 A,q,2,5", "is ignored", 14.0),
        costs("site,client,cost,km A,p,1,4 A,q,2,5", "is ignored", 9.0),
        costs("A,B,C 0,4,9 4,0,6 9,6,0", "seems to hold distances", 10.0),
        costs("A,0,4,9 B,4,0,6 C,9,6,0", "seems to hold distances", 10.0),
    ]);
    for (tables, arguments, cue, optimum) in trials {
        let (desk, line) = (Desk::with(&tables), format!("solve {arguments} --open 1"));
        let message = String::from_utf8(desk.command(&line).output().unwrap().stderr).unwrap();
        let line = format!("{line} {}", suggestion(&message, cue));
        assert_close(&desk.json(0, &line)["objective"], optimum);
    }
}
