//! `facloc completions`.

use anyhow::Result;
use clap::CommandFactory;

use crate::exit::Exit;
use crate::show;

pub(super) const EXAMPLES: &str = "\
Example:
  source <(facloc completions bash)";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The shell to complete in
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    // By way of memory, because the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Command::command(), "facloc", &mut script);
    show::stream(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}
