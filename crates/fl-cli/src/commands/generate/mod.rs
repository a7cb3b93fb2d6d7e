//! `facloc generate`. Each family has a file, with its flags and a [`Recipe`].

mod adi_sinha;
mod cflp_5approx;
mod limited_distance;
mod pcfl;
mod pq_active;
mod tables;

use std::path::PathBuf;

use anyhow::Result;
use fl_core::{Error, Problem};

use crate::exit::Exit;
use crate::show;

pub(super) const EXAMPLES: &str = "\
Writes tables, and prints the command that solves them.

Example:
  facloc generate limited-distance --points 1000 --seed 7 --out instance";

#[derive(clap::Subcommand)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
pub(crate) enum Family {
    /// Capacities, and independent uniform costs
    AdiSinha(Request<adi_sinha::Flags>),
    /// Capacities with economies of scale, in the unit square
    #[command(name = "cflp-5approx")]
    Cflp5Approx(Request<cflp_5approx::Flags>),
    /// Points in the unit square, to be served by one site within a limit
    LimitedDistance(Request<limited_distance::Flags>),
    /// Prizes, capacities and single sourcing (cbc feature)
    Pcfl(Request<pcfl::Flags>),
    /// Exactly p sites, of at least q clients each (cbc feature)
    PqActive(Request<pq_active::Flags>),
}

pub(super) fn run(family: &Family) -> Result<Exit> {
    match family {
        Family::AdiSinha(request) => request.run(),
        Family::Cflp5Approx(request) => request.run(),
        Family::LimitedDistance(request) => request.run(),
        Family::Pcfl(request) => request.run(),
        Family::PqActive(request) => request.run(),
    }
}

/// One family's flags.
pub(crate) trait Recipe: clap::Args {
    fn draw(&self, seed: u64) -> Result<Problem, Error>;
}

#[derive(clap::Args)]
pub(crate) struct Request<R: Recipe> {
    /// The folder to write the tables into
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    recipe: R,
    /// The same seed gives the same instance
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl<R: Recipe> Request<R> {
    fn run(&self) -> Result<Exit> {
        let flags = tables::write(&self.recipe.draw(self.seed)?, &self.out)?;
        show::answer(&format!("facloc solve {}\n", flags.join(" ")))?;
        Ok(Exit::Success)
    }
}
