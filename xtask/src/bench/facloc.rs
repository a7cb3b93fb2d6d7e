//! Runs of the `facloc` command, timed as a whole process.

use std::io::{BufReader, Seek};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use wait4::Wait4;

use super::Bench;
use crate::verify::answer::{Answer, Run};
use crate::verify::instances::Instance;
use crate::workspace;

/// A proof that takes less than this is timed three times, and the median kept.
const BRIEF_SECONDS: f64 = 0.5;

#[derive(Deserialize, Serialize)]
pub(super) struct Timing {
    pub(super) answer: Answer,
    pub(super) seconds: f64,
    pub(super) peak_bytes: u64,
}

impl Timing {
    pub(super) fn is_proved(&self) -> bool {
        matches!(self.answer.status.as_str(), "optimal" | "infeasible")
    }
}

pub(super) struct Facloc {
    path: PathBuf,
    /// Tells one build's runs from another's.
    digest: String,
    /// What the instances' paths are relative to.
    directory: PathBuf,
}

impl Facloc {
    pub(super) fn new(bench: &Bench, directory: &Path) -> Result<Self> {
        let path = bench.args.facloc.clone().map_or_else(workspace::build_facloc, Ok)?;
        Self::at(&path, directory)
    }

    pub(super) fn at(path: &Path, directory: &Path) -> Result<Self> {
        let path = path.canonicalize().with_context(|| format!("no {}", path.display()))?;
        let digest = Sha256::digest(std::fs::read(&path)?);
        let digest = digest.iter().take(6).map(|byte| format!("{byte:02x}")).collect();
        Ok(Self { path, digest, directory: directory.into() })
    }

    pub(super) fn directory(&self) -> &Path {
        &self.directory
    }

    /// `flags` follow the instance's own. An answer that contradicts the reference is a fault.
    pub(super) fn solve(
        &self,
        bench: &mut Bench,
        instance: &Instance,
        flags: &str,
        limit: f64,
    ) -> Result<Timing> {
        let limit = bench.args.time_limit.unwrap_or(limit);
        let arguments = format!("{} --json --time-limit {limit} {flags}", instance.arguments);
        let key = format!("facloc {} {arguments}", self.digest);
        let timing = match bench.journal.recall(&key) {
            Some(timing) => timing,
            None => bench.journal.keep(&key, self.typical_run(&arguments)?)?,
        };
        let run = Run { instance, answer: timing.answer, seconds: timing.seconds, error: None };
        // A drawn problem may well have no plan, which the peers then confirm.
        let is_judged = instance.standing.is_some() || run.answer.status != "infeasible";
        bench.faults.extend(
            run.fault().filter(|_| is_judged).map(|fault| format!("{}: {fault}", instance.name)),
        );
        Ok(Timing { answer: run.answer, ..timing })
    }

    pub(super) fn export(&self, instance: &Instance, model: &Path) -> Result<()> {
        let mut export = self.command("export", &instance.arguments);
        let output = export.arg("--to").arg(model).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }

    pub(super) fn command(&self, name: &str, arguments: &str) -> Command {
        let mut command = Command::new(&self.path);
        command.current_dir(&self.directory).arg(name).args(arguments.split_whitespace());
        command
    }

    fn typical_run(&self, arguments: &str) -> Result<Timing> {
        let first = self.run(arguments)?;
        if !first.is_proved() || first.seconds >= BRIEF_SECONDS {
            return Ok(first);
        }
        let mut runs = [first, self.run(arguments)?, self.run(arguments)?];
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let [_, median, _] = runs;
        Ok(median)
    }

    fn run(&self, arguments: &str) -> Result<Timing> {
        let mut command = self.command("solve", arguments);
        // A large answer must not pass through our memory, whose peak later children would inherit.
        let mut json = tempfile::tempfile()?;
        command.arg("--quiet").stdout(json.try_clone()?);
        let started = Instant::now();
        let usage = command.spawn()?.wait4()?;
        let seconds = started.elapsed().as_secs_f64();
        json.rewind()?;
        let answer = serde_json::from_reader(BufReader::new(json))
            .with_context(|| format!("facloc solve {arguments} ended with {}", usage.status))?;
        Ok(Timing { answer, seconds, peak_bytes: usage.rusage.maxrss })
    }
}
