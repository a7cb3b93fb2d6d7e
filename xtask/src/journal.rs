//! Finished runs on disk, so that a long task carries on where it was stopped. The file is a line
//! of settings and then one line of JSON a run. Of two lines with one key, the later counts.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Deserialize)]
struct Line {
    key: String,
    record: Value,
}

pub(crate) struct Journal {
    path: PathBuf,
    settings: Value,
    /// What this run may recall, by key.
    pub(crate) records: HashMap<String, Value>,
    /// Opened and locked by the first write, so that readers never wait for a writer.
    file: Option<File>,
}

impl Journal {
    /// Recalls nothing yet. What the file holds stays there until it is measured again.
    pub(crate) fn new(path: PathBuf, settings: Value) -> Self {
        Self { path, settings, records: HashMap::new(), file: None }
    }

    /// Reads the file, if there is one. It must have been made with the same settings.
    pub(crate) fn read(&mut self) -> Result<()> {
        let bytes = match fs::read(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            bytes => bytes?,
        };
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
            self.records.insert(key, record);
        }
        Ok(())
    }

    pub(crate) fn recall<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        T::deserialize(self.records.get(key)?).ok()
    }

    pub(crate) fn keep<T: Serialize>(&mut self, key: &str, run: T) -> Result<T> {
        let record = serde_json::to_value(&run)?;
        let line = format!("{}\n", json!({ "key": key, "record": record }));
        let written = self.lock()?.write_all(line.as_bytes());
        written.with_context(|| format!("cannot write to {}", self.path.display()))?;
        self.records.insert(key.into(), record);
        Ok(run)
    }

    /// Takes the file for this run, and cuts off a line that a crash left unfinished.
    pub(crate) fn lock(&mut self) -> Result<&mut File> {
        let path = &self.path;
        if let Some(file) = self.file.take() {
            return Ok(self.file.insert(file));
        }
        let mut file = (path.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| File::options().read(true).append(true).create(true).open(path))
            .with_context(|| format!("cannot open {}", path.display()))?;
        // Any other error is a file system that has no locks, as on some clusters.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another run is writing to {}", path.display());
        }
        let kept = whole_lines(&fs::read(path)?).len();
        file.set_len(kept as u64)?;
        if kept == 0 {
            file.write_all(format!("{}\n", self.settings).as_bytes())?;
        }
        Ok(self.file.insert(file))
    }
}

fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fresh_run_forgets_only_what_it_measures_again() {
        let directory = tempfile::tempdir().unwrap();
        let fresh = || Journal::new(directory.path().join("runs.jsonl"), json!({}));
        fresh().keep("first", 1).unwrap();
        fresh().keep("second", 2).unwrap();
        let (mut writer, mut reader) = (fresh(), fresh());
        assert_eq!(writer.recall::<i32>("first"), None);
        writer.keep("first", 3).unwrap();
        assert_eq!(writer.recall("first"), Some(3));
        reader.read().unwrap();
        assert_eq!(["first", "second"].map(|key| reader.recall(key)), [Some(3), Some(2)]);
    }
}
