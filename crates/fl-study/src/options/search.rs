//! How a problem is solved.

use std::path::PathBuf;
use std::time::Duration;

use super::parsers::not_negative;
use crate::error::Error;
use crate::method::{Method, Parameters};

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchOptions {
    /// What solves the problem
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub(crate) method: Method,
    /// Return the best plan so far after this long, reading included; inf for no limit [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) time_limit: Option<Duration>,
    /// Stop once the plan is proved within this share of the best: 0.01 is 1%
    #[arg(long, value_name = "G", default_value = "1e-6", value_parser = gap)]
    pub(crate) gap: f64,
    /// Also list this many best sets of sites, in order
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub(crate) best: Option<u16>,
    /// The number of threads [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Seeds the search; on one thread the same seed gives the same plan
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// A plan to start from: JSON, a table of assignments or a list of sites
    #[arg(long, value_name = "PLAN")]
    pub(crate) start: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) parameters: Parameters,
}

impl SearchOptions {
    /// Refuses, before anything is read, what the method cannot do.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.method.ensure_installed()?;
        if self.start.is_some() && !self.method.takes_start() {
            return Err(Error::Usage(format!("{} cannot take --start", self.method.name())));
        }
        if self.best.is_some() && self.method != Method::Auto {
            return Err(Error::Usage(format!("{} cannot take --best", self.method.name())));
        }
        self.method.objection_to(&self.parameters).map_or(Ok(()), |why| Err(Error::Usage(why)))
    }

    pub(crate) fn time_limit(&self) -> Duration {
        self.time_limit.unwrap_or(Duration::from_secs(60))
    }

    /// The time for work that the answer does not depend on: what was asked for, else a little.
    pub(crate) fn time_for_extras(&self) -> Duration {
        self.time_limit.unwrap_or(Duration::from_secs(5))
    }
}

fn gap(text: &str) -> Result<f64, &'static str> {
    Some(not_negative(text)?).filter(|gap| gap.is_finite()).ok_or("expected a share such as 0.01")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Ok(Duration::try_from_secs_f64(not_negative(text)?).unwrap_or(Duration::MAX))
}
