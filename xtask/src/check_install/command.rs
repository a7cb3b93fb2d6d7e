//! The ways to get the `facloc` command.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fl_core::OPTIMAL_GAP;

use super::{Scratch, output};
use crate::workspace;

pub(super) fn from_git(scratch: &Scratch, with_cbc: bool) -> Result<()> {
    let root = scratch.directory.join(if with_cbc { "git-cbc" } else { "git" });
    let mut install = scratch.cargo(scratch.directory);
    install.args(["install", "--locked", "--git", &scratch.url, "--rev", &scratch.revision]);
    install.args(["fl-cli", scratch.profile, "--root"]).arg(&root);
    install.args(with_cbc.then_some("--features=cbc"));
    workspace::run(&mut install)?;
    let optimum = solve_sample(&root, "auto")?;
    if with_cbc {
        let second = solve_sample(&root, "mip")?;
        let agrees = (second - optimum).abs() <= OPTIMAL_GAP * optimum;
        ensure!(agrees, "CBC finds {second}, and the default engine {optimum}");
    }
    Ok(())
}

const UNPUBLISHED: [&str; 3] = ["fl-testkit", "released-api", "xtask"];

pub(super) fn from_packages(scratch: &Scratch) -> Result<()> {
    // Cargo's own verification would compile CBC once more; the install below is the test.
    let mut package = scratch.cargo(workspace::root());
    package.args(["package", "--workspace", "--no-verify"]);
    workspace::run(package.args(UNPUBLISHED.map(|name| format!("--exclude={name}"))))?;

    let root = scratch.directory.join("packaged");
    fs::create_dir(&root)?;
    let versioned = |name: &str| format!("{name}-{}", env!("CARGO_PKG_VERSION"));
    let mut install = scratch.cargo(&root);
    install.args(["install", scratch.profile, "--root", ".", "--path", &versioned("fl-cli")]);
    for entry in fs::read_dir(workspace::root().join("crates"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if UNPUBLISHED.contains(&name.as_str()) {
            continue;
        }
        let archive = scratch.target.join(format!("package/{}.crate", versioned(&name)));
        workspace::run(Command::new("tar").current_dir(&root).arg("-xzmf").arg(archive))?;
        if name != "fl-cli" {
            let path = root.join(versioned(&name));
            install.arg(format!("--config=patch.crates-io.{name}.path={path:?}"));
        }
    }
    workspace::run(&mut install)?;
    solve_sample(&root, "auto").map(drop)
}

/// The main job, by the binary installed under `root`. Returns the optimum.
pub(super) fn solve_sample(root: &Path, method: &str) -> Result<f64> {
    for table in ["sites.csv", "clients.csv"] {
        fs::copy(workspace::root().join("data/iberia").join(table), root.join(table))?;
    }
    let mut solve = Command::new(root.join("bin/facloc"));
    solve.current_dir(root).args(["solve", "--sites", "sites.csv", "--clients", "clients.csv"]);
    solve.args(["--rate", "0.12", "--json", "--method", method, "--out", method]);
    let answer: serde_json::Value = serde_json::from_str(&output(&mut solve)?)?;
    ensure!(answer["status"] == "optimal", "{method} ended as {}", answer["status"]);
    ensure!(root.join(method).join("report.html").is_file(), "no report was written");
    answer["objective"].as_f64().context("the answer has no objective")
}
