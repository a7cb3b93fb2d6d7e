//! The chosen exhibits of one paper: their jobs, less those already done, and then their reports.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};

use super::checkpoint::{Checkpoints, Finished};
use super::paper::Recipe;
use super::summary::Verdicts;
use super::verdict::Judgement;
use super::{Design, Exhibit, Job, Paper, Records, Table, row, runner};
use crate::files::write_whole;

/// Which jobs to run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Work {
    /// All, after discarding the checkpoints.
    Afresh,
    /// Those that no checkpoint holds.
    Resume,
    /// Those of one shard that no checkpoint holds.
    Shard(Shard),
    /// None.
    Merge,
}

/// The `index`th of `count` parts of the jobs, counted from 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Jobs are dealt like cards, each round starting one shard later. Without that shift, a list
    /// in which every second job is slow would leave half the shards with all the work.
    fn holds(self, position: usize) -> bool {
        (position + position / self.count) % self.count == self.index - 1
    }
}

impl FromStr for Shard {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        text.split_once('/')
            .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)))
            .filter(|&(index, count)| (1..=count).contains(&index))
            .map(|(index, count)| Self { index, count })
            .context("expected I/N with I from 1 to N, such as 3/8")
    }
}

pub(super) struct Study<'a> {
    paper: &'a Paper,
    design: &'a Design,
    directory: PathBuf,
    exhibits: Vec<(&'a Exhibit, Recipe, Vec<Job>)>,
}

impl<'a> Study<'a> {
    pub(super) fn new(paper: &'a Paper, design: &'a Design, out: &Path) -> Self {
        let directory = out.join(paper.name).join(design.pick("sample", "full"));
        Self { paper, design, directory, exhibits: Vec::new() }
    }

    pub(super) fn add(&mut self, exhibit: &'a Exhibit) -> Result<()> {
        let recipe = exhibit.recipe.context("this build lacks CBC")?;
        self.exhibits.push((exhibit, recipe, (recipe.jobs)(self.design)?));
        Ok(())
    }

    /// `None` if it wrote no report.
    pub(super) fn run(&self, work: Work, threads: usize) -> Result<Option<Verdicts>> {
        if self.exhibits.is_empty() {
            return Ok(None);
        }
        let checkpoints = Checkpoints::new(&self.directory, self.paper, self.design);
        if work == Work::Afresh {
            checkpoints.discard()?;
        }
        let mut finished = checkpoints.read()?;
        let shard @ Shard { index, count } =
            if let Work::Shard(shard) = work { shard } else { Shard { index: 1, count: 1 } };
        let jobs = self.distinct_jobs().enumerate();
        let jobs = jobs.filter_map(|(position, job)| shard.holds(position).then_some(job));
        let (done, due): (Vec<&Job>, Vec<&Job>) =
            jobs.partition(|job| finished.contains_key(&job.key));
        let (name, total) = (self.paper.name, done.len() + due.len());

        if let (Work::Merge, [first, ..]) = (work, &due[..]) {
            let (missing, directory) = (due.len(), self.directory.display());
            bail!(
                "{missing} of {total} jobs have no record in {directory}, the first being {}; \
                 run their shards, or leave out --merge to run them here",
                first.key
            );
        }
        eprintln!("{name}: {total} jobs, {} of them read from checkpoints", done.len());
        if !due.is_empty() {
            let checkpoint = checkpoints.of_shard(&format!("shard-{index}-of-{count}"))?;
            finished.extend(runner::run(name, &due, threads, checkpoint)?);
        }
        if let Work::Shard(_) = work {
            eprintln!("{name}: shard {index}/{count} is done; after the last one, use --merge");
            return Ok(None);
        }
        self.write_reports(&finished).map(Some)
    }

    fn distinct_jobs(&self) -> impl Iterator<Item = &Job> {
        let mut seen = HashSet::new();
        self.exhibits.iter().flat_map(|(.., jobs)| jobs).filter(move |job| seen.insert(&job.key))
    }

    fn write_reports(&self, finished: &Finished) -> Result<Verdicts> {
        let (paper, design) = (self.paper.name, self.design);
        let scale = design.pick("a sample", "in full");
        let mut judged = Vec::new();
        for (Exhibit { name, title, claims, .. }, recipe, jobs) in &self.exhibits {
            let records = jobs.iter().map(|job| (job.key.as_str(), &finished[&job.key]));
            let report = (recipe.report)(design, &Records(records.collect())).context(*name)?;
            ensure!(report.has_judged(claims), "{name} did not judge the claims that it lists");
            let heading = format!("{paper} {name}: {title} ({scale}, seed {})", design.seed);
            println!("{}", report.write(&self.directory, name, &heading)?);
            judged.extend(report.claims.into_iter().map(|one| (*name, one)));
        }
        let mut verdicts = Table::new(["Where"].into_iter().chain(Judgement::COLUMNS));
        judged.iter().for_each(|(name, one)| verdicts.push([row![name], one.cells()].concat()));
        write_whole(&self.directory.join("verdicts.csv"), &verdicts.to_csv()?)?;
        Ok(Verdicts { paper, judged })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_share_a_slow_job_that_recurs() {
        for (count, period) in [(2, 2), (8, 2), (6, 3), (5, 2)] {
            for index in 1..=count {
                let slow = (0..count * count * period).step_by(period);
                assert_eq!(slow.filter(|&job| Shard { index, count }.holds(job)).count(), count);
            }
        }
    }
}
