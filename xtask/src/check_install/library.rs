//! A new project whose only dependency is one paper's crate.

use std::fs;

use anyhow::{Context, Result, ensure};

use super::{Scratch, output};
use crate::workspace;

pub(super) fn first_example(scratch: &Scratch, paper: &str, needs_cbc: bool) -> Result<()> {
    let page = fs::read_to_string(workspace::root().join(format!("crates/{paper}/src/lib.rs")))?;
    let example = first_rust_block(&page).context("the crate's page has no example")?;
    let project = scratch.directory.join(paper);
    fs::create_dir_all(project.join("src"))?;
    // As a doc test, because rustdoc knows how to make a program of an example.
    fs::write(project.join("src/lib.rs"), example)?;
    fs::write(project.join("Cargo.toml"), manifest(scratch, paper))?;

    let tree = output(scratch.cargo(&project).args(["tree", "--prefix=none"]))?;
    let builds_cbc = tree.lines().any(|line| line.starts_with("cbc-src "));
    ensure!(builds_cbc == needs_cbc, "CBC is {}a dependency", if builds_cbc { "" } else { "not " });
    let tests = output(scratch.cargo(&project).args(["test", scratch.profile, "--doc"]))?;
    ensure!(tests.contains("ok. 1 passed"), "the example did not run:\n{tests}");
    Ok(())
}

fn manifest(Scratch { url, revision, .. }: &Scratch, paper: &str) -> String {
    format!(
        "package = {{ name = 'uses-{paper}', edition = '2024' }}\n\
         dependencies.{paper} = {{ git = {url:?}, rev = '{revision}' }}\n"
    )
}

fn first_rust_block(page: &str) -> Option<String> {
    const FENCE: &str = "//! ```";
    let mut blocks = page.split(FENCE).skip(1).step_by(2);
    let block = blocks.find(|block| block.starts_with('\n') || block.starts_with("rust\n"))?;
    Some(format!("{FENCE}{block}{FENCE}\n"))
}
