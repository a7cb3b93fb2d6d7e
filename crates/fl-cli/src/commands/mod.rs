//! The commands, one a file.

mod solve;

use std::time::Instant;

use anyhow::Result;
use clap::Parser;

use crate::exit::Exit;

const EXAMPLES: &str = "\
Examples:
  facloc solve --sites sites.csv --clients clients.csv --out plan
  facloc check --sites sites.csv --clients clients.csv --plan today.csv
  facloc sweep --clients towns.csv --open 1..12

Exit status: 0 a plan, 2 bad input or usage, 3 infeasible, 4 stopped with no plan, 1 anything else.";

/// Decides where to open sites and whom each one serves.
#[derive(Parser)]
#[command(name = "facloc", version, after_help = EXAMPLES, max_term_width = 100)]
pub(crate) enum Command {
    /// Find the best plan
    #[command(after_help = solve::EXAMPLES, allow_negative_numbers = true)]
    Solve(solve::Args),
}

impl Command {
    pub(crate) fn run(self, started: Instant) -> Result<Exit> {
        match self {
            Self::Solve(args) => solve::run(&args, started),
        }
    }
}
