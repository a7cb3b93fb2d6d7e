//! The ways to get the Python package.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::{Scratch, command, output};
use crate::workspace;

/// Needs no frame library, since a fresh environment has none.
const MAIN_JOB: &str = "\
import facloc, importlib.resources
answer = facloc.solve(sites='sites.csv', clients='clients.csv', rate=0.12)
assert answer.status == 'optimal' and set(answer.assignments['site']) == set(answer.open)
assert (importlib.resources.files('facloc') / 'py.typed').is_file()
print(answer.objective)";

pub(super) fn from_git(scratch: &Scratch) -> Result<()> {
    install(scratch, "pip-git", format!("git+{}@{}", scratch.url, scratch.revision))
}

pub(super) fn from_wheel(scratch: &Scratch) -> Result<()> {
    let wheel = build(scratch, "wheel")?;
    let name = wheel.display();
    ensure!(name.to_string().contains("-cp311-abi3-"), "{name} is not for every Python from 3.11");
    install(scratch, "pip-wheel", &wheel)
}

pub(super) fn from_source_distribution(scratch: &Scratch) -> Result<()> {
    install(scratch, "pip-sdist", build(scratch, "sdist")?)
}

/// Makes a `wheel` or an `sdist` as any publisher would, and returns its path.
fn build(scratch: &Scratch, kind: &str) -> Result<PathBuf> {
    let root = environment(scratch, &format!("build-{kind}"))?;
    workspace::run(python(scratch, &root).args(["-m", "pip", "install", "--quiet", "build"]))?;
    let mut build = python(scratch, &root);
    build.args(["-m", "build", "--outdir", "dist", &format!("--{kind}")]).arg(workspace::root());
    workspace::run(&mut build)?;
    Ok(fs::read_dir(root.join("dist"))?.next().context("nothing was built")??.path())
}

/// Installs into a fresh environment, whose command and package must agree on the main job.
fn install(scratch: &Scratch, name: &str, source: impl AsRef<std::ffi::OsStr>) -> Result<()> {
    let root = environment(scratch, name)?;
    let mut pip = python(scratch, &root);
    workspace::run(pip.args(["-m", "pip", "install", "--no-cache-dir"]).arg(source))?;
    let printed = command::solve_sample(&root, "auto")?;
    let returned: f64 = output(python(scratch, &root).args(["-c", MAIN_JOB]))?.trim().parse()?;
    let agrees = (returned - printed).abs() <= fl_core::OPTIMAL_GAP * printed;
    ensure!(agrees, "the package finds {returned}, and its command {printed}");
    Ok(())
}

fn environment(scratch: &Scratch, name: &str) -> Result<PathBuf> {
    let root = scratch.directory.join(name);
    workspace::run(Command::new("python3").args(["-m", "venv"]).arg(&root))?;
    Ok(root)
}

fn python(scratch: &Scratch, root: &Path) -> Command {
    let mut python = Command::new(root.join("bin/python"));
    python.current_dir(root).env("CARGO_TARGET_DIR", &scratch.target);
    python.env("MATURIN_PEP517_ARGS", scratch.profile).env("PIP_DISABLE_PIP_VERSION_CHECK", "1");
    python
}
