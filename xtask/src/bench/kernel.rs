//! The transportation solver's suites, which run in this process on one thread.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use fl_core::ndarray::{Array2, s};
use fl_core::transport::Transport;
use fl_core::{Metric, Stop};
use fl_testkit::Towns;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Bench;
use super::peers::{PeerRun, lemon_driver, python_driver};
use super::region::{Region, SITES};
use super::sheet::{Sheet, least, rounded};
use crate::files::write_whole;
use crate::table::row;

/// Sites, clients, and how many times each solver runs.
const SIZES: [(usize, usize, usize); 3] = [(100, 1000, 9), (997, 1003, 5), (500, 10_000, 2)];

/// A warm time is the mean of this many different swaps.
const SWAPS: usize = 20;

/// A transportation problem in whole numbers. The last [`SWAPS`] sites are spares, each with the
/// supply of the open site that it replaces.
struct Textbook {
    supplies: Vec<f64>,
    demands: Vec<f64>,
    costs: Array2<f64>,
}

impl Textbook {
    fn new(sites: usize, clients: usize, is_geometric: bool, spare_percent: u32) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let demands: Vec<f64> = (0..clients).map(|_| rng.random_range(1..=100).into()).collect();
        let total = (demands.iter().sum::<f64>() * f64::from(100 + spare_percent) / 100.0).round();
        let sizes: Vec<f64> = (0..sites).map(|_| rng.random_range(0.5..1.5)).collect();
        let unit = total / sizes.iter().sum::<f64>();
        let mut supplies: Vec<f64> = sizes.iter().map(|size| (size * unit).floor()).collect();
        let left_over = total - supplies.iter().sum::<f64>();
        supplies.iter_mut().take(left_over as usize).for_each(|supply| *supply += 1.0);
        supplies.extend_from_within(..SWAPS);
        let places: Vec<_> = (0..supplies.len() + clients).map(|_| Towns::anywhere(rng)).collect();
        let cost = |(site, client)| match is_geometric {
            true => 100.0 * Metric::Euclidean.distance(places[clients + site], places[client]),
            false => rng.random_range(0.0..1e5),
        };
        let costs = Array2::from_shape_fn((supplies.len(), clients), cost).mapv(f64::round);
        Self { supplies, demands, costs }
    }

    fn open_count(&self) -> usize {
        self.supplies.len() - SWAPS
    }

    /// The open part, as the peers' drivers read it.
    fn write(&self, path: &Path) -> Result<()> {
        let sites = self.open_count();
        let sizes = [sites as f64, self.demands.len() as f64];
        let figures = sizes.iter().chain(&self.supplies[..sites]).chain(&self.demands);
        let figures = figures.chain(self.costs.slice(s![..sites, ..]));
        let bytes: Vec<u8> = figures.flat_map(|&figure| (figure as i64).to_ne_bytes()).collect();
        write_whole(path, &bytes)
    }

    /// The seconds from the caller's matrix to the cost, checks included, and that cost.
    fn cold(&self) -> Result<(f64, f64)> {
        let sites = self.open_count();
        let costs = self.costs.slice(s![..sites, ..]).to_owned();
        let started = Instant::now();
        let mut transport =
            Transport::from_unit_costs(&self.supplies[..sites], &self.demands, costs)?;
        let cost = solve(&mut transport)?;
        Ok((started.elapsed().as_secs_f64(), cost))
    }

    fn warm(&self) -> Result<f64> {
        let mut transport =
            Transport::from_unit_costs(&self.supplies, &self.demands, self.costs.clone())?;
        (self.open_count()..self.supplies.len()).for_each(|spare| transport.close(spare));
        solve(&mut transport)?;
        mean_swap_seconds(&mut transport, self.open_count(), SWAPS)
    }
}

fn solve(transport: &mut Transport) -> Result<f64> {
    Ok(transport.solve(&Stop::never()).flows().context("the kernel found no flows")?.cost())
}

/// Swaps each of the first sites for a closed one, solves, and rolls back.
fn mean_swap_seconds(transport: &mut Transport, first_closed: usize, swaps: usize) -> Result<f64> {
    transport.checkpoint();
    let started = Instant::now();
    for site in 0..swaps {
        transport.close(site);
        transport.open(first_closed + site);
        solve(transport)?;
        transport.rollback();
    }
    Ok(started.elapsed().as_secs_f64() / swaps as f64)
}

pub(super) fn against_peers(bench: &mut Bench) -> Result<()> {
    let columns =
        ["Instance", "LEMON ms", "POT ms", "Cold ms", "Cold lead", "Warm ms", "Warm lead"];
    let mut sheet = Sheet::new("kernel", columns);
    for (sites, clients, runs) in SIZES {
        for (costs, spare_percent) in
            [("geometric", 0), ("geometric", 10), ("random", 0), ("random", 10)]
        {
            let name = format!("{sites}x{clients}-{costs}+{spare_percent}%");
            if bench.selects(&name) {
                let problem = Textbook::new(sites, clients, costs == "geometric", spare_percent);
                let row = compare(bench, &name, &problem, runs)?;
                sheet.push(bench, row)?;
            }
        }
    }
    sheet.print();
    Ok(())
}

/// Everyone's time is the least of `runs`.
fn compare(bench: &mut Bench, name: &str, problem: &Textbook, runs: usize) -> Result<Vec<String>> {
    let (colds, costs): (Vec<f64>, Vec<f64>) =
        (0..runs).map(|_| problem.cold()).collect::<Result<_>>()?;
    let warms: Vec<f64> = (0..runs).map(|_| problem.warm()).collect::<Result<_>>()?;
    let mut peer_seconds = |peer: &str| -> Result<f64> {
        let key = format!("{peer} {name}");
        let run = match bench.journal.recall(&key) {
            Some(run) => run,
            None => {
                let run = run_peer(bench, peer, problem, runs)?;
                bench.journal.keep(&key, run)?
            }
        };
        let theirs = run.objective.with_context(|| format!("{peer} gave no cost"))?;
        bench.compare(name, peer, (costs[0], theirs), 1e-11);
        Ok(run.seconds)
    };
    let (lemon, pot) = (peer_seconds("LEMON")?, peer_seconds("POT")?);
    let (cold, warm, fastest) = (least(&colds), least(&warms), lemon.min(pot));
    let figures = [1e3 * lemon, 1e3 * pot, 1e3 * cold, fastest / cold, 1e3 * warm, fastest / warm];
    Ok([name.into()].into_iter().chain(figures.map(rounded)).collect())
}

fn run_peer(bench: &Bench, peer: &str, problem: &Textbook, runs: usize) -> Result<PeerRun> {
    let mut driver = match peer {
        "LEMON" => lemon_driver()?,
        _ => python_driver(bench.args, "pot_flows.py")?,
    };
    let path = bench.out.join("flows.bin");
    problem.write(&path)?;
    let run = PeerRun::of(driver.arg(&path).arg(runs.to_string()));
    std::fs::remove_file(path)?;
    run
}

/// Opens a region's sites in order, until they hold 2% more than the demand.
pub(super) fn at_scale(bench: &mut Bench) -> Result<()> {
    let mut sheet = Sheet::new("kernel-scale", ["Instance", "Open sites", "Cold s", "Warm s"]);
    for region in Region::ALL {
        if !bench.selects(&region.name()) {
            continue;
        }
        let problem = region.problem()?;
        let mut wanted = 1.02 * problem.total_demand();
        let is_needed = |&site: &usize| {
            wanted -= problem.capacity(site);
            wanted + problem.capacity(site) > 0.0
        };
        let open_count = (0..SITES).take_while(is_needed).count();
        let started = Instant::now();
        let mut transport = Transport::new(&problem)?;
        (0..open_count).for_each(|site| transport.open(site));
        solve(&mut transport)?;
        let cold = started.elapsed().as_secs_f64();
        let warm = mean_swap_seconds(&mut transport, open_count, 3)?;
        sheet.push(bench, row![region.name(), open_count, rounded(cold), rounded(warm)])?;
    }
    sheet.print();
    Ok(())
}
