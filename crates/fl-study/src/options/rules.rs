//! The rules of a study that need no table: a budget, a service level, backup, and the inbound
//! rate.

use std::str::FromStr;

use fl_core::{Leg, Problem, ServiceLevel};

use super::distance::Distance;
use super::parsers::not_negative;
use crate::error::Error;

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Rules")]
pub(crate) struct RuleOptions {
    /// The most that the open sites' fixed costs come to, required ones included
    #[arg(long, value_name = "B", value_parser = not_negative, allow_negative_numbers = true)]
    budget: Option<f64>,
    /// Serve at least this share of the weight from at most this far, as in 90%@50 or 95%@15min;
    /// may be repeated
    #[arg(long, value_name = "SHARE@D")]
    service_level: Vec<Promise>,
    /// Keep each service level for each value of this client column, such as the district
    #[arg(long, value_name = "COLUMN", requires_all = ["service_level", "clients"])]
    service_level_by: Option<String>,
    /// Serve a client only if this many open sites are allowed to serve it
    #[arg(long, value_name = "K", value_parser = at_least_one)]
    sites_in_reach: Option<usize>,
    /// The cost of bringing a unit of demand over a unit of inbound distance [default: --rate]
    #[arg(long, value_name = "R", value_parser = not_negative, allow_negative_numbers = true)]
    pub(super) inbound_rate: Option<f64>,
}

impl RuleOptions {
    /// The readers take the budget, since they warn where nothing limits the number of sites.
    pub(super) fn for_readers(&self, options: fl_io::Options) -> fl_io::Options {
        options.with_budget(self.budget)
    }

    /// The distances of the service levels.
    pub(super) fn promised(&self) -> impl Iterator<Item = Distance> {
        self.service_level.iter().map(|promise| promise.distance)
    }

    /// The client column that a rule is stated by, after its flag.
    pub(super) fn column(&self) -> Option<(&'static str, String)> {
        self.service_level_by.clone().map(|name| ("--service-level-by", name))
    }

    pub(crate) fn apply(&self, problem: Problem) -> Result<Problem, Error> {
        let has_transfers = || problem.lanes().any(|(leg, ..)| leg == Leg::Transfer);
        if self.inbound_rate.is_some() && problem.suppliers().is_empty() && !has_transfers() {
            return Err(Error::usage(
                "--inbound-rate needs --suppliers, --inbound or lanes between sites",
            ));
        }
        if self.service_level.is_empty()
            && self.sites_in_reach.is_none()
            && self.inbound_rate.is_none()
        {
            return Ok(problem);
        }
        let mut draft = problem.to_builder().sites_in_reach(self.sites_in_reach.unwrap_or(1));
        draft = self.inbound_rate.into_iter().fold(draft, |draft, rate| draft.inbound_rate(rate));
        let level = |&Promise { share, distance }: &Promise| {
            Ok(ServiceLevel::new(
                share,
                distance.in_unit(problem.distance_unit(), "--service-level's")?,
            ))
        };
        let levels: Vec<_> = self.service_level.iter().map(level).collect::<Result<_, Error>>()?;
        Ok(draft
            .service_levels(levels)
            .service_level_by(self.service_level_by.as_deref())
            .build()?)
    }
}

fn at_least_one(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number, 1 or more")
}

/// A service level whose distance may still have a unit.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Promise {
    share: f64,
    distance: Distance,
}

impl FromStr for Promise {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "expected a share and a distance, as in 90%@50";
        let (share, distance) = text.split_once('@').ok_or(FORM)?;
        let percent = share.trim().strip_suffix('%');
        let figure: f64 = percent.unwrap_or(share).trim().parse().map_err(|_| FORM)?;
        let share = if percent.is_some() { figure / 100.0 } else { figure };
        match (0.0..=1.0).contains(&share) {
            true => Ok(Self { share, distance: distance.trim().parse()? }),
            false if percent.is_some() => Err("the share is not between 0% and 100%"),
            false => {
                Err("the share is not between 0 and 1; a percentage needs its sign, as in 90%@50")
            }
        }
    }
}
