//! The command line, and which exhibits it asks for.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::study::{Shard, Study, Work};
use super::verdict::RULE;
use super::{Design, Exhibit, PAPERS, Paper};
use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to regenerate, such as `table2`, or `all`
    #[arg(value_name = "TABLE", required_unless_present = "list")]
    names: Vec<String>,
    /// Only this paper; may be repeated
    #[arg(long, value_name = "NAME")]
    paper: Vec<String>,
    /// List the papers' tables, figures and claims
    #[arg(long, conflicts_with = "names")]
    list: bool,
    /// Run the paper's whole design, not a sample, resuming from its checkpoints
    #[arg(long)]
    full: bool,
    /// Draw N times as many random instances, to narrow the intervals
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    repeat: Option<u16>,
    /// Run the Ith of N parts of the jobs, counted from 1, and write no table
    #[arg(long, value_name = "I/N", group = "checkpoints")]
    shard: Option<Shard>,
    /// Run nothing, and write the tables from what the shards recorded
    #[arg(long, group = "checkpoints")]
    merge: bool,
    /// Resume a sample from its checkpoints
    #[arg(long, group = "checkpoints")]
    resume: bool,
    /// Discard the checkpoints of a full run and start again
    #[arg(long, group = "checkpoints")]
    fresh: bool,
    /// The public files, as `cargo xtask fetch-data` lays them out
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Where tables and checkpoints go [default: target/reproduce]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The seed from which every instance is drawn
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// An exact solver's time for one instance [default: each table states its own]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_limit: Option<Duration>,
    /// Jobs to run at once [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    run_on(PAPERS, &args)
}

pub(super) fn run_on(papers: &[Paper], args: &Args) -> Result<()> {
    let papers = choose_papers(papers, &args.paper)?;
    if args.list {
        papers.into_iter().for_each(|paper| println!("{}", listing(paper)));
        println!("{RULE}");
        return Ok(());
    }
    let chosen = choose_exhibits(&papers, &args.names)?;
    #[cfg(not(feature = "cbc"))]
    if chosen.iter().flat_map(|(_, exhibits)| exhibits).any(|exhibit| exhibit.recipe.is_none()) {
        return workspace::rerun_with_cbc();
    }

    let design = args.design();
    let out = args.out.clone().unwrap_or_else(|| workspace::target_dir().join("reproduce"));
    let cores = || std::thread::available_parallelism().ok();
    let threads = args.threads.or_else(cores).map_or(1, NonZeroUsize::get);
    // One table that lacks its data, or one paper that fails, does not hold up the others.
    let mut failures = Vec::new();
    for (paper, exhibits) in chosen {
        let mut study = Study::new(paper, &design, &out);
        for exhibit in exhibits {
            let added = study.add(exhibit).context(format!("{} {}", paper.name, exhibit.name));
            failures.extend(added.err());
        }
        failures.extend(study.run(args.work(), threads).context(paper.name).err());
    }
    let failures: Vec<String> = failures.iter().map(|error| format!("\n  {error:#}")).collect();
    ensure!(failures.is_empty(), "not regenerated:{}", failures.concat());
    Ok(())
}

impl Args {
    fn design(&self) -> Design {
        let Self { full, seed, time_limit, .. } = *self;
        let repeat = self.repeat.and_then(|times| NonZeroUsize::new(times.into()));
        Design { is_full: full, seed, repeat, time_limit, data: self.data.clone() }
    }

    fn work(&self) -> Work {
        match self.shard {
            Some(shard) => Work::Shard(shard),
            None if self.merge => Work::Merge,
            None if self.resume || (self.full && !self.fresh) => Work::Resume,
            None => Work::Afresh,
        }
    }
}

pub(super) fn listing(paper: &Paper) -> String {
    let mut lines = vec![format!("{}: {}", paper.name, paper.title)];
    for exhibit in paper.exhibits {
        lines.push(format!("  {:<10} {}", exhibit.name, exhibit.title));
        for claim in exhibit.claims {
            let caveat = claim.caveat().map_or(String::new(), |caveat| format!(" {caveat}"));
            lines.push(format!("{:12} - {} [{}].{caveat}", "", claim.text, claim.test()));
        }
    }
    lines.extend(paper.omitted.iter().map(|(what, why)| format!("  not made   {what}: {why}.")));
    lines.join("\n") + "\n"
}

fn choose_papers<'a>(papers: &'a [Paper], names: &[String]) -> Result<Vec<&'a Paper>> {
    let known: Vec<&str> = papers.iter().map(|paper| paper.name).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        bail!("there is no paper called {name}; there are {}", known.join(", "));
    }
    let is_chosen =
        |paper: &&Paper| names.is_empty() || names.iter().any(|name| name == paper.name);
    Ok(papers.iter().filter(is_chosen).collect())
}

/// It is an error to name an exhibit that none of `papers` has, and worth a line if some lack it.
fn choose_exhibits<'a>(
    papers: &[&'a Paper],
    names: &[String],
) -> Result<Vec<(&'a Paper, Vec<&'a Exhibit>)>> {
    let means = |name: &str, exhibit: &Exhibit| name == "all" || name == exhibit.name;
    for name in names {
        let lacking: Vec<String> = papers
            .iter()
            .filter(|paper| !paper.exhibits.iter().any(|exhibit| means(name, exhibit)))
            .map(|paper| {
                let known: Vec<&str> = paper.exhibits.iter().map(|exhibit| exhibit.name).collect();
                format!("{} has no {name}; it has {}", paper.name, known.join(", "))
            })
            .collect();
        ensure!(lacking.len() < papers.len(), "{}", lacking.join("\n"));
        lacking.iter().for_each(|line| eprintln!("{line}"));
    }
    let is_chosen = |exhibit: &&Exhibit| names.iter().any(|name| means(name, exhibit));
    Ok(papers
        .iter()
        .map(|&paper| (paper, paper.exhibits.iter().filter(is_chosen).collect()))
        .collect())
}

fn parse_seconds(text: &str) -> Result<Duration> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.filter(|limit| !limit.is_zero()).context("expected a number of seconds above 0")
}
