//! The commands, one a file.

mod check;
mod completions;
mod explore;
mod export;
mod generate;
mod matrix;
mod run;
mod solve;
mod sweep;

use std::ffi::OsString;

use anyhow::Result;
use clap::{Args, FromArgMatches, Parser};

use crate::exit::Exit;

const EXAMPLES: &str = "\
Examples:
  facloc solve --sites sites.csv --clients clients.csv --out plan
  facloc check --sites sites.csv --clients clients.csv --plan today.csv
  facloc sweep --clients towns.csv --open 1..12
  facloc run study.toml --out study
  facloc explore --sites sites.csv --clients clients.csv

Exit status: 0 a plan, 2 bad input or usage, 3 infeasible, 4 stopped with no plan, 1 anything else.";

/// Decides where to open sites and whom each one serves.
#[derive(Parser)]
#[command(name = "facloc", version, after_help = EXAMPLES, max_term_width = 100)]
pub(crate) enum Command {
    /// Find the best plan
    #[command(after_help = solve::EXAMPLES, allow_negative_numbers = true)]
    Solve(solve::Args),
    /// Price any plan, list the rules that it breaks, and compare it with the best
    #[command(after_help = check::EXAMPLES, allow_negative_numbers = true)]
    Check(check::Args),
    /// Solve for each value of a flag, such as the number of sites
    #[command(after_help = sweep::EXAMPLES, allow_negative_numbers = true)]
    Sweep(sweep::Args),
    /// Solve a study file's scenarios, and compare them with the first
    #[command(after_help = run::EXAMPLES)]
    Run(run::Args),
    /// Open the report as a live page, where each change solves again
    #[command(after_help = explore::EXAMPLES, allow_negative_numbers = true)]
    Explore(explore::Args),
    /// Write the model for any MIP solver
    #[command(after_help = export::EXAMPLES, allow_negative_numbers = true)]
    Export(export::Args),
    /// Write every allowed pair's distance, as by road
    #[command(after_help = matrix::EXAMPLES, allow_negative_numbers = true)]
    Matrix(matrix::Args),
    /// Draw one of the papers' random instances
    #[command(subcommand, after_help = generate::EXAMPLES)]
    Generate(generate::Family),
    /// Print a script that completes facloc's flags in a shell
    #[command(after_help = completions::EXAMPLES)]
    Completions(completions::Args),
}

impl Command {
    /// A sound `facloc solve`. Defining the other commands too takes as long as a small solve.
    pub(crate) fn of_solve(arguments: &[OsString]) -> Option<Self> {
        let own = arguments.get(1..).filter(|own| own.first().is_some_and(|it| it == "solve"))?;
        let command = solve::Args::augment_args(clap::Command::new("solve"));
        let matches = command.allow_negative_numbers(true).try_get_matches_from(own).ok()?;
        solve::Args::from_arg_matches(&matches).ok().map(Self::Solve)
    }

    pub(crate) fn run(self) -> Result<Exit> {
        // The commands that search catch signals later, once there is a plan to keep.
        if !matches!(
            self,
            Self::Solve(_) | Self::Check(_) | Self::Sweep(_) | Self::Run(_) | Self::Explore(_)
        ) {
            crate::signals::guard_files();
        }
        match self {
            Self::Solve(args) => solve::run(&args),
            Self::Check(args) => check::run(&args),
            Self::Sweep(args) => sweep::run(&args),
            Self::Run(args) => run::run(&args),
            Self::Explore(args) => explore::run(&args),
            Self::Export(args) => export::run(&args),
            Self::Matrix(args) => matrix::run(&args),
            Self::Generate(family) => generate::run(&family),
            Self::Completions(args) => completions::run(&args),
        }
    }
}
