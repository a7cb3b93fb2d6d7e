//! Where the workspace is, and how a task calls cargo.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The directory of the workspace's Cargo.toml.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// Where cargo puts what it builds.
pub(crate) fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), PathBuf::from)
}

/// The cargo that started this task.
pub(crate) fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Runs a command on our own terminal, and fails unless it succeeds.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// Builds the `facloc` command for release, and returns its path.
pub(crate) fn build_facloc() -> Result<PathBuf> {
    let mut build = cargo();
    build.args(["build", "--release", "--package", "fl-cli", "--manifest-path"]);
    run(build.arg(root().join("Cargo.toml")))?;
    Ok(target_dir().join(format!("release/facloc{}", std::env::consts::EXE_SUFFIX)))
}

/// Runs this same task again in a build that has the `cbc` feature.
///
/// CBC takes minutes to compile, so only a task that turns out to need it pays for it.
#[cfg(not(feature = "cbc"))]
pub(crate) fn rerun_with_cbc() -> Result<()> {
    eprintln!("This task needs CBC, whose first build takes several minutes.");
    let mut command = cargo();
    command.args(["run", "--release", "--package", "xtask", "--features", "cbc"]);
    command.arg("--manifest-path").arg(root().join("Cargo.toml"));
    let status = command.arg("--").args(std::env::args_os().skip(1)).status()?;
    // The other process has already said what went wrong.
    std::process::exit(status.code().unwrap_or(1))
}
