//! From a road file to a written matrix: beside OSRM on a real extract, and on an invented country.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fl_core::Point;
use fl_roads::{Monitor, Network, Profile, Travel};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use wait4::Wait4;

use super::Bench;
use super::peers::{PeerRun, osrm_driver};
use super::sheet::{Sheet, least, rounded};
use crate::invented::country;
use crate::table::row;
use crate::workspace;

/// The [rank](fl_roads::Road::rank) of the roads that people live on.
const STREETS: u8 = 4;

pub(super) fn against_osrm(bench: &mut Bench) -> Result<()> {
    let columns = ["Extract", "facloc s", "OSRM CH s", "OSRM MLD s", "Times sooner"];
    let mut sheet = Sheet::new("roads", columns);
    for extract in ["andorra", "heidelberg", "porto"] {
        if !bench.selects(extract) {
            continue;
        }
        let roads = std::path::absolute(bench.data()?.join(format!("roads/{extract}.osm.pbf")))?;
        let (points, folder) = (street_points(&roads, 2100)?, tempfile::tempdir()?);
        write_tables(folder.path(), &points[..100], &points[100..])?;
        let runs = [(); 3].map(|()| matrix(bench, folder.path(), &roads, &[]));
        let mut ours: Vec<f64> =
            runs.into_iter().map(|run| Ok(run?.seconds)).collect::<Result<_>>()?;
        ours.sort_by(f64::total_cmp);
        let mut theirs = Vec::new();
        for algorithm in ["CH", "MLD"] {
            let mut driver = osrm_driver(bench.args)?;
            driver.arg(&roads).arg(algorithm);
            driver.args(["sites.csv", "clients.csv"].map(|table| folder.path().join(table)));
            theirs.push(PeerRun::of(&mut driver)?.seconds);
        }
        let [ours, ch, mld, ratio] =
            [ours[1], theirs[0], theirs[1], least(&theirs) / ours[1]].map(rounded);
        sheet.push(bench, row![extract, ours, ch, mld, ratio])?;
    }
    sheet.print();
    Ok(())
}

pub(super) fn at_scale(bench: &mut Bench) -> Result<()> {
    if !bench.selects("country") {
        return Ok(());
    }
    let mut sheet = Sheet::new("roads-scale", ["Network", "Junctions", "Pairs", "Seconds", "GB"]);
    let folder = tempfile::tempdir()?;
    let roads = folder.path().join("country.osm.pbf");
    country::write(&roads)?;
    write_tables(folder.path(), &country::points(1000, 1), &country::points(100_000, 2))?;
    let run = matrix(bench, folder.path(), &roads, &["--max-distance", "30min"])?;
    let pairs = csv::Reader::from_path(folder.path().join("pairs.csv"))?.byte_records().count();
    let [seconds, gigabytes] = [run.seconds, run.peak_bytes as f64 / 1e9].map(rounded);
    sheet
        .push(bench, row!["country (generated)", country::JUNCTIONS, pairs, seconds, gigabytes])?;
    sheet.print();
    Ok(())
}

fn street_points(roads: &Path, count: usize) -> Result<Vec<Point>> {
    let network = Network::read(roads, &Profile::new(Travel::Car), &Monitor::default())?;
    let streets = network.roads(STREETS, Point::new(-180.0, -90.0), Point::new(180.0, 90.0));
    let mut points: Vec<Point> = streets.flat_map(|street| street.line).collect();
    ensure!(points.len() >= count, "{} has too few streets", roads.display());
    points.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    points.truncate(count);
    Ok(points)
}

fn write_tables(folder: &Path, sites: &[Point], clients: &[Point]) -> Result<()> {
    for (name, points) in [("sites.csv", sites), ("clients.csv", clients)] {
        let mut text = String::from("lat,lon\n");
        points.iter().try_for_each(|point| writeln!(text, "{:.7},{:.7}", point.y, point.x))?;
        std::fs::write(folder.join(name), text)?;
    }
    Ok(())
}

struct Run {
    seconds: f64,
    peak_bytes: u64,
}

/// Times the whole process, which writes `pairs.csv` beside the tables.
fn matrix(bench: &Bench, folder: &Path, roads: &Path, flags: &[&str]) -> Result<Run> {
    let facloc = bench.args.facloc.clone().map_or_else(workspace::build_facloc, Ok)?;
    let mut command = Command::new(std::path::absolute(facloc)?);
    command.args("matrix --sites sites.csv --clients clients.csv --to pairs.csv".split(' '));
    let log = folder.join("log");
    command.arg("--roads").arg(roads).args(flags).current_dir(folder);
    command.stderr(std::fs::File::create(&log)?);
    let started = Instant::now();
    let usage = command.spawn().with_context(|| format!("cannot start {command:?}"))?.wait4()?;
    let seconds = started.elapsed().as_secs_f64();
    ensure!(usage.status.success(), "{}", std::fs::read_to_string(log)?);
    Ok(Run { seconds, peak_bytes: usage.rusage.maxrss })
}
