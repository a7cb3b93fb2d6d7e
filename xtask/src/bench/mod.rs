//! `cargo xtask bench`: times facloc and its peers on the same instances.
//! docs/performance.md gives the method.

mod anywhere;
mod engine;
mod facloc;
mod kernel;
mod kinds;
mod networks;
mod peers;
mod proof;
mod python;
mod race;
mod reading;
mod records;
mod region;
mod roads;
mod rules;
mod sheet;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::journal::Journal;
use crate::workspace;
use peers::MipPeer;

/// The kernel's suites come last: a child's peak memory starts from that of its parent.
#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Suite {
    /// Every kind of study through the command, a study file, Python and Rust, worst first
    Survey,
    /// Time to a proof, against HiGHS, SCIP, CBC and CP-SAT
    Proof,
    /// The same instances, against another build: see --baseline
    Baseline,
    /// Drawn covering, center and short-reach problems, against the same, on one thread
    Kinds,
    /// Drawn mixes of features, likewise
    Mixes,
    /// The hard public sets, against their published values
    Records,
    /// Some of their p-median instances, against pbp-pmedian and kmedoids
    MedianPeers,
    /// Drawn studies in towns with each rule and with mixes, against the MIP solvers on one thread
    Rules,
    /// The same with suppliers
    Suppliers,
    /// Each rule alone, with 1,000 sites and 100,000 clients
    RulesScale,
    /// Capacity with reach on 30,000 clients, and sizes and backup on 20,000 sites, for 20 s
    RulesWide,
    /// One plan against the ten best sets of sites
    Alternatives,
    /// The public two-stage instances, against their best known costs
    TwoStage,
    /// Drawn studies with periods, futures, products and tiers, against the MIP solvers on one thread
    Networks,
    /// The same, up to 1,000 sites and 100,000 clients in five periods
    NetworksScale,
    /// The gap on harder instances after 120 s
    Harder,
    /// The plan after 1 s, against the best known
    GoodPlan,
    /// One thread against two
    Threads,
    /// fl417 with 10 sites, and usa13509 with 100
    PMedian,
    /// 1,000 sites and up to a million clients, from coordinates
    Scale,
    /// Several sites anywhere, against Cooper's method and candidates
    Anywhere,
    /// 1,000 sites and 100,000 clients on a generated network of 5 million junctions
    RoadsScale,
    /// From a road file to a matrix, against OSRM
    Roads,
    /// Reading each format, against pandas and GDAL, and the command's other fixed costs
    Reading,
    /// The Python package: its overheads, and against spopt
    Python,
    /// The transportation solver, cold and warm, against LEMON and POT
    Kernel,
    /// The transportation solver on up to a million clients
    KernelScale,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The suites to run [default: all]
    suites: Vec<Suite>,
    /// The public instances, as `cargo xtask fetch-data` lays them out [default: target/data]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Run only the instances whose name contains one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    filter: Vec<String>,
    /// Where the tables, the plot and the finished runs go [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Measure everything again. Otherwise finished runs are kept, ours until facloc changes
    #[arg(long)]
    fresh: bool,
    /// Write the tables of the `scale` suite, and run nothing
    #[arg(long)]
    write_tables: bool,
    /// Replace each suite's time limit for facloc
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    time_limit: Option<f64>,
    /// Time this binary, and build none
    #[arg(long, value_name = "PATH")]
    facloc: Option<PathBuf>,
    /// The other build of facloc, for the `baseline` suite
    #[arg(long, value_name = "PATH")]
    baseline: Option<PathBuf>,
    /// The first seed of the drawn instances
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
    /// The instances drawn of each kind and size [default: 1, but 3 networks and 100 mixes]
    #[arg(long, value_name = "N")]
    draws: Option<u32>,
    /// The MIP solvers, in the order that they run
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "highs,scip,cbc,cp-sat",
        help_heading = "Peers"
    )]
    peers: Vec<MipPeer>,
    /// Stop a MIP solver after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 200.0, value_parser = positive)]
    #[arg(help_heading = "Peers")]
    peer_time_limit: f64,
    /// Also stop it after this many times what facloc took
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "Peers")]
    peer_time_factor: Option<f64>,
    /// Also stop it once it is slower than the fastest MIP solver so far
    #[arg(long, help_heading = "Peers")]
    race: bool,
    /// A Python that has xtask/peers/requirements.txt [default: one set up in target/peers]
    #[arg(long, value_name = "PATH", help_heading = "Peers")]
    python: Option<PathBuf>,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|&value: &f64| value > 0.0 && value <= 1e6);
    number.ok_or("expected a number above 0 and at most a million")
}

/// What every suite works with.
struct Bench<'a> {
    args: &'a Args,
    out: PathBuf,
    journal: Journal,
    /// Wrong answers, which fail the command once every table is written.
    faults: Vec<String>,
    rows: usize,
}

impl Bench<'_> {
    fn selects(&self, name: &str) -> bool {
        self.args.filter.is_empty() || self.args.filter.iter().any(|text| name.contains(text))
    }

    fn data(&self) -> Result<PathBuf> {
        let data = self.args.data.clone().unwrap_or_else(|| workspace::target_dir().join("data"));
        ensure!(data.is_dir(), "{} is not a directory; see cargo xtask fetch-data", data.display());
        Ok(data)
    }

    /// Records a fault unless two solvers found the same optimum, to within `gap` each.
    fn compare(&mut self, name: &str, peer: &str, (ours, theirs): (f64, f64), gap: f64) {
        if (ours - theirs).abs() > 2.0 * gap * ours.abs().max(1.0) {
            self.faults.push(format!("{name}: facloc found {ours} and {peer} {theirs}"));
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| workspace::target_dir().join("bench"));
    let out = std::path::absolute(out)?;
    let mut journal = Journal::new(out.join("runs.jsonl"), serde_json::json!({ "format": 1 }));
    if !args.fresh {
        journal.read().context("cannot use runs.jsonl in --out; remove it to start again")?;
    }
    let bench = &mut Bench { args, out, journal, faults: Vec::new(), rows: 0 };
    if args.write_tables {
        return engine::write_scale_tables(bench);
    }
    for suite in Suite::value_variants() {
        match suite {
            _ if !args.suites.is_empty() && !args.suites.contains(suite) => {}
            Suite::Survey => rules::survey(bench)?,
            Suite::RulesWide => rules::wide(bench)?,
            Suite::Proof => proof::run(bench)?,
            Suite::Baseline => proof::against_baseline(bench)?,
            Suite::Kinds => kinds::run(bench)?,
            Suite::Mixes => kinds::run_mixes(bench)?,
            Suite::Records => records::run(bench)?,
            Suite::MedianPeers => records::against_median_peers(bench)?,
            Suite::Harder => engine::harder(bench)?,
            Suite::GoodPlan => engine::good_plan(bench)?,
            Suite::Threads => engine::threads(bench)?,
            Suite::PMedian => engine::p_median(bench)?,
            Suite::Scale => engine::scale(bench)?,
            Suite::Rules => rules::against_peers(bench)?,
            Suite::Alternatives => rules::alternatives(bench)?,
            Suite::RulesScale => rules::at_scale(bench)?,
            Suite::Suppliers => rules::suppliers(bench)?,
            Suite::TwoStage => rules::two_stage(bench)?,
            Suite::Networks => networks::against_peers(bench)?,
            Suite::NetworksScale => networks::at_scale(bench)?,
            Suite::Anywhere => anywhere::run(bench)?,
            Suite::RoadsScale => roads::at_scale(bench)?,
            Suite::Roads => roads::against_osrm(bench)?,
            Suite::Reading => reading::run(bench)?,
            Suite::Python => python::run(bench)?,
            Suite::Kernel => kernel::against_peers(bench)?,
            Suite::KernelScale => kernel::at_scale(bench)?,
        }
    }
    ensure!(bench.rows > 0, "no instance matches");
    ensure!(bench.faults.is_empty(), "wrong answers:\n{}", bench.faults.join("\n"));
    eprintln!("The tables are in {}.", bench.out.display());
    Ok(())
}
