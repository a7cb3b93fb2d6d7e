//! The command from end to end, on a paper that solves nothing.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Parser;
use tempfile::TempDir;

use super::verdict::{Threshold, Unit};
use super::{
    Args, Claim, Design, Estimate, Exhibit, Job, Paper, Records, Report, Table, command, row,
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
        command::run_on(papers, &CommandLine::try_parse_from(words)?.args)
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
    assert!(out.read(TABLE).starts_with(&fewer) && out.read(CHECKPOINT).lines().count() == 1 + 21);
}

#[test]
fn the_list_has_every_claim_and_a_report_may_judge_no_other() {
    let listing = command::listing(&PAPERS[0]);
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
