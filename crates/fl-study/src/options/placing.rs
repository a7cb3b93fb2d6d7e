//! New sites that are not chosen from a list.

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "New sites anywhere, beside any required ones")]
#[group(multiple = false)]
pub(crate) struct PlacingOptions {
    /// Put them at the best points of the plane or the globe, with a proved bound. --capacity,
    /// --min-load and --fixed-cost describe them; a fixed cost with no count chooses how many
    #[arg(long)]
    pub(crate) anywhere: bool,
    /// Put one at the best crossing of a grid over the clients, of this many cells a side
    #[arg(long, value_name = "CELLS", conflicts_with_all = ["min_open", "max_open", "start"])]
    pub(crate) grid: Option<usize>,
}

impl PlacingOptions {
    pub(crate) fn is_asked(&self) -> bool {
        self.anywhere || self.grid.is_some()
    }
}
