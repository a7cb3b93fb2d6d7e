//! The hard public sets of data/records.csv, against their published values.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::Bench;
use super::engine::without_reference;
use super::facloc::{Facloc, Timing};
use super::peers::{PeerRun, python_driver};
use super::sheet::{Sheet, rounded};
use crate::files::write_whole;
use crate::table::{fixed, percent, row};
use crate::verify::instances::Figure;
use crate::workspace;

/// The published proofs of p-median stop at this gap.
const MEDIAN_FLAGS: &str = "--gap 0.0001";

/// The peers need the whole matrix, so they get the smaller instances.
const FOR_MEDIAN_PEERS: [&str; 4] = ["rl1304", "fl1400", "u1432", "pcb3038"];

#[derive(Debug, Deserialize)]
struct Record {
    set: String,
    name: String,
    file: String,
    /// None for a file that facloc reads as it is.
    layout: Option<Layout>,
    reference: Figure,
    published_seconds: Option<f64>,
    flags: String,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Layout {
    /// Two counts, then `x y` for each point.
    Points,
    /// Two counts, then `x y capacity demand` for each point.
    Capacitated,
    /// A section of `latitude longitude`, and one of demands.
    City,
    /// Three counts, the weights, and negated distances from each competitor and then each site. The
    /// competitors' are multiplied by the figure that ends the record's name.
    Capture,
}

fn load() -> Result<Vec<Record>> {
    let path = workspace::root().join("data/records.csv");
    let rows = csv::Reader::from_path(&path).and_then(|rows| rows.into_deserialize().collect());
    rows.with_context(|| format!("cannot read {}", path.display()))
}

impl Layout {
    /// The tables, each after its flag. Every point is both a site and a client.
    fn tables(self, text: &str, name: &str) -> Result<Vec<(&'static str, String)>> {
        let numbers = |text: &str| -> Vec<f64> {
            text.split_whitespace().map_while(|word| word.parse().ok()).collect()
        };
        let section = |name: &str| {
            text.split_once(name).map(|(_, rest)| numbers(rest)).context(format!("no {name}"))
        };
        let (place, rows): (_, Vec<Vec<f64>>) = match self {
            Self::Capture => return capture_tables(&numbers(text), name),
            Self::City => {
                let (places, demands) =
                    (section("NODE_COORD_SECTION")?, section("DEMAND_SECTION")?);
                ensure!(places.len() == 2 * demands.len(), "the sections differ in length");
                (
                    "lat,lon",
                    places
                        .chunks(2)
                        .zip(demands)
                        .map(|(at, demand)| vec![at[0], at[1], f64::NAN, demand])
                        .collect(),
                )
            }
            Self::Points | Self::Capacitated => {
                let (all, width) =
                    (numbers(text), if matches!(self, Self::Points) { 2 } else { 4 });
                let count = all.first().map_or(0, |&count| count as usize);
                ensure!(all.len() >= 2 + count * width, "fewer points than the first line says");
                ("x,y", all[2..].chunks(width).take(count).map(<[f64]>::to_vec).collect())
            }
        };
        let has_capacities = matches!(self, Self::Capacitated);
        let mut sites = format!("{place}{}\n", if has_capacities { ",capacity" } else { "" });
        let mut clients = format!("{place},demand\n");
        for row in rows {
            let capacity = if has_capacities { format!(",{}", row[2]) } else { String::new() };
            writeln!(sites, "{},{}{capacity}", row[0], row[1])?;
            writeln!(clients, "{},{},{}", row[0], row[1], row.get(3).unwrap_or(&1.0))?;
        }
        Ok(vec![("sites", sites), ("clients", clients)])
    }
}

fn capture_tables(numbers: &[f64], name: &str) -> Result<Vec<(&'static str, String)>> {
    let factor: f64 = name.rsplit_once("-a").context("the name has no factor")?.1.parse()?;
    let (counts, rest) = numbers.split_first_chunk().context("there are no counts")?;
    let [count, own, rivals] = counts.map(|count| count as usize);
    ensure!(
        count > 0 && rest.len() >= count * (1 + rivals + own),
        "fewer figures than the first line says"
    );
    let [mut sites, mut clients, mut costs] =
        ["id,status\n", "id,demand\n", "site,client,cost\n"].map(String::from);
    for (client, weight) in rest[..count].iter().enumerate() {
        writeln!(clients, "c{client},{weight}")?;
    }
    for (site, row) in rest[count..].chunks(count).take(rivals + own).enumerate() {
        let (status, factor) =
            if site < rivals { ("competitor", factor) } else { ("candidate", 1.0) };
        writeln!(sites, "s{site},{status}")?;
        for (client, negated) in row.iter().enumerate() {
            writeln!(costs, "s{site},c{client},{}", -factor * negated)?;
        }
    }
    Ok(vec![("sites", sites), ("clients", clients), ("costs", costs)])
}

impl Record {
    fn title(&self) -> String {
        format!("{}/{}", self.set, self.name)
    }

    fn seconds(&self) -> f64 {
        match self.set.as_str() {
            "market-share" => 5.0,
            "center" | "max-cover" => 30.0,
            "capacitated-median" | "dispersion" | "products" | "single-source" => 60.0,
            "uncapacitated" => 300.0,
            _ => 120.0,
        }
    }

    /// How much worse than the reference `value` is, beyond its last digit, as a share of it.
    fn excess(&self, value: f64) -> f64 {
        let Figure { value: reference, rounding } = self.reference;
        let is_maximised = matches!(self.set.as_str(), "max-cover" | "dispersion" | "market-share");
        let worse = if is_maximised { reference - value } else { value - reference };
        if worse.abs() <= rounding { 0.0 } else { worse / reference }
    }

    /// A published value has a plan, so a bound beyond it is a fault. Beating it is not.
    fn solve(&self, bench: &mut Bench) -> Result<Timing> {
        let data = bench.data()?;
        let (directory, input) = match self.layout {
            None => (&data, self.file.clone()),
            Some(layout) => (
                &bench.out.clone(),
                write_tables(layout, &data.join(&self.file), &bench.out, &self.name)?,
            ),
        };
        let instance = without_reference(&self.title(), format!("{input} {}", self.flags));
        let flags =
            if matches!(self.set.as_str(), "median" | "huge-median") { MEDIAN_FLAGS } else { "" };
        let timing =
            Facloc::new(bench, directory)?.solve(bench, &instance, flags, self.seconds())?;
        if timing.answer.status == "infeasible"
            || timing.answer.bound.is_some_and(|bound| self.excess(bound) > 0.0)
        {
            bench.faults.push(format!("{}: the proof cuts off the published value", self.title()));
        }
        Ok(timing)
    }
}

/// Returns the arguments that give them, from `directory`.
fn write_tables(layout: Layout, file: &Path, directory: &Path, name: &str) -> Result<String> {
    let tables = std::fs::read_to_string(file)
        .map_err(Into::into)
        .and_then(|text| layout.tables(&text, name));
    let mut arguments = Vec::new();
    for (flag, text) in tables.with_context(|| format!("cannot read {}", file.display()))? {
        write_whole(&directory.join(format!("records/{name}/{flag}.csv")), text.as_bytes())?;
        arguments.push(format!("--{flag} records/{name}/{flag}.csv"));
    }
    Ok(arguments.join(" "))
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let columns =
        ["Instance", "Published", "Objective", "Worse by %", "Gap %", "Seconds", "Published s"];
    let mut sheet = Sheet::new("records", columns);
    let mut records = load()?;
    records.retain(|record| bench.selects(&record.title()));
    for record in records {
        let Timing { answer, seconds, .. } = match record.solve(bench) {
            Ok(timing) => timing,
            Err(error) => {
                bench.faults.push(format!("{}: {error:#}", record.title()));
                continue;
            }
        };
        let row = row![
            record.title(),
            record.reference.value,
            fixed(answer.objective, 2),
            percent(answer.objective.map(|objective| record.excess(objective)), 3),
            percent(answer.gap, 3),
            rounded(seconds),
            fixed(record.published_seconds, 1),
        ];
        sheet.push(bench, row)?;
    }
    sheet.print();
    Ok(())
}

pub(super) fn against_median_peers(bench: &mut Bench) -> Result<()> {
    let columns =
        ["Instance", "facloc s", "Gap %", "pbp-pmedian s", "kmedoids s", "kmedoids worse by %"];
    let mut sheet = Sheet::new("median-peers", columns);
    let mut records = load()?;
    records.retain(|record| record.set == "median" && bench.selects(&record.title()));
    for record in records {
        let small =
            record.name.split_once("-p").filter(|(file, _)| FOR_MEDIAN_PEERS.contains(file));
        let Some((_, count)) = small else { continue };
        let ours = record.solve(bench)?;
        let exact = run_median_peer(bench, "pbp-pmedian", &record, count)?;
        let heuristic = run_median_peer(bench, "kmedoids", &record, count)?;
        let time = |run: &PeerRun| {
            format!("{}{}", if run.is_finished() { "" } else { "over " }, rounded(run.seconds))
        };
        let row = row![
            record.name,
            rounded(ours.seconds),
            percent(ours.answer.gap, 3),
            time(&exact),
            time(&heuristic),
            percent(heuristic.objective.map(|objective| record.excess(objective)), 3),
        ];
        sheet.push(bench, row)?;
    }
    sheet.print();
    Ok(())
}

fn run_median_peer(bench: &mut Bench, peer: &str, record: &Record, count: &str) -> Result<PeerRun> {
    let limit = bench.args.peer_time_limit;
    let key = format!("{peer} {} {limit}", record.name);
    if let Some(run) = bench.journal.recall(&key) {
        return Ok(run);
    }
    let mut driver = python_driver(bench.args, "median.py")?;
    driver.arg(peer).arg(bench.data()?.join(&record.file)).arg(count).arg(limit.to_string());
    bench.journal.keep(&key, PeerRun::of(&mut driver)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_record_has_a_file_that_can_be_fetched() {
        let manifest = include_str!("../../../data/public-files.json");
        let records = load().unwrap();
        assert!(records.len() > 300);
        for record in records {
            assert!(manifest.contains(&format!("\"name\": \"{}\"", record.file)), "{record:?}");
        }
    }

    #[test]
    fn layouts_become_tables() {
        let tables = |layout: Layout, text| -> String {
            layout.tables(text, "one-a2").unwrap().into_iter().map(|(_, table)| table).collect()
        };
        assert_eq!(
            tables(Layout::Capture, "1 1 1  5  -3  -4"),
            "id,status\ns0,competitor\ns1,candidate\nid,demand\nc0,5\nsite,client,cost\ns0,c0,6\ns1,c0,4\n"
        );
        assert_eq!(tables(Layout::Points, "1\n2\n 0.5 3\n"), "x,y\n0.5,3\nx,y,demand\n0.5,3,1\n");
        assert_eq!(
            tables(Layout::Capacitated, "1 1\r\n2 6 120 3"),
            "x,y,capacity\n2,6,120\nx,y,demand\n2,6,3\n"
        );
        let city = "DIMENSION : 1\nNODE_COORD_SECTION\n40.5 -073.5\nDEMAND_SECTION\n86\nEOF";
        assert_eq!(
            tables(Layout::City, city),
            "lat,lon\n40.5,-73.5\nlat,lon,demand\n40.5,-73.5,86\n"
        );
        assert!(Layout::Points.tables("2 2 0 0", "").is_err());
    }
}
