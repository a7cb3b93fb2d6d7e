//! A plan that the user brings.

use std::path::PathBuf;

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Plan")]
pub(crate) struct PlanOptions {
    /// JSON, a table of assignments, or a list of sites that then serve as well as they can
    #[arg(long)]
    pub(crate) plan: Option<PathBuf>,
    /// Do not look for the best plan, which takes up to 5 s unless --time-limit is given
    #[arg(long)]
    pub(crate) no_compare: bool,
}
