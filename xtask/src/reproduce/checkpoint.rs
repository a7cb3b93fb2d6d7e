//! The checkpoints of one paper under one design: a journal for each shard that has run.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::{Design, Paper};
use crate::journal::Journal;

const FORMAT: u32 = 1;
const EXTENSION: &str = "jsonl";

/// Records by their jobs' keys.
pub(super) type Finished = HashMap<String, Value>;

pub(super) struct Checkpoints {
    directory: PathBuf,
    settings: Value,
}

impl Checkpoints {
    pub(super) fn new(directory: &Path, paper: &Paper, design: &Design) -> Self {
        let settings = json!({
            "format": FORMAT,
            "paper": paper.name,
            "revision": paper.revision,
            "full": design.is_full,
            "seed": design.seed,
            "time_limit": design.time_limit.map(|limit| limit.as_secs_f64()),
        });
        Self { directory: directory.join("checkpoints"), settings }
    }

    /// The records of every shard.
    pub(super) fn read(&self) -> Result<Finished> {
        let mut finished = Finished::new();
        for path in self.files()? {
            let mut journal = self.journal(&path);
            journal.read().with_context(|| {
                let path = path.display();
                format!("cannot use {path} (--fresh discards it; another --out keeps it)")
            })?;
            finished.extend(journal.records);
        }
        Ok(finished)
    }

    pub(super) fn discard(&self) -> Result<()> {
        for path in self.files()? {
            let mut journal = self.journal(&path);
            journal.lock()?;
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        Ok(())
    }

    /// One shard's journal, locked against a second run of that shard.
    pub(super) fn of_shard(&self, name: &str) -> Result<Journal> {
        let mut journal = self.journal(&self.directory.join(name).with_extension(EXTENSION));
        journal.lock()?;
        Ok(journal)
    }

    fn journal(&self, path: &Path) -> Journal {
        Journal::new(path.into(), self.settings.clone())
    }

    fn files(&self) -> Result<Vec<PathBuf>> {
        if !self.directory.exists() {
            return Ok(Vec::new());
        }
        let mut paths = fs::read_dir(&self.directory)
            .and_then(|entries| {
                entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>()
            })
            .with_context(|| format!("cannot list {}", self.directory.display()))?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
        paths.sort();
        Ok(paths)
    }
}
