//! Which figures of access an answer gives, beyond those for everyone.

use fl_core::{Objective, Problem};

use super::distance::Distance;
use crate::error::Error;

/// More would not fit a table, and each takes a pass over the clients.
const MOST_BANDS: usize = 100;

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Access")]
pub(crate) struct AccessOptions {
    /// Give the share of everyone within each of these distances, as in 10,30,60 or 15min,1h
    #[arg(long, value_name = "LIST", value_parser = bands)]
    bands: Vec<Bands>,
    /// Give the figures of access for each value of this client column too, such as district
    #[arg(long, value_name = "COLUMN", requires = "clients")]
    pub(crate) by: Vec<String>,
}

#[derive(Debug, Clone)]
struct Bands(Vec<Distance>);

/// In `10,30,60min` the last unit is that of all.
fn bands(text: &str) -> Result<Bands, &'static str> {
    let pieces = text.split(',').map(str::trim).filter(|piece| !piece.is_empty());
    let all = pieces.map(str::parse).collect::<Result<Vec<Distance>, _>>()?;
    let (last, others) = all.split_last().ok_or("expected distances, as in 10,30,60")?;
    if all.iter().filter_map(|band| band.bare()).any(|bare| !(0.0..f64::INFINITY).contains(&bare)) {
        return Err("expected distances of 0 or more");
    }
    let unit = last.unit().filter(|_| others.iter().all(|band| band.unit().is_none()));
    Ok(Bands(all.iter().map(|band| band.or_in(unit)).collect()))
}

impl AccessOptions {
    /// The client columns to read, each after its flag.
    pub(super) fn columns(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.by.iter().map(|name| ("--by", name.clone()))
    }

    /// In the problem's own unit, and in order.
    pub(crate) fn bands(&self, problem: &Problem) -> Result<Vec<f64>, Error> {
        let given = self.bands.iter().flat_map(|bands| &bands.0);
        let bands = given.map(|band| band.in_unit(problem.distance_unit(), "--bands"));
        let mut bands = bands.collect::<Result<Vec<_>, _>>()?;
        bands.sort_by(f64::total_cmp);
        bands.dedup();
        match bands.len() {
            1.. if problem.objective() == Objective::Profit => {
                Err(Error::usage("--bands needs distances, and --prizes gives none"))
            }
            ..=MOST_BANDS => Ok(bands),
            _ => Err(Error::Usage(format!("--bands takes at most {MOST_BANDS} distances"))),
        }
    }
}
