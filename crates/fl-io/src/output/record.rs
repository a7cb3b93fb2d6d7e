//! What an output folder remembers of the files that facloc wrote in it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use flate2::{Crc, CrcWriter};
use serde::{Deserialize, Serialize};

use super::resolve;

const NAME: &str = ".facloc.json";

/// Tells a file from one that has been edited, or put in its place. It survives a copy.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Fingerprint {
    bytes: u64,
    crc32: u32,
}

impl Fingerprint {
    pub(super) fn new(file: &File, crc: &Crc) -> io::Result<Self> {
        Ok(Self { bytes: file.metadata()?.len(), crc32: crc.sum() })
    }

    fn matches(self, path: &Path) -> bool {
        let read = || {
            let (mut file, mut sink) = (File::open(path)?, CrcWriter::new(io::sink()));
            io::copy(&mut file, &mut sink)?;
            Self::new(&file, sink.crc())
        };
        fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() == self.bytes)
            && read().is_ok_and(|found| found == self)
    }
}

/// The files of one run, by their paths within the folder.
type Run = BTreeMap<String, Fingerprint>;

/// Runs that have no name in common, such as a solve and a sweep, stand side by side.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Stored {
    runs: Vec<Run>,
}

#[derive(Debug)]
pub(super) struct Record {
    /// Resolved, as is every path given to it.
    folder: PathBuf,
    earlier: Vec<Run>,
    present: Run,
}

impl Record {
    /// A record that is missing or unreadable claims no file.
    pub(super) fn of(folder: PathBuf) -> Self {
        let bytes = fs::read(folder.join(NAME)).unwrap_or_default();
        let Stored { runs } = serde_json::from_slice(&bytes).unwrap_or_default();
        Self { folder, earlier: runs, present: Run::new() }
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder.join(NAME)
    }

    /// What the record calls `path`, if that is in the folder.
    pub(super) fn name_of(&self, path: &Path) -> Option<String> {
        let parts = path.strip_prefix(&self.folder).ok()?.iter();
        Some(Vec::from_iter(parts.map(|part| part.to_string_lossy())).join("/"))
    }

    /// Why the file that is called `name` must stay as it is, if it must.
    pub(super) fn objection_to(&self, name: &str) -> Option<&'static str> {
        let path = self.folder.join(name);
        match self.earlier.iter().find_map(|run| run.get(name)) {
            _ if !path.exists() => None,
            Some(written) if written.matches(&path) => None,
            Some(_) => Some("has been changed since facloc wrote it"),
            None => Some("is not one of the files that facloc has recorded in this folder"),
        }
    }

    pub(super) fn note(&mut self, name: String, written: Fingerprint) {
        self.present.insert(name, written);
    }

    /// The new record, and the unchanged files that are left of the runs that this one replaces.
    pub(super) fn close(&self) -> io::Result<(Vec<u8>, Vec<PathBuf>)> {
        let is_replaced = |name: &String| self.present.contains_key(name);
        let (replaced, mut runs): (Vec<Run>, Vec<Run>) =
            self.earlier.iter().cloned().partition(|run| run.keys().any(is_replaced));
        let mut left = Vec::new();
        for (name, written) in replaced.iter().flatten().filter(|file| !is_replaced(file.0)) {
            // Neither a link nor a record from elsewhere may lead out of the folder.
            let path = resolve(&self.folder.join(name));
            if self.name_of(&path).as_ref() == Some(name) && written.matches(&path) {
                left.push(path);
            }
        }
        runs.push(self.present.clone());
        Ok((serde_json::to_vec_pretty(&Stored { runs })?, left))
    }
}
