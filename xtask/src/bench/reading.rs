//! The command's fixed costs on a census: reading each format, beside its usual reader in Python,
//! and then assigning the clients to one or two sites and writing the answer.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::Bench;
use super::peers::{PeerRun, reading_driver};
use super::sheet::{Sheet, rounded};
use crate::table::row;
use crate::workspace;

const CLIENTS: [usize; 2] = [30_000, 300_000];

/// Each one's extension, and who reads it. GDAL refuses an .ods of the larger size.
const FORMATS: [(&str, &str); 7] = [
    ("csv", "pandas"),
    ("parquet", "pandas"),
    ("geoparquet", "GeoPandas"),
    ("gpkg", "GDAL"),
    ("shp", "GDAL"),
    ("geojson", "GDAL"),
    ("xlsx", "GDAL"),
];

const TASKS: [(&str, &str); 5] = [
    ("One site", "--sites sites-1.csv"),
    ("One site of two", "--sites sites-2.csv --open 1"),
    ("Two sites", "--sites sites-2.csv --open 2"),
    ("Two sites, with --json", "--sites sites-2.csv --open 2 --json"),
    ("Two sites, with --out", "--sites sites-2.csv --open 2 --out plan"),
];

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let columns = ["Clients", "Format", "facloc s", "Peer", "Peer s", "Share of its time"];
    let mut reading = Sheet::new("reading", columns);
    let mut assigning = Sheet::new("assigning", ["Clients", "Task", "Seconds beyond the reading"]);
    for count in CLIENTS {
        if !bench.selects(&format!("census-{count}-clients")) {
            continue;
        }
        let facloc = bench.args.facloc.clone().map_or_else(workspace::build_facloc, Ok)?;
        let (facloc, folder) = (std::path::absolute(facloc)?, tempfile::tempdir()?);
        let solve = |arguments: String| Times::median(&facloc, folder.path(), &arguments);
        let mut write = reading_driver(bench.args)?;
        write.arg("write").arg(folder.path());
        workspace::run(write.args([count.to_string(), bench.args.seed.to_string()]))?;

        for (format, peer) in FORMATS {
            let file = format!("clients.{format}");
            let ours = solve(format!("--clients {file} --sites sites-1.csv --json"))?.reading;
            let mut read = reading_driver(bench.args)?;
            let theirs = PeerRun::of(read.arg("read").arg(folder.path().join(&file)))?;
            let counted = theirs.objective.context("the peer counted nobody")?;
            bench.compare(&file, peer, (population(folder.path())?, counted), 0.0);
            let [ours, theirs, share] = [ours, theirs.seconds, ours / theirs.seconds].map(rounded);
            reading.push(bench, row![count, format, ours, peer, theirs, share])?;
        }
        for (task, flags) in TASKS {
            let times = solve(format!("--clients clients.csv {flags}"))?;
            assigning.push(bench, row![count, task, rounded(times.rest)])?;
        }
    }
    reading.print();
    assigning.print();
    Ok(())
}

/// Where a run's standard output goes.
const ANSWER: &str = "answer";

/// The sum of the loads in the last answer.
fn population(folder: &Path) -> Result<f64> {
    #[derive(Deserialize)]
    struct Answer {
        loads: Vec<Load>,
    }
    #[derive(Deserialize)]
    struct Load {
        load: f64,
    }
    let Answer { loads } =
        serde_json::from_reader(BufReader::new(File::open(folder.join(ANSWER))?))?;
    Ok(loads.iter().map(|site| site.load).sum())
}

/// The seconds of a whole process, split at its first note: that comes once the problem is valid.
struct Times {
    reading: f64,
    rest: f64,
}

impl Times {
    fn median(facloc: &Path, folder: &Path, arguments: &str) -> Result<Self> {
        let run = || Self::of(facloc, folder, arguments);
        let runs = [run()?, run()?, run()?];
        let middle = |mut seconds: [f64; 3]| {
            seconds.sort_by(f64::total_cmp);
            seconds[1]
        };
        let reading = middle(runs.each_ref().map(|run| run.reading));
        Ok(Self { reading, rest: middle(runs.map(|run| run.rest)) })
    }

    fn of(facloc: &Path, folder: &Path, arguments: &str) -> Result<Self> {
        let mut command = Command::new(facloc);
        command.arg("solve").args(arguments.split(' ')).current_dir(folder);
        command.stdout(File::create(folder.join(ANSWER))?).stderr(Stdio::piped());
        let (started, mut notes) = (Instant::now(), String::new());
        let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
        let mut stderr = BufReader::new(child.stderr.take().context("there is no pipe")?);
        stderr.read_line(&mut notes)?;
        let reading = started.elapsed().as_secs_f64();
        stderr.read_to_string(&mut notes)?;
        ensure!(child.wait()?.success(), "facloc solve {arguments}: {notes}");
        Ok(Self { reading, rest: started.elapsed().as_secs_f64() - reading })
    }
}
