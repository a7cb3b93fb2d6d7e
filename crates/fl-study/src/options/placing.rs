//! New sites that are not chosen from a list.

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "One new site, beside any required ones")]
#[group(multiple = false, conflicts_with_all = ["min_open", "max_open", "start"])]
pub(crate) struct PlacingOptions {
    /// Put it at the best point of the plane or the globe, with a proved bound
    #[arg(long)]
    anywhere: bool,
    /// Put it at the best crossing of a grid over the clients, of this many cells a side
    #[arg(long, value_name = "CELLS")]
    pub(crate) grid: Option<usize>,
}

impl PlacingOptions {
    pub(crate) fn is_asked(&self) -> bool {
        self.anywhere || self.grid.is_some()
    }
}
