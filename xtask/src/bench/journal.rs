//! Finished runs on disk, so that a bench carries on where it was stopped.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::files::write_whole;

pub(super) struct Journal {
    path: PathBuf,
    runs: BTreeMap<String, Value>,
    /// The runs that are to be measured again. They stay on disk until they are.
    stale: BTreeSet<String>,
}

impl Journal {
    pub(super) fn open(path: PathBuf, is_fresh: bool) -> Result<Self> {
        let runs: BTreeMap<String, Value> = match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(BTreeMap::new()),
            bytes => bytes.and_then(|bytes| Ok(serde_json::from_slice(&bytes)?)),
        }
        .with_context(|| format!("cannot use {}; remove it to start again", path.display()))?;
        let stale = runs.keys().filter(|_| is_fresh).cloned().collect();
        Ok(Self { path, runs, stale })
    }

    pub(super) fn recall<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        T::deserialize(self.runs.get(key).filter(|_| !self.stale.contains(key))?).ok()
    }

    pub(super) fn keep<T: Serialize>(&mut self, key: &str, run: T) -> Result<T> {
        self.stale.remove(key);
        self.runs.insert(key.into(), serde_json::to_value(&run)?);
        write_whole(&self.path, &serde_json::to_vec_pretty(&self.runs)?)?;
        Ok(run)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fresh_bench_forgets_only_what_it_measures_again() {
        let directory = tempfile::tempdir().unwrap();
        let open = |is_fresh| Journal::open(directory.path().join("runs.json"), is_fresh).unwrap();
        open(false).keep("first", 1).unwrap();
        open(false).keep("second", 2).unwrap();
        let mut fresh = open(true);
        assert_eq!(fresh.recall::<i32>("first"), None);
        fresh.keep("first", 3).unwrap();
        assert_eq!(fresh.recall("first"), Some(3));
        assert_eq!(["first", "second"].map(|key| open(false).recall(key)), [Some(3), Some(2)]);
    }
}
