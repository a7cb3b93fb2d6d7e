//! The Python package: what it adds to a solve, how fast it takes frames in, and spopt beside it.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use fl_core::OPTIMAL_GAP;
use fl_io::{Options, Tables, read_tables};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Bench;
use super::peers::{MipPeer, PeerRun};
use super::sheet::{Sheet, geometric_mean, rounded};
use crate::files::write_whole;
use crate::workspace;

const INSTANCES: [&str; 3] = ["san-francisco", "500", "1000"];
const MODELS: [&str; 4] = ["p-median", "p-center", "max-cover", "set-cover"];
const LIBRARIES: [&str; 4] = ["pandas", "polars", "arrow", "geopandas"];

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let driver = Driver(interpreter(bench)?);
    overheads(bench, &driver)?;
    against_spopt(bench, &driver)
}

/// A Python that has the package.
pub(super) fn interpreter(bench: &Bench) -> Result<PathBuf> {
    bench.args.python.clone().map_or_else(install, Ok).context(
        "cannot install the package. Give --python one that has it, and python/requirements-bench.txt",
    )
}

/// An environment with spopt, and the package as it stands in the checkout.
fn install() -> Result<PathBuf> {
    let (root, venv) = (workspace::root(), workspace::target_dir().join("peers/python-venv"));
    workspace::run(Command::new("python3").args(["-m", "venv"]).arg(&venv))?;
    let mut pip = Command::new(venv.join("bin/pip"));
    pip.args(["install", "--quiet", "--no-compile", "--disable-pip-version-check"]).arg(root);
    workspace::run(pip.arg("-r").arg(root.join("python/requirements-bench.txt")))?;
    Ok(venv.join("bin/python"))
}

struct Driver(PathBuf);

impl Driver {
    fn time(&self, case: &[&str]) -> Result<PeerRun> {
        let script = workspace::root().join("xtask/peers/python_package.py");
        PeerRun::of(Command::new(&self.0).arg(script).args(case))
    }
}

fn overheads(bench: &mut Bench, driver: &Driver) -> Result<()> {
    let mut sheet = Sheet::new("python", ["Task", "ms"]);
    let row = |task: &str, seconds: f64| vec![task.into(), rounded(1000.0 * seconds)];
    if bench.selects("small") {
        let towns = bench.out.join("small-towns.csv");
        write_whole(&towns, small_towns().as_bytes())?;
        let ((seconds, objective), python) =
            (from_rust(&towns)?, driver.time(&["small", &towns.to_string_lossy()])?);
        let optima = objective.zip(python.objective).context("a small solve has no plan")?;
        bench.compare("small", "the package", optima, OPTIMAL_GAP);
        sheet.push(bench, row("A small problem, already read, solved from Rust", seconds))?;
        sheet.push(bench, row("The same from a pandas frame", python.seconds))?;
    }
    for library in LIBRARIES {
        for ids in ["integer", "text"] {
            if bench.selects(&format!("intake-{library}-{ids}")) {
                let task = format!("A million clients with {ids} ids, taken in from {library}");
                sheet.push(bench, row(&task, driver.time(&["intake", library, ids])?.seconds))?;
            }
        }
    }
    if bench.selects("interrupt") {
        let longest = driver.time(&["interrupt"])?.seconds;
        sheet.push(bench, row("From Ctrl-C to the exception, at worst", longest))?;
    }
    sheet.print();
    Ok(())
}

fn small_towns() -> String {
    let (mut random, mut text) = (ChaCha8Rng::seed_from_u64(1), String::from("id,x,y,demand\n"));
    for town in 0..20 {
        let [x, y, demand] = [(); 3].map(|()| random.random_range(1..1000));
        let _ = writeln!(text, "town {town},{x},{y},{demand}");
    }
    text
}

/// The seconds and the objective of the median solve on one thread, as the driver has them.
fn from_rust(towns: &Path) -> Result<(f64, Option<f64>)> {
    let input = read_tables(
        &Tables::default().with_clients(towns),
        &Options::default().with_open(Some(3)),
    )?;
    let solve = |_| {
        let started = Instant::now();
        let outcome = fl_solver::solve(input.problem(), &fl_solver::Settings::default())?;
        Ok((started.elapsed().as_secs_f64(), outcome.objective()))
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut runs = pool.install(|| (0..301).map(solve).collect::<Result<Vec<_>>>())?;
    runs.sort_by(|one, other| one.0.total_cmp(&other.0));
    Ok(runs[runs.len() / 2])
}

fn against_spopt(bench: &mut Bench, driver: &Driver) -> Result<()> {
    let columns = ["Instance", "Model", "Optimum", "facloc s", "spopt s", "With", "Times faster"];
    let (mut sheet, mut ratios) = (Sheet::new("spopt", columns), Vec::new());
    for (instance, model) in INSTANCES.into_iter().flat_map(|one| MODELS.map(|model| (one, model)))
    {
        let name = format!("spopt-{instance}-{model}");
        if !bench.selects(&name) {
            continue;
        }
        let folder = bench.data()?.join("practice/spopt-sf");
        let race = |solver: &str, limit: f64| {
            let (folder, limit) = (folder.to_string_lossy(), limit.to_string());
            driver.time(&["race", solver, model, instance, &folder, &limit])
        };
        let ours = race("facloc", bench.args.time_limit.unwrap_or(60.0))?;
        let optimum = ours.objective.with_context(|| format!("{name}: facloc has no proof"))?;
        let mut runs = Vec::new();
        // PuLP's wheel has only these.
        for &peer in
            bench.args.peers.iter().filter(|&&peer| matches!(peer, MipPeer::Highs | MipPeer::Cbc))
        {
            let limit = bench.args.peer_time_limit;
            let key = format!("{name} {} {limit}", peer.name());
            let run = match bench.journal.recall::<PeerRun>(&key) {
                Some(run) => run,
                None => bench.journal.keep(&key, race(&peer.name().to_lowercase(), limit)?)?,
            };
            if let Some(theirs) = run.objective {
                bench.compare(&name, peer.name(), (optimum, theirs), OPTIMAL_GAP);
            }
            runs.push((peer, run));
        }
        let fastest =
            runs.into_iter().min_by(|one, other| one.1.seconds.total_cmp(&other.1.seconds));
        let Some((peer, theirs)) = fastest else { bail!("spopt needs --peers highs or cbc") };
        let ratio = theirs.seconds / ours.seconds;
        ratios.push(ratio);
        let mean = rounded(geometric_mean(&ratios));
        sheet.summary = format!("As a geometric mean, facloc is {mean} times faster.");
        let at_least =
            |value| format!("{}{}", theirs.objective.map_or("> ", |_| ""), rounded(value));
        let mut row =
            vec![instance.into(), model.into(), format!("{optimum:.2}"), rounded(ours.seconds)];
        row.extend([at_least(theirs.seconds), peer.name().into(), at_least(ratio)]);
        sheet.push(bench, row)?;
    }
    sheet.print();
    Ok(())
}
