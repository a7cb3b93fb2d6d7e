//! Finds each client's cheapest sites at given prices, among all the pairs of the problem.
//!
//! The search works in floats and errs towards offering too much. Its caller decides in integers.

mod blocks;
mod lists;
mod market;
mod table;
mod tiles;

use blocks::MOST_ROWS;
pub(super) use market::{Market, Seeker, limit_for};
use table::Table;
use tiles::Tiles;

use super::interrupt::Interrupted;
use super::network::Network;
use crate::Stop;

/// Up to this many pairs, measuring distances again in each search costs more than keeping them.
const SMALL: usize = 1 << 21;

/// The way to search that suits where the distances live.
#[derive(Debug)]
pub(super) enum Search {
    Table(Table),
    Tiles(Tiles),
    Lists,
}

impl Search {
    pub(super) fn new(network: &Network) -> Self {
        let distances = network.layer.distances();
        let cells = distances.site_count().saturating_mul(distances.client_count());
        if distances.geometry().is_some() && cells > SMALL {
            Self::Tiles(Tiles::default())
        } else if distances.pair_count() >= cells / 16 && distances.site_count() <= MOST_ROWS {
            Self::Table(Table::new(distances.site_count()))
        } else {
            Self::Lists
        }
    }

    /// `order` gives the clients with demand, neighbours together.
    pub(super) fn run<'a>(
        &self,
        network: &Network,
        order: impl FnOnce() -> Result<&'a [u32], Interrupted>,
        market: &Market,
        seeker: &mut impl Seeker,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        match self {
            Self::Table(table) => table.search(network, market, seeker, stop),
            Self::Tiles(tiles) => {
                tiles.search(network, order()?, &market.with_unit_costs(network), seeker, stop)
            }
            Self::Lists => lists::search(network, market, seeker, stop),
        }
    }
}
