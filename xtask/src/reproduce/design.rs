//! The choices that decide which jobs run and what they find.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};

#[derive(Debug, Clone, Default)]
pub(super) struct Design {
    /// The paper's whole design, not a sample of it.
    pub(super) is_full: bool,
    pub(super) seed: u64,
    /// What `--repeat` gave.
    pub(super) repeat: Option<NonZeroUsize>,
    /// What `--time-limit` gave.
    pub(super) time_limit: Option<Duration>,
    /// What `--data` gave.
    pub(super) data: Option<PathBuf>,
}

impl Design {
    /// `sample` by default, and `full` under `--full`.
    pub(super) fn pick<T>(&self, sample: T, full: T) -> T {
        if self.is_full { full } else { sample }
    }

    /// How many instances to draw of one kind. More only add to those of fewer.
    pub(super) fn draws(&self, sample: usize, full: usize) -> usize {
        self.pick(sample, full) * self.repeat.map_or(1, NonZeroUsize::get)
    }

    /// The seed of the instance called `name`, whichever job, thread or shard draws it.
    pub(super) fn seed_of(&self, name: &str) -> u64 {
        let digest = Sha256::new().chain_update(self.seed.to_le_bytes()).chain_update(name);
        digest.finalize().iter().take(8).fold(0, |seed, &byte| seed << 8 | u64::from(byte))
    }

    /// The time that an exact solver gets for one instance.
    pub(super) fn time_limit_or(&self, default_seconds: f64) -> Duration {
        self.time_limit.unwrap_or(Duration::from_secs_f64(default_seconds))
    }

    /// A public file such as `orlib-cap/capa.txt`, or an error that says how to get it.
    pub(super) fn data_file(&self, name: &str) -> Result<PathBuf> {
        let advice = "get the public files with `cargo xtask fetch-data DIR` and pass `--data DIR`";
        let directory = self.data.as_ref().with_context(|| format!("it needs {name}: {advice}"))?;
        let path = directory.join(name);
        ensure!(path.is_file(), "{} is missing: {advice}", path.display());
        Ok(path)
    }
}
