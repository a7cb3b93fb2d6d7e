//! The papers' own parameters.

use clap::ValueEnum;

/// A kind of move, in any of the papers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Move {
    None,
    Add,
    Drop,
    Swap,
    Mopen,
    Mclose,
    Mmulti,
    InsertRemove,
    Support,
    Fractional,
}

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "The papers' methods")]
pub(crate) struct Parameters {
    /// Make only these moves, separated by commas [default: all of the method's own]
    #[arg(long, value_name = "MOVES", value_delimiter = ',')]
    pub(super) neighbourhood: Vec<Move>,
    /// cflp-5approx: with n sites, a move must gain E / 5n of the cost [default: 0.1]
    #[arg(long, value_name = "E")]
    pub(super) epsilon: Option<f64>,
    /// cflp-5approx: try mclose only on sites at most half full
    #[arg(long)]
    pub(super) half_full_filter: bool,
    /// cflp-5approx: start from sites drawn with --seed, not sorted by cost over capacity
    #[arg(long)]
    pub(super) random_start: bool,
    /// pcfl-mix: the share of the clients placed greedily, from 0 to 1 [default: 0.75]
    #[arg(long, value_name = "A")]
    pub(super) alpha: Option<f64>,
    /// pcfl: the most sites that one insert-remove move changes [default: 2]
    #[arg(long, value_name = "N")]
    pub(super) max_changes: Option<usize>,
    /// pcfl: the least share of the opening cost that one insert-remove move leaves [default: 0.8]
    #[arg(long, value_name = "F")]
    pub(super) window_floor: Option<f64>,
    /// pcfl: the most by which one insert-remove move multiplies the opening cost [default: 1.2]
    #[arg(long, value_name = "F")]
    pub(super) window_ceiling: Option<f64>,
}

impl Parameters {
    /// A method's own names for the chosen moves; `None` if there is no choice.
    pub(super) fn chosen<T: Copy>(&self, names: &[(Move, T)]) -> Option<Vec<T>> {
        let chosen = names.iter().filter(|(kind, _)| self.neighbourhood.contains(kind));
        (!self.neighbourhood.is_empty()).then(|| chosen.map(|&(_, own)| own).collect())
    }
}

impl Move {
    pub(super) fn name(self) -> String {
        self.to_possible_value().expect("no move is hidden").get_name().to_owned()
    }
}
