//! How a problem is solved.

use std::time::Duration;

use crate::method::Method;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchFlags {
    /// What solves the problem
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub(crate) method: Method,
    /// Return the best plan so far after this long, reading included; `inf` for no limit
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub(crate) time_limit: Duration,
    /// Stop once the plan is proved within this share of the best: 0.01 is 1%
    #[arg(long, value_name = "G", default_value = "1e-6", value_parser = not_negative)]
    pub(crate) gap: f64,
    /// The number of threads [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Seeds the search; on one thread the same seed gives the same plan
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Show no progress
    #[arg(long, short, help_heading = "Output")]
    pub(crate) quiet: bool,
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&value| value >= 0.0).ok_or("expected a number that is 0 or more")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Ok(Duration::try_from_secs_f64(not_negative(text)?).unwrap_or(Duration::MAX))
}
