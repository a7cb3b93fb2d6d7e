//! Finds each client's cheapest sites at given prices, among all the pairs of the problem.
//!
//! The search works in floats and errs towards offering too much. Its caller decides in integers.

mod blocks;
mod table;
mod tiles;

use blocks::{Block, MOST_ROWS, Row};
use table::Table;
use tiles::Tiles;

use super::network::Network;
use super::shared::Shared;
use super::{Interrupted, watch};
use crate::Stop;

/// How many sites a search looks for, for each client.
const FEW: usize = 4;

/// Up to this many pairs, measuring distances again in each search costs more than keeping them.
const SMALL: usize = 1 << 21;

/// Prices and limits lean by this part of their size, which is more than `f32` can lose.
const LEAN: f64 = 1e-6;

/// What a search is looking for.
pub(super) trait Seeker {
    /// Only a pair whose unit cost plus its site's price is below this is of interest.
    fn limit(&self, client: u32) -> f64;

    /// Offers a pair, and learns whether it was taken. A client's cheapest few come first; if
    /// none of them is taken, all the others below the limit follow.
    fn offer(&mut self, site: u32, client: u32) -> bool;
}

/// The limit that misses no pair cheaper than a seat of this cost at a site of this price.
#[inline]
pub(super) fn limit_for(cost: f64, price: f64) -> f64 {
    cost + price + LEAN * (cost.abs() + price.abs())
}

/// The sites to search, with their prices.
#[derive(Debug)]
pub(super) struct Market<'a> {
    sites: &'a [u32],
    /// By site; infinite for a site that is not on offer.
    prices: Vec<f64>,
}

impl<'a> Market<'a> {
    pub(super) fn new(sites: &'a [u32], prices: &[f64]) -> Self {
        let mut market = Self { sites, prices: vec![f64::INFINITY; prices.len()] };
        for site in sites.iter().map(|&site| site as usize) {
            market.prices[site] = prices[site] - LEAN * prices[site].abs();
        }
        market
    }

    fn row<'b>(&self, site: u32, costs: &'b [Block]) -> Row<'b> {
        Row { costs, price: self.prices[site as usize] as f32, site }
    }
}

/// The way to search that suits where the distances live.
#[derive(Debug)]
pub(super) enum Search {
    Table(Table),
    Tiles(Tiles),
    Lists,
}

impl Search {
    pub(super) fn new(network: &Network) -> Self {
        let distances = network.problem.distances();
        let cells = distances.site_count().saturating_mul(distances.client_count());
        if distances.geometry().is_some() && cells > SMALL {
            Self::Tiles(Tiles::default())
        } else if distances.pair_count() >= cells / 16 && distances.site_count() <= MOST_ROWS {
            Self::Table(Table::new(distances.site_count()))
        } else {
            Self::Lists
        }
    }

    /// Offers `seeker` the cheapest pairs of each client with demand.
    pub(super) fn run(
        &self,
        shared: &Shared,
        market: &Market,
        seeker: &mut impl Seeker,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        let network = &shared.network;
        match self {
            Self::Table(table) => table.search(network, market, seeker, stop),
            Self::Tiles(tiles) => tiles.search(network, shared.order(stop)?, market, seeker, stop),
            Self::Lists => search_lists(network, market, seeker, stop),
        }
    }
}

fn search_lists(
    network: &Network,
    market: &Market,
    seeker: &mut impl Seeker,
    stop: &Stop,
) -> Result<(), Interrupted> {
    let mut found = Vec::new();
    for client in 0..network.problem.client_count() as u32 {
        if client % 1024 == 1023 {
            watch(stop)?;
        }
        if network.demand(client) > 0 {
            let limit = seeker.limit(client);
            network.problem.for_each_site(client as usize, |site, whole| {
                let value = network.rough(client, whole) + market.prices[site];
                if value < limit {
                    found.push((value, site as u32));
                }
            });
            offer_cheapest(&mut found, client, seeker);
        }
    }
    Ok(())
}

/// Offers the sites in `found` as [`Seeker::offer`] promises, and empties it.
#[inline]
fn offer_cheapest(found: &mut Vec<(f64, u32)>, client: u32, seeker: &mut impl Seeker) {
    let by_value = |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0);
    if found.len() > FEW {
        found.select_nth_unstable_by(FEW, by_value);
    }
    let count = found.len().min(FEW);
    let (few, rest) = found.split_at_mut(count);
    few.sort_unstable_by(by_value);
    let mut offer_all = |sites: &[(f64, u32)]| {
        sites.iter().fold(false, |is_taken, &(_, site)| is_taken | seeker.offer(site, client))
    };
    if !offer_all(few) {
        offer_all(rest);
    }
    found.clear();
}
