//! Every coordinate system is converted rightly or refused: see `fixtures/sweep_systems.py`.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use fl_core::{Metric, Point};
use fl_io::{Column, Frame, Options, Tables, read_tables};
use flate2::read::GzDecoder;

const MOST_METRES: f64 = 25.0;

/// How far a place lands from its twin in degrees, if the two are read.
fn metres_off(system: &str, place: &str) -> Option<f64> {
    let figures: Vec<f64> = place.split(' ').map(|figure| figure.parse().unwrap()).collect();
    let layer = |at: &[f64], crs| {
        let points = Column::points([Some(Point::new(at[0], at[1]))]);
        Frame::default().with_column("at", points).with_crs(crs)
    };
    let tables = Tables::default()
        .with_frame("place", layer(&figures[..2], system))
        .with_frame("twin", layer(&figures[2..], "EPSG:4326"))
        .with_clients("place")
        .with_sites("twin");
    let input = read_tables(&tables, &Options::default().with_metric(Metric::GreatCircle)).ok()?;
    Some(1e3 * input.problem().distances().get(0, 0).unwrap())
}

#[test]
fn no_system_is_silently_off() {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sweep.tsv.gz");
    let path = std::env::var_os("FL_SYSTEMS").map_or(sample, PathBuf::from);
    let rows = BufReader::new(GzDecoder::new(std::fs::File::open(path).unwrap())).lines();
    let (mut counts, mut misses) = (BTreeMap::<String, [usize; 2]>::new(), Vec::new());
    for row in rows.map(Result::unwrap) {
        let cells: Vec<&str> = row.split('\t').collect();
        let found = cells[3..].iter().filter_map(|place| metres_off(cells[2], place));
        let worst = found.reduce(f64::max);
        let kind = format!("{} as {}", cells[0].split(':').next().unwrap(), cells[1]);
        counts.entry(kind).or_default()[usize::from(worst.is_none())] += 1;
        if let Some(metres) = worst.filter(|&metres| metres > MOST_METRES) {
            misses.push(format!("{} as {}: {metres:.0} m", cells[0], cells[1]));
        }
    }
    println!("read and refused: {counts:?}");
    assert!(misses.is_empty(), "{} are off:\n{}", misses.len(), misses.join("\n"));
    for kind in ["EPSG as code", "EPSG as prj", "EPSG as WKT2"] {
        let [read, refused] = counts[kind];
        assert!(read > 3 * refused, "{kind}: only {read} are read, and {refused} refused");
    }
}
