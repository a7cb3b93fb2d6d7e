//! `cargo xtask verify`: runs `facloc solve` on public instances and compares each answer with
//! its reference value.

pub(crate) mod answer;
pub(crate) mod instances;
mod roads;
mod small;
mod soak;
mod suites;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;
use rayon::prelude::*;

use crate::workspace;
use answer::{Run, Solver};
use instances::Instance;
use small::SMALL;
use suites::{QUICK, SUITES, Suite, Verdict};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The suites to run [default: all]
    #[arg(value_parser = suite_names())]
    suites: Vec<String>,
    /// The public instances, as `cargo xtask fetch-data` lays them out [default: target/data]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Run only these instances, as in pmed1,pmed40 or 'capa-*'
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// Run only the easy instances, and ask for a proof of each, however busy the machine is
    #[arg(long)]
    quick: bool,
    /// Replace each suite's time limit
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// The number of instances to solve at once
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// The threads of each solve [default: one a core, or 1 beside other jobs]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Test this binary, and build none
    #[arg(long, value_name = "PATH")]
    facloc: Option<PathBuf>,
    /// List the suites and what each must show
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    soak: soak::Args,
}

fn suite_names() -> PossibleValuesParser {
    let public = SUITES.iter().map(|suite| suite.name).chain([roads::NAME]);
    public.chain(SMALL.map(|small| small.name)).chain([soak::NAME]).into()
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let all = instances::load()?;
    let (instances, small) = (args.instances(&all)?, args.small_suites());
    let is_soaked = args.selects_own(soak::NAME);
    ensure!(
        instances.len() + small.len() > 0 || args.selects_roads() || is_soaked,
        "no instance is selected"
    );
    if args.list {
        for suite in args.public_suites(&instances) {
            let members = instances.iter().filter(|one| one.suite == suite.name).count();
            println!("{:<16}{members:>3} × {:>3} s: {}", suite.name, suite.seconds, suite.target());
        }
        if args.selects_roads() {
            println!("{:<16}{}", roads::NAME, roads::TARGET);
        }
        small.iter().for_each(|small| println!("{:<16}{}", small.name, small.target));
        if is_soaked {
            println!("{:<16}{}", soak::NAME, soak::TARGET);
        }
        return Ok(());
    }
    args.soak.prepare()?;

    let runs = if instances.is_empty() { Vec::new() } else { args.solve(&instances)? };
    let judge = |suite| args.judge(suite, &runs, &all);
    let public = args.public_suites(&instances).map(judge);
    let by_road = args.selects_roads().then(|| roads::run(&args.facloc()?, &args.data()?));
    let public = public.chain(by_road.transpose()?);
    let mut verdicts: Vec<_> = public.chain(small.iter().map(|small| small.run())).collect();
    verdicts.extend(is_soaked.then(|| args.soak.run(args.jobs)));
    println!();
    verdicts.iter().for_each(|verdict| println!("{verdict}"));
    let failed = verdicts.iter().filter(|verdict| !verdict.passes).count();
    println!("verify: {} passed, {failed} failed", verdicts.len() - failed);
    ensure!(failed == 0, "not every suite passed");
    Ok(())
}

impl Args {
    fn instances<'a>(&self, all: &'a [Instance]) -> Result<Vec<&'a Instance>> {
        let is_wanted = |one: &&Instance| {
            (self.suites.is_empty() || self.suites.contains(&one.suite))
                && (self.only.is_empty() || self.only.iter().any(|name| one.is_named(name)))
                && (one.is_quick() || !self.quick)
        };
        let wanted: Vec<_> = all.iter().filter(is_wanted).collect();
        for name in &self.only {
            ensure!(wanted.iter().any(|one| one.is_named(name)), "no selected suite has {name}");
        }
        Ok(wanted)
    }

    /// These test the sources, so they are part of "all" only where nothing else is asked for.
    fn selects_own(&self, name: &str) -> bool {
        let is_narrowed = self.quick || !self.only.is_empty() || self.facloc.is_some();
        (self.suites.is_empty() && !is_narrowed) || self.suites.iter().any(|given| given == name)
    }

    fn small_suites(&self) -> Vec<small::Small> {
        SMALL.into_iter().filter(|small| self.selects_own(small.name)).collect()
    }

    fn public_suites(&self, instances: &[&Instance]) -> impl Iterator<Item = Suite> {
        let selected =
            SUITES.into_iter().filter(|suite| instances.iter().any(|one| one.suite == suite.name));
        selected.map(|suite| if self.quick { Suite { name: suite.name, ..QUICK } } else { suite })
    }

    fn selects_roads(&self) -> bool {
        let is_all = self.suites.is_empty() && self.only.is_empty();
        is_all || self.suites.iter().any(|given| given == roads::NAME)
    }

    fn data(&self) -> Result<PathBuf> {
        let data = self.data.clone().unwrap_or_else(|| workspace::target_dir().join("data"));
        ensure!(data.is_dir(), "{} is not a directory; see cargo xtask fetch-data", data.display());
        Ok(data)
    }

    /// Absolute, because the runs happen elsewhere.
    fn facloc(&self) -> Result<PathBuf> {
        let facloc = self.facloc.clone().map_or_else(workspace::build_facloc, Ok)?;
        facloc.canonicalize().with_context(|| format!("no {}", facloc.display()))
    }

    fn solve<'a>(&self, instances: &[&'a Instance]) -> Result<Vec<Run<'a>>> {
        let solver = Solver {
            data: self.data()?,
            facloc: self.facloc()?,
            threads: self.threads.or((self.jobs.get() > 1).then_some(NonZeroUsize::MIN)),
        };
        let limited = self.public_suites(instances).flat_map(|suite| {
            let members = instances.iter().filter(move |one| one.suite == suite.name);
            members.map(move |&one| (one, self.time_limit.unwrap_or(suite.seconds)))
        });
        let queue: Vec<_> = limited.collect();
        println!("{}", Run::header());
        let runs = queue.into_iter().par_bridge().map(|(one, seconds)| solver.run(one, seconds));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.get()).build()?;
        Ok(pool.install(|| runs.inspect(|run| println!("{run}")).collect()))
    }

    /// A verdict that says so where the runs were not those that the target speaks of.
    fn judge(&self, suite: Suite, runs: &[Run], all: &[Instance]) -> Verdict {
        let runs: Vec<_> = runs.iter().filter(|run| run.instance.suite == suite.name).collect();
        let mut verdict = suite.judge(&runs);
        let whole = all.iter().filter(|one| one.suite == suite.name).count();
        if runs.len() < whole {
            verdict.findings.push(format!("only {} of its {whole} run", runs.len()));
        }
        if let Some(seconds) = self.time_limit.filter(|&seconds| seconds != suite.seconds) {
            verdict.findings.push(format!("at {seconds} s each, not {}", suite.seconds));
        }
        verdict
    }
}
