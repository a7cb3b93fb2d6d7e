//! `cargo xtask verify`: runs `facloc solve` on public instances and compares each answer with
//! its reference value.

mod answer;
mod instances;
mod suites;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::workspace;
use answer::Run;
use instances::Instance;
use suites::{QUICK, SUITES, Suite};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The suites to run [default: all]
    #[arg(value_parser = SUITES.map(|suite| suite.name))]
    suites: Vec<String>,
    /// The directory of the public instances, as `cargo xtask fetch-data` fills it
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    data: Option<PathBuf>,
    /// Run only the instances whose name contains this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Run only the easy instances, and ask for a proof of each, however busy the machine is
    #[arg(long)]
    quick: bool,
    /// Replace each suite's time limit
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Test this binary, and build none
    #[arg(long, value_name = "PATH")]
    facloc: Option<PathBuf>,
    /// List the suites and what each must show
    #[arg(long)]
    list: bool,
}

impl Args {
    fn selects(&self, instance: &Instance) -> bool {
        (self.suites.is_empty() || self.suites.contains(&instance.suite))
            && self.filter.as_ref().is_none_or(|text| instance.name.contains(text))
            && (instance.is_quick() || !self.quick)
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut instances = instances::load()?;
    instances.retain(|instance| args.selects(instance));
    ensure!(!instances.is_empty(), "no instance matches");
    let selected = SUITES.iter().filter_map(|suite| {
        let members: Vec<_> = instances.iter().filter(|one| one.suite == suite.name).collect();
        let suite = if args.quick { Suite { name: suite.name, ..QUICK } } else { *suite };
        let seconds = args.time_limit.unwrap_or(suite.seconds);
        (!members.is_empty()).then_some((Suite { seconds, ..suite }, members))
    });
    let Some(data) = args.data.as_deref().filter(|_| !args.list) else {
        selected.for_each(|(suite, members)| println!("{}", suite.describe(members.len())));
        return Ok(());
    };
    ensure!(data.is_dir(), "{} is not a directory", data.display());
    let facloc = locate_facloc(args.facloc.as_deref())?;

    let mut verdicts = Vec::new();
    for (suite, members) in selected {
        println!("\n{}\n{}", suite.describe(members.len()), Run::header());
        let solve = |instance| {
            let run = Run::new(&facloc, data, instance, suite.seconds);
            println!("{run}");
            run
        };
        let verdict = suite.judge(&members.into_iter().map(solve).collect::<Vec<_>>());
        println!("{verdict}");
        verdicts.push(verdict);
    }
    println!();
    verdicts.iter().for_each(|verdict| println!("{verdict}"));
    let failed = verdicts.iter().filter(|verdict| !verdict.passes).count();
    println!("verify: {} passed, {failed} failed", verdicts.len() - failed);
    ensure!(failed == 0, "not every suite passed");
    Ok(())
}

/// An absolute path, because the runs happen in the data directory.
fn locate_facloc(given: Option<&Path>) -> Result<PathBuf> {
    let path = given.map_or_else(workspace::build_facloc, |path| Ok(path.into()))?;
    path.canonicalize().with_context(|| format!("cannot find {}", path.display()))
}
