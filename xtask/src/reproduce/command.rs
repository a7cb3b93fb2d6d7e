//! The command line, and which exhibits it asks for.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::study::{Shard, Study, Work};
use super::summary::summary;
use super::verdict::RULE;
use super::{Design, Exhibit, PAPERS, Paper};
use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to regenerate, such as `table2`; `engine`, for each method beside the default engine;
    /// or `all`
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

fn run_on(papers: &[Paper], args: &Args) -> Result<()> {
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
    let (mut failures, mut written) = (Vec::new(), Vec::new());
    for (paper, exhibits) in chosen {
        let mut study = Study::new(paper, &design, &out);
        for exhibit in exhibits {
            let added = study.add(exhibit).context(format!("{} {}", paper.name, exhibit.name));
            failures.extend(added.err());
        }
        match study.run(args.work(), threads).context(paper.name) {
            Ok(verdicts) => written.extend(verdicts),
            Err(error) => failures.push(error),
        }
    }
    if written.iter().any(|paper| !paper.judged.is_empty()) {
        println!("{RULE}\n");
    }
    if !written.is_empty() {
        println!("{}", summary(&written, &out));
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

fn listing(paper: &Paper) -> String {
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

/// It is an error to name an exhibit that none of `papers` has.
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

/// The command from end to end, on a paper that solves nothing.
#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::PathBuf;

    use anyhow::{Result, bail};
    use clap::Parser;
    use tempfile::TempDir;

    use super::{Args, listing, run_on};
    use crate::reproduce::verdict::{Threshold, Unit};
    use crate::reproduce::{
        Claim, Design, Estimate, Exhibit, Job, Paper, Records, Report, Table, row,
    };

    const ZERO: Claim = Claim::new("All are zero", "Others", Threshold::AtMost(0.0), Unit::Number);

    const PAPERS: &[Paper] = &[Paper {
        name: "toy",
        title: "Draws",
        revision: 1,
        exhibits: &[
            Exhibit::new("table1", "Draws", draws, tabulate).claiming(&[ZERO]),
            Exhibit::new("table2", "The same draws", draws, tabulate).claiming(&[ZERO]),
            Exhibit::new("public", "Draws that need a file", draws_with_data, tabulate),
            Exhibit::new("broken", "Draws and a failure", draws_then_failure, tabulate),
        ],
        omitted: &[("Figure 1", "it is lost")],
    }];

    fn draws(design: &Design) -> Result<Vec<Job>> {
        let job = |number: usize| {
            let key = format!("draw/{number}");
            let seed = design.seed_of(&key);
            let job = Job::new(key, move || Ok((seed, rayon::current_num_threads())));
            if number == 5 { job.alone() } else { job }
        };
        Ok((0..design.draws(3, 7)).map(job).collect())
    }

    fn draws_with_data(design: &Design) -> Result<Vec<Job>> {
        design.data_file("set/file.txt")?;
        draws(design)
    }

    fn draws_then_failure(design: &Design) -> Result<Vec<Job>> {
        let failure = Job::new("last", || -> Result<()> { bail!("no luck") });
        Ok(draws(design)?.into_iter().chain([failure]).collect())
    }

    fn tabulate(_: &Design, records: &Records) -> Result<Report> {
        let mut table = Table::new(["Seed"]);
        records.all::<(u64, usize)>()?.iter().for_each(|(seed, _)| table.push(row![seed]));
        let mut report = Report::new("Some draws.");
        report.table(table);
        report.figure("Nothing", "<svg/>".into());
        report.judge(&ZERO, Estimate::exact(7.0));
        Ok(report)
    }

    #[derive(Parser)]
    struct CommandLine {
        #[command(flatten)]
        args: Args,
    }

    struct Out(TempDir);

    impl Out {
        fn new() -> Self {
            Self(TempDir::new().unwrap())
        }

        fn after(line: &str) -> Self {
            let out = Self::new();
            out.run(line).unwrap();
            out
        }

        fn run(&self, line: &str) -> Result<()> {
            self.run_on(PAPERS, line)
        }

        fn run_on(&self, papers: &[Paper], line: &str) -> Result<()> {
            let start = ["reproduce", "--out", self.0.path().to_str().unwrap()];
            let words = start.into_iter().chain(line.split(' '));
            run_on(papers, &CommandLine::try_parse_from(words)?.args)
        }

        fn assert_fails(&self, line: &str, expected: &str) {
            let error = format!("{:#}", self.run(line).unwrap_err());
            assert!(error.contains(expected), "{error}");
        }

        fn path(&self, name: &str) -> PathBuf {
            self.0.path().join("toy").join(name)
        }

        fn read(&self, name: &str) -> String {
            fs::read_to_string(self.path(name)).unwrap()
        }
    }

    const TABLE: &str = "full/table1.csv";
    const CHECKPOINT: &str = "full/checkpoints/shard-1-of-1.jsonl";

    #[test]
    fn the_seed_decides_the_table_and_the_threads_do_not() {
        let table = |options| Out::after(&format!("table1 --full {options}")).read(TABLE);
        assert_eq!(table("--threads 1"), table("--threads 4"));
        assert_ne!(table("--seed 0"), table("--seed 1"));
    }

    #[test]
    fn only_a_job_that_runs_alone_has_every_thread() {
        let checkpoint = Out::after("table1 --full --threads 3").read(CHECKPOINT);
        assert_eq!((checkpoint.matches(",1]").count(), checkpoint.matches(",3]").count()), (6, 1));
    }

    #[test]
    fn tables_share_jobs_and_write_every_file() {
        let out = Out::after("table1 table2 --full");
        assert_eq!(out.read(CHECKPOINT).lines().count(), 1 + 7);
        assert_eq!(out.read(TABLE), out.read("full/table2.csv"));
        assert_eq!(out.read("full/table2.svg"), "<svg/>");
        assert!(out.read("full/table2.md").contains("![Nothing](table2.svg)"));
        assert!(
            out.read("full/table2-claims.csv")
                .ends_with("All are zero,Others: at most 0,7,does not hold\n")
        );
    }

    #[test]
    fn shards_merge_into_the_table_of_one_run() {
        let out = Out::after("table1 --full --shard 1/3");
        out.run("table1 --full --shard 3/3").unwrap();
        assert!(!out.path(TABLE).exists());
        out.assert_fails("table1 --full --merge", "2 of 7 jobs have no record");
        out.run("table1 --full --shard 2/3").unwrap();
        out.run("table1 --full --merge").unwrap();
        assert_eq!(out.read(TABLE), Out::after("table1 --full").read(TABLE));
        out.assert_fails("table1 --full --shard 0/3", "I from 1 to N");
    }

    #[test]
    fn a_run_cut_off_at_any_byte_resumes() {
        let out = Out::after("table1 --full --threads 1");
        let (table, checkpoint) = (out.read(TABLE), out.read(CHECKPOINT));
        for length in 0..checkpoint.len() {
            fs::write(out.path(CHECKPOINT), &checkpoint[..length]).unwrap();
            out.run("table1 --full --threads 1").unwrap();
            assert_eq!((&out.read(TABLE), &out.read(CHECKPOINT)), (&table, &checkpoint));
        }
    }

    #[test]
    fn a_sample_is_computed_afresh_unless_resumed() {
        let out = Out::after("table1");
        let name = "sample/checkpoints/shard-1-of-1.jsonl";
        let seed = Design::default().seed_of("draw/0").to_string();
        fs::write(out.path(name), out.read(name).replace(&seed, "7")).unwrap();
        for (line, first) in [("table1 --resume", "7"), ("table1", &seed)] {
            out.run(line).unwrap();
            assert_eq!(out.read("sample/table1.csv").lines().nth(1), Some(first));
        }
    }

    #[test]
    fn foreign_damaged_and_busy_checkpoints_are_refused() {
        let out = Out::after("table1 --full");
        out.assert_fails("table1 --full --seed 1", "made with seed 0, and this run has 1");
        out.assert_fails("table1 --full --time-limit 2", "made with time_limit null");
        fs::write(out.path(CHECKPOINT), out.read(CHECKPOINT) + "{\n").unwrap();
        out.assert_fails("table1 --full", "line 9 is damaged");
        out.run("table1 --full --seed 1 --fresh").unwrap();

        let busy = fs::File::open(out.path(CHECKPOINT)).unwrap();
        busy.lock().unwrap();
        out.assert_fails("table1 --full --fresh", "another run is writing");
    }

    #[test]
    fn a_failed_job_is_named_and_the_others_are_kept() {
        let out = Out::new();
        out.assert_fails("broken --full --threads 1", "the job last failed: no luck");
        assert_eq!(out.read(CHECKPOINT).lines().count(), 1 + 6);
    }

    #[test]
    fn what_is_missing_is_named_with_its_remedy() {
        let out = Out::new();
        out.assert_fails("table9", "toy has no table9; it has table1, table2, public, broken");
        out.assert_fails("table1 --paper tot", "there are toy");
        out.assert_fails("public table1 --full", "cargo xtask fetch-data");
        assert!(out.path(TABLE).exists());
    }

    #[test]
    fn more_draws_add_to_those_of_fewer() {
        let out = Out::after("table1 --full");
        let fewer = out.read(TABLE);
        out.run("table1 --full --repeat 3").unwrap();
        assert!(
            out.read(TABLE).starts_with(&fewer) && out.read(CHECKPOINT).lines().count() == 1 + 21
        );
    }

    #[test]
    fn the_list_has_every_claim_and_a_report_may_judge_no_other() {
        let listing = listing(&PAPERS[0]);
        assert!(listing.contains("- All are zero [Others: at most 0]."), "{listing}");
        assert!(listing.contains("not made   Figure 1: it is lost."), "{listing}");
        let out = Out::new();
        crate::files::write_whole(&out.path("set/file.txt"), b"").unwrap();
        let line = format!("public --data {}", out.path("").display());
        out.assert_fails(&line, "did not judge the claims that it lists");
    }

    /// Version 0.1.0 wrote this file, for `reproduce small --paper adi-sinha --full --shard 1/1`.
    #[test]
    fn a_format_1_checkpoint_still_makes_its_table() {
        let (out, name) = (Out::new(), "adi-sinha/full/checkpoints/shard-1-of-1.jsonl");
        let checkpoint = include_bytes!("../../tests/data/checkpoint-format-1.jsonl");
        crate::files::write_whole(&out.0.path().join(name), checkpoint).unwrap();
        out.run_on(super::PAPERS, "small --paper adi-sinha --full --merge").unwrap();
        let table = fs::read_to_string(out.0.path().join("adi-sinha/full/small.csv")).unwrap();
        assert!(table.contains("Method 2,18,98.68,91.92"), "{table}");
    }
}
