//! Independent pieces of work, and what they leave behind.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use fl_core::steps::Step;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub(super) struct Job {
    pub(super) key: String,
    pub(super) is_alone: bool,
    pub(super) work: Box<dyn Fn() -> Result<Value> + Send + Sync>,
}

impl Job {
    /// Work that runs on one thread, beside other jobs, and returns a record.
    ///
    /// Jobs of one paper with the same `key` run once, which is how exhibits share them. JSON has
    /// no infinity or NaN, so a record holds an `Option` for a figure that may be missing.
    pub(super) fn new<Record: Serialize>(
        key: impl Into<String>,
        work: impl Fn() -> Result<Record> + Send + Sync + 'static,
    ) -> Self {
        let work = Box::new(move || Ok(serde_json::to_value(work()?)?));
        Self { key: key.into(), is_alone: false, work }
    }

    /// Runs with no other job beside it, and with every thread. This is for timing parallel code,
    /// and for CBC, whose solves would spend their time limits waiting for one lock.
    pub(super) fn alone(self) -> Self {
        Self { is_alone: true, ..self }
    }
}

/// The records of one exhibit's jobs, by key, in the order of the jobs.
pub(super) struct Records<'a>(pub(super) Vec<(&'a str, &'a Value)>);

impl Records<'_> {
    pub(super) fn get<Record: DeserializeOwned>(&self, key: &str) -> Result<Record> {
        let found = self.0.iter().find(|(other, _)| *other == key);
        decode(found.with_context(|| format!("no job has the key {key}"))?)
    }

    pub(super) fn all<Record: DeserializeOwned>(&self) -> Result<Vec<Record>> {
        self.starting_with("")
    }

    pub(super) fn starting_with<Record: DeserializeOwned>(
        &self,
        prefix: &str,
    ) -> Result<Vec<Record>> {
        self.0.iter().filter(|(key, _)| key.starts_with(prefix)).map(decode).collect()
    }
}

fn decode<Record: DeserializeOwned>(&(key, value): &(&str, &Value)) -> Result<Record> {
    Record::deserialize(value).with_context(|| format!("cannot read the record of {key}"))
}

/// What `work` returns, and the processor seconds that this thread spent on it. A busy machine
/// changes that little, but it is the whole time only in a job that is not [`Job::alone`].
pub(super) fn cpu_timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    (work(), start.elapsed().as_secs_f64())
}

/// Keeps the work that a method reports to its observer. Unlike a time, every run counts the same.
#[derive(Default)]
pub(super) struct Meter(Arc<AtomicU64>);

impl Meter {
    pub(super) fn observer<Operation>(&self) -> impl Fn(&Step<Operation>) + use<Operation> {
        let work = Arc::clone(&self.0);
        move |step| work.store(step.work, Ordering::Relaxed)
    }

    pub(super) fn work(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}
