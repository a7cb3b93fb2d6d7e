//! `cargo xtask check-install`: gets the command, the Python package and the papers' crates as their
//! users do, away from the checkout, and runs them.

mod command;
mod library;
mod python;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::workspace;

/// Each paper's crate, and whether it needs CBC.
const PAPERS: [(&str, bool); 5] = [
    ("adi-sinha", false),
    ("cflp-5approx", false),
    ("limited-distance", false),
    ("pq-active", true),
    ("pcfl", true),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run only the steps whose name contains this
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Leave out the steps that compile CBC
    #[arg(long)]
    without_cbc: bool,
    /// Build in the dev profile, which is quicker
    #[arg(long)]
    debug: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let changes = output(git().args(["status", "--porcelain"]))?;
    ensure!(changes.is_empty(), "installing takes what is committed, so commit first:\n{changes}");
    let directory = tempfile::tempdir()?;
    let scratch = Scratch {
        directory: directory.path(),
        target: workspace::target_dir().join("check-install"),
        url: format!("file://{}", workspace::root().display()),
        revision: output(git().args(["rev-parse", "HEAD"]))?.trim().into(),
        profile: if args.debug { "--profile=dev" } else { "--profile=release" },
    };
    scratch.share_profiles()?;
    scratch.forget_own_crates()?;
    let mut verdicts = Vec::new();
    let mut step = |name: &str, needs_cbc: bool, check: &dyn Fn() -> Result<()>| {
        let is_named = args.only.as_ref().is_none_or(|text| name.contains(text));
        if is_named && !(needs_cbc && args.without_cbc) {
            println!("\n== {name}");
            verdicts.push((name.to_owned(), check()));
        }
    };
    step("cargo install --git", false, &|| command::from_git(&scratch, false));
    step("cargo install --git --features cbc", true, &|| command::from_git(&scratch, true));
    step("a binary from cargo package", false, &|| command::from_packages(&scratch));
    step("pip install git+URL", false, &|| python::from_git(&scratch));
    step("pip install a wheel", false, &|| python::from_wheel(&scratch));
    step("pip install a source distribution", false, &|| {
        python::from_source_distribution(&scratch)
    });
    for (paper, needs_cbc) in PAPERS {
        let name = format!("a new project that depends on {paper}");
        step(&name, needs_cbc, &|| library::first_example(&scratch, paper, needs_cbc));
    }

    ensure!(!verdicts.is_empty(), "no step is selected");
    println!();
    for (name, verdict) in &verdicts {
        match verdict {
            Ok(()) => println!("pass  {name}"),
            Err(error) => println!("FAIL  {name}: {error:#}"),
        }
    }
    ensure!(verdicts.iter().all(|(_, verdict)| verdict.is_ok()), "not every step passed");
    Ok(())
}

/// A place outside the checkout to install into.
struct Scratch<'a> {
    directory: &'a Path,
    /// One for all steps, so that they compile their common dependencies once.
    target: PathBuf,
    url: String,
    revision: String,
    profile: &'static str,
}

impl Scratch<'_> {
    /// Gives everything here the workspace's profiles, without which it would compile CBC anew.
    fn share_profiles(&self) -> Result<()> {
        let manifest = fs::read_to_string(workspace::root().join("Cargo.toml"))?;
        let start = manifest.find("[profile.").unwrap_or(manifest.len());
        fs::create_dir(self.directory.join(".cargo"))?;
        Ok(fs::write(self.directory.join(".cargo/config.toml"), &manifest[start..])?)
    }

    /// Cargo takes the sources of a git dependency never to change, and so would install what it
    /// compiled here from an earlier commit.
    fn forget_own_crates(&self) -> Result<()> {
        workspace::run(self.cargo(workspace::root()).args(["clean", "--workspace", self.profile]))
    }

    fn cargo(&self, directory: &Path) -> Command {
        let mut cargo = workspace::cargo();
        cargo.current_dir(directory).env("CARGO_TARGET_DIR", &self.target);
        cargo
    }
}

fn git() -> Command {
    let mut git = Command::new("git");
    git.current_dir(workspace::root());
    git
}

/// The standard output of a command that must succeed.
fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(std::process::Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    let text = String::from_utf8(output.stdout)?;
    ensure!(output.status.success(), "{command:?} ended with {}\n{text}", output.status);
    Ok(text)
}
