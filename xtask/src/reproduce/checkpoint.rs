//! Finished jobs on disk: a line of settings, then one line of JSON a job.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Design, Paper};

const FORMAT: u32 = 1;
const EXTENSION: &str = "jsonl";

/// Records by their jobs' keys.
pub(super) type Finished = HashMap<String, Value>;

#[derive(Deserialize)]
struct Line {
    key: String,
    record: Value,
}

/// The checkpoints of one paper under one design: a file for each shard that has run.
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
            self.read_file(&path, &mut finished).with_context(|| {
                let path = path.display();
                format!("cannot use {path} (--fresh discards it; another --out keeps it)")
            })?;
        }
        Ok(finished)
    }

    pub(super) fn discard(&self) -> Result<()> {
        for path in self.files()? {
            let _lock = open_locked(&path)?;
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        Ok(())
    }

    /// Opens one shard's file for more records, cutting off a line that a crash left unfinished.
    pub(super) fn append_to(&self, name: &str) -> Result<Appender> {
        fs::create_dir_all(&self.directory)
            .with_context(|| format!("cannot create {}", self.directory.display()))?;
        let path = self.directory.join(name).with_extension(EXTENSION);
        let mut file = open_locked(&path)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let kept = whole_lines(&bytes).len();
        file.set_len(kept as u64)?;
        let mut appender = Appender { file, path };
        if kept == 0 {
            appender.write_line(&self.settings)?;
        }
        Ok(appender)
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

    fn read_file(&self, path: &Path, finished: &mut Finished) -> Result<()> {
        let bytes = fs::read(path)?;
        let mut lines = str::from_utf8(whole_lines(&bytes))?.lines();
        let Some(first) = lines.next() else { return Ok(()) };
        let theirs: Value = serde_json::from_str(first).context("line 1 is damaged")?;
        for (name, ours) in self.settings.as_object().into_iter().flatten() {
            let theirs = &theirs[name];
            ensure!(theirs == ours, "it was made with {name} {theirs}, and this run has {ours}");
        }
        for (text, number) in lines.zip(2..) {
            let Line { key, record } =
                serde_json::from_str(text).with_context(|| format!("line {number} is damaged"))?;
            finished.entry(key).or_insert(record);
        }
        Ok(())
    }
}

/// One shard's file, locked against a second run of that shard.
pub(super) struct Appender {
    file: File,
    path: PathBuf,
}

impl Appender {
    pub(super) fn append(&mut self, key: &str, record: &Value) -> Result<()> {
        self.write_line(&json!({ "key": key, "record": record }))
    }

    fn write_line(&mut self, value: &Value) -> Result<()> {
        let written = self.file.write_all(format!("{value}\n").as_bytes());
        written.with_context(|| format!("cannot write to {}", self.path.display()))
    }
}

fn open_locked(path: &Path) -> Result<File> {
    let opened = File::options().read(true).append(true).create(true).open(path);
    let file = opened.with_context(|| format!("cannot open {}", path.display()))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => bail!("another run is writing to {}", path.display()),
        // Some clusters' file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)]
}
