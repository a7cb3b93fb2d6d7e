//! The other solvers: setting them up, and running them. Their drivers are in xtask/peers.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::Args;
use crate::workspace;

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum MipPeer {
    Highs,
    Scip,
    Cbc,
    CpSat,
}

impl MipPeer {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Highs => "HiGHS",
            Self::Scip => "SCIP",
            Self::Cbc => "CBC",
            Self::CpSat => "CP-SAT",
        }
    }
}

#[derive(Debug, Clone, Copy, Deserialize, Serialize)]
pub(super) struct PeerRun {
    /// The time to the proof, or else the time at which the peer was stopped.
    pub(super) seconds: f64,
    /// The optimum, if it was proved; from a heuristic, its best.
    pub(super) objective: Option<f64>,
    /// Whether it proved that there is no solution.
    #[serde(default)]
    is_infeasible: bool,
}

impl PeerRun {
    pub(super) fn is_finished(&self) -> bool {
        self.objective.is_some() || self.is_infeasible
    }

    pub(super) fn of(command: &mut Command) -> Result<Self> {
        let output = command.stderr(Stdio::inherit()).output();
        let output = output.with_context(|| format!("cannot start {command:?}"))?;
        ensure!(output.status.success(), "{command:?} ended with {}", output.status);
        let text = String::from_utf8_lossy(&output.stdout);
        serde_json::from_str(text.lines().last().unwrap_or_default())
            .with_context(|| format!("{command:?} printed no result"))
    }
}

fn source(name: &str) -> PathBuf {
    workspace::root().join("xtask/peers").join(name)
}

fn home() -> PathBuf {
    workspace::target_dir().join("peers")
}

/// A command that runs one of the Python drivers.
pub(super) fn python_driver(args: &Args, script: &str) -> Result<Command> {
    let set_up = || set_up_python("venv", "requirements.txt");
    let python = args.python.clone().map_or_else(set_up, Ok).context(
        "cannot set up the peers. They need python3 with its venv module (on Debian, \
         python3-venv), or give --python one that has xtask/peers/requirements.txt",
    )?;
    let mut command = Command::new(python);
    command.arg("-B").arg(source(script));
    Ok(command)
}

/// A command that runs OSRM's driver. It is set up apart, so that the others need no newer Python.
pub(super) fn osrm_driver(args: &Args) -> Result<Command> {
    let set_up = || set_up_python("osrm-venv", "requirements-osrm.txt");
    let python = args.python.clone().map_or_else(set_up, Ok).context(
        "cannot set up OSRM. It needs python3 to be 3.12 or later, or give --python one that has \
         xtask/peers/requirements-osrm.txt",
    )?;
    let mut command = Command::new(python);
    command.arg(source("osrm_matrix.py"));
    Ok(command)
}

/// A command that runs pandas and GDAL.
pub(super) fn reading_driver(args: &Args) -> Result<Command> {
    let set_up = || set_up_python("reading-venv", "requirements-reading.txt");
    let python = args.python.clone().map_or_else(set_up, Ok).context(
        "cannot set up the readers. Give --python one that has xtask/peers/requirements-reading.txt",
    )?;
    let mut command = Command::new(python);
    command.arg(source("read_tables.py"));
    Ok(command)
}

fn set_up_python(name: &str, requirements: &str) -> Result<PathBuf> {
    let (venv, wanted) = (home().join(name), source(requirements));
    let (python, installed) = (venv.join("bin/python"), venv.join("requirements.txt"));
    if std::fs::read(&installed).ok() != Some(std::fs::read(&wanted)?) {
        eprintln!("Installing the peers in {}.", venv.display());
        workspace::run(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&venv))?;
        let install = "-m pip install --quiet --no-compile --disable-pip-version-check -r";
        workspace::run(Command::new(&python).args(install.split(' ')).arg(&wanted))?;
        std::fs::copy(wanted, installed)?;
    }
    Ok(python)
}

/// A command that runs LEMON's driver, compiled for this very processor.
pub(super) fn lemon_driver() -> Result<Command> {
    let (code, program) = (source("lemon_flows.cpp"), home().join("lemon_flows"));
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    if modified(&program) < modified(&code) {
        std::fs::create_dir_all(home())?;
        let mut compile = Command::new("c++");
        compile.args(["-std=c++14", "-O3", "-march=native", "-DNDEBUG", "-w"]).arg(code);
        workspace::run(compile.args(["-llemon", "-o"]).arg(&program))
            .context("cannot build LEMON's driver. On Debian: apt-get install g++ liblemon-dev")?;
    }
    Ok(Command::new(program))
}
