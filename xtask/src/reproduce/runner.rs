//! Runs jobs on several threads, and records each as it ends.

use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rayon::ThreadPoolBuilder;
use serde_json::Value;

use super::Job;
use super::checkpoint::Finished;
use crate::journal::Journal;

/// Progress comes as whole lines, which also suit a cluster's log.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(5);
const UNPOISONED: &str = "no job runs while the lock is held";

/// Runs `jobs`. After one fails no more start, and those under way are still recorded.
pub(super) fn run(
    paper: &str,
    jobs: &[&Job],
    threads: usize,
    checkpoint: Journal,
) -> Result<Finished> {
    let now = Instant::now();
    let log =
        Mutex::new(Log { paper, total: jobs.len(), checkpoint, started: now, last_told: now });
    let (alone, together) = jobs.iter().rev().partition(|job| job.is_alone);
    let queue = Mutex::new(together);
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(|| work(&queue, 1, &log))).collect();
        let mut ends = workers.into_iter().map(|worker| worker.join());
        ends.try_for_each(|end| end.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    work(&Mutex::new(alone), threads, &log)?;
    Ok(log.into_inner().expect(UNPOISONED).checkpoint.records)
}

/// Takes jobs from the back of `queue`. A pool of its own keeps a job's parallel loops from
/// picking up another job's work, which would spoil its times.
fn work(queue: &Mutex<Vec<&Job>>, threads: usize, log: &Mutex<Log>) -> Result<()> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
    let next = || queue.lock().expect(UNPOISONED).pop();
    while let Some(job) = next() {
        pool.install(&job.work)
            .and_then(|record| log.lock().expect(UNPOISONED).add(&job.key, record))
            .with_context(|| format!("the job {} failed", job.key))
            .inspect_err(|_| queue.lock().expect(UNPOISONED).clear())?;
    }
    Ok(())
}

struct Log<'a> {
    paper: &'a str,
    total: usize,
    checkpoint: Journal,
    started: Instant,
    last_told: Instant,
}

impl Log<'_> {
    fn add(&mut self, key: &str, record: Value) -> Result<()> {
        self.checkpoint.keep(key, record)?;
        let Self { paper, total, .. } = *self;
        let done = self.checkpoint.records.len();
        if done == total || self.last_told.elapsed() >= PROGRESS_INTERVAL {
            self.last_told = Instant::now();
            let seconds = self.started.elapsed().as_secs_f64();
            eprintln!("{paper}: {done} of {total} jobs after {seconds:.0} s ({key})");
        }
        Ok(())
    }
}
