//! The suite `roads`: `facloc matrix` against trips that stock OSRM routed on the same extracts.
//! xtask/peers/osrm_trips.py recorded them.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::suites::Verdict;
use crate::table::{Table, percent, row};

pub(super) const NAME: &str = "roads";
pub(super) const TARGET: &str = "on OSRM's trips of over two minutes, times within 8% at the median \
    and 20% at the 95th percentile, lengths within 2% at the median, and a route for 95%";

const RECORDED: &str = include_str!("../../../data/verify/osrm-trips.csv");
const TRAVELS: [&str; 3] = ["car", "bike", "foot"];
const LEAST_SECONDS: f64 = 120.0;

/// A row of the recorded table, by heading.
type Recorded = HashMap<String, String>;
/// Seconds and metres.
type Trip = [f64; 2];

pub(super) fn run(facloc: &Path, data: &Path) -> Result<Verdict> {
    let rows = csv::Reader::from_reader(RECORDED.as_bytes()).into_deserialize();
    let rows: Vec<Recorded> = rows.collect::<Result<_, _>>()?;
    let mut table = Table::new([
        "Extract",
        "Travel",
        "Trips",
        "Routed %",
        "Time, median %",
        "Time, 95th %",
        "Length, median %",
    ]);
    let (mut missed, mut count) = (Vec::new(), 0);
    for trips in rows.chunk_by(|a, b| a["extract"] == b["extract"]) {
        let extract = &trips[0]["extract"];
        let roads = data.join(format!("roads/{extract}.osm.pbf"));
        for travel in TRAVELS {
            let ours = route(facloc, &roads, travel, trips)?;
            let theirs = trips.iter().map(|trip| recorded(trip, travel));
            let found = Agreement::of(ours.into_iter().zip(theirs));
            let [routed, median, tail, length] =
                [found.routed, found.time[0], found.time[1], found.length].map(|x| percent(x, 1));
            table.push(row![extract, travel, found.trips, routed, median, tail, length]);
            missed.extend((!found.is_close()).then(|| format!("{extract} ({travel}) missed")));
            count += 1;
        }
    }
    println!("\n{}", table.to_markdown());
    let (passes, tally) = (missed.is_empty(), format!("{} of {count} agree", count - missed.len()));
    Ok(Verdict {
        suite: NAME,
        target: TARGET.into(),
        passes,
        findings: [vec![tally], missed].concat(),
    })
}

fn recorded(trip: &Recorded, travel: &str) -> Option<Trip> {
    let figure = |unit| trip[&format!("{travel}_{unit}")].parse().ok();
    Some([figure("seconds")?, figure("metres")?])
}

/// Each trip's start is a site and its end a client, both named by its position.
fn route(
    facloc: &Path,
    roads: &Path,
    travel: &str,
    trips: &[Recorded],
) -> Result<Vec<Option<Trip>>> {
    let folder = tempfile::tempdir()?;
    for end in ["from", "to"] {
        let mut text = String::from("id,lat,lon\n");
        for (id, trip) in trips.iter().enumerate() {
            writeln!(text, "{id},{},{}", trip[&format!("{end}_lat")], trip[&format!("{end}_lon")])?;
        }
        std::fs::write(folder.path().join(format!("{end}.csv")), text)?;
    }
    let mut command = Command::new(facloc);
    command.args("matrix --sites from.csv --clients to.csv --to pairs.csv --travel".split(' '));
    command.args([travel, "--roads"]).arg(std::path::absolute(roads)?).current_dir(&folder);
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut found = vec![None; trips.len()];
    for pair in csv::Reader::from_path(folder.path().join("pairs.csv"))?.deserialize() {
        let (site, client, _, minutes, km): (usize, usize, f64, f64, f64) = pair?;
        if site == client {
            found[site] = Some([60.0 * minutes, 1000.0 * km]);
        }
    }
    Ok(found)
}

/// Differences are shares of OSRM's figures, without their signs.
struct Agreement {
    trips: usize,
    routed: f64,
    /// The median and the 95th percentile.
    time: [f64; 2],
    length: f64,
}

impl Agreement {
    /// From our trip and OSRM's for each pair.
    fn of(pairs: impl Iterator<Item = (Option<Trip>, Option<Trip>)>) -> Self {
        let long = |(ours, theirs): (_, Option<Trip>)| {
            Some((ours, theirs.filter(|&[seconds, _]| seconds > LEAST_SECONDS)?))
        };
        let pairs: Vec<(Option<Trip>, Trip)> = pairs.filter_map(long).collect();
        let [times, lengths] = [0, 1].map(|figure| {
            let gap = |&(ours, theirs): &(Option<Trip>, Trip)| {
                Some((ours?[figure] / theirs[figure] - 1.0).abs())
            };
            let mut gaps: Vec<f64> = pairs.iter().filter_map(gap).collect();
            gaps.sort_by(f64::total_cmp);
            gaps
        });
        let quantile = |sorted: &[f64], share: f64| {
            let rank = (share * sorted.len() as f64).ceil() as usize;
            sorted.get(rank.saturating_sub(1)).copied().unwrap_or(f64::INFINITY)
        };
        Self {
            trips: pairs.len(),
            routed: times.len() as f64 / pairs.len() as f64,
            time: [0.5, 0.95].map(|share| quantile(&times, share)),
            length: quantile(&lengths, 0.5),
        }
    }

    fn is_close(&self) -> bool {
        self.routed >= 0.95 && self.time[0] <= 0.08 && self.time[1] <= 0.2 && self.length <= 0.02
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_disagreement_fails_and_short_trips_do_not_count() {
        let is_close = |odd: usize, ours: Option<Trip>, theirs: Trip| {
            let ours = (0..100).map(|at| if at < odd { ours } else { Some([1000.0; 2]) });
            let theirs = (0..100).map(|at| Some(if at < odd { theirs } else { [1000.0; 2] }));
            Agreement::of(ours.zip(theirs)).is_close()
        };
        let (slow, very_slow, long) = ([1090.0, 1000.0], [1210.0, 1000.0], [1000.0, 1030.0]);
        for (most, ours) in [(50, Some(slow)), (5, Some(very_slow)), (50, Some(long)), (5, None)] {
            assert!(is_close(most, ours, [1000.0; 2]), "{ours:?}");
            assert!(!is_close(most + 1, ours, [1000.0; 2]), "{ours:?}");
        }
        assert!(is_close(60, None, [100.0; 2]));
        assert!(!is_close(100, None, [100.0; 2]));
    }
}
