//! The two uses of a search: the first tree, and pricing in the pairs that the shortlist lacks.

use super::network::{Cost, Network, PROHIBITIVE, Pair};
use super::search::{Market, Seeker, limit_for};
use super::tree::{NO_LINK, Tree};
use super::{Interrupted, Shared};
use crate::Stop;

/// Lists pairs with a negative reduced cost: some, if there are any.
pub(super) fn price_in(
    shared: &Shared,
    tree: &Tree,
    open: &[u32],
    shortlist: &mut Vec<Pair>,
    stop: &Stop,
) -> Result<(), Interrupted> {
    let network = &shared.network;
    let mut prices = vec![0.0; tree.nodes.len()];
    for (price, &exact) in prices.iter_mut().zip(&tree.prices).filter(|(_, exact)| **exact != 0) {
        *price = exact as f64;
    }
    shortlist.extend(network.exits.iter().filter(|exit| tree.reduced_cost(exit) < 0));
    let market = Market::new(open, &prices);
    let mut seeker = Improver { network, tree, prices: &prices, shortlist };
    shared.search.run(network, &market, &mut seeker, stop)
}

struct Improver<'a> {
    network: &'a Network,
    tree: &'a Tree,
    prices: &'a [f64],
    shortlist: &'a mut Vec<Pair>,
}

impl Seeker for Improver<'_> {
    #[inline]
    fn limit(&self, client: u32) -> f64 {
        let seat = &self.tree.seats[client as usize];
        limit_for(self.network.rough(client, seat.whole), self.prices[seat.site as usize])
    }

    #[inline]
    fn offer(&mut self, site: u32, client: u32) -> bool {
        let is_in_tree = self.tree.seats[client as usize].site == site
            || self.tree.nodes[site as usize].link.client == client;
        if is_in_tree {
            return false;
        }
        let pair = self.network.pair(site, client);
        let attractive = pair.filter(|pair| self.tree.reduced_cost(pair) < 0);
        self.shortlist.extend(attractive);
        attractive.is_some()
    }
}

/// Each client's cheapest arc at some prices, and its next best.
pub(super) struct Start {
    /// Without a site for a client that has no arc.
    pub(super) seats: Vec<Pair>,
    pub(super) shortlist: Vec<Pair>,
}

impl Start {
    /// `prices` has an entry for each site and the outlet.
    pub(super) fn at_prices(
        shared: &Shared,
        open: &[u32],
        prices: &[f64],
        stop: &Stop,
    ) -> Result<Self, Interrupted> {
        let network = &shared.network;
        let unseated = Pair { site: network.outlet(), whole: f64::INFINITY, ..NO_LINK };
        let seats = vec![unseated; network.problem.client_count()];
        let mut seeker = Seater { network, prices, start: Self { seats, shortlist: Vec::new() } };
        shared.search.run(network, &Market::new(open, prices), &mut seeker, stop)?;
        network.exits.iter().for_each(|&exit| seeker.consider(exit));
        Ok(seeker.start)
    }

    /// A toll that usually drives out every excess, yet leaves prices on the scale of the costs.
    pub(super) fn toll(&self) -> Cost {
        let pairs = self.seats.iter().chain(&self.shortlist);
        match pairs.map(|pair| pair.unit.abs()).max() {
            None | Some(0) => PROHIBITIVE,
            Some(dearest) => PROHIBITIVE.min(16 * dearest),
        }
    }
}

struct Seater<'a> {
    network: &'a Network,
    prices: &'a [f64],
    start: Start,
}

impl Seater<'_> {
    #[inline]
    fn consider(&mut self, pair: Pair) {
        let value = |pair: &Pair| {
            self.network.rough(pair.client, pair.whole) + self.prices[pair.site as usize]
        };
        let seat = &mut self.start.seats[pair.client as usize];
        if seat.whole == f64::INFINITY {
            *seat = pair;
        } else if value(&pair) < value(seat) {
            self.start.shortlist.push(std::mem::replace(seat, pair));
        } else {
            self.start.shortlist.push(pair);
        }
    }
}

impl Seeker for Seater<'_> {
    fn limit(&self, _: u32) -> f64 {
        f64::INFINITY
    }

    #[inline]
    fn offer(&mut self, site: u32, client: u32) -> bool {
        self.network.pair(site, client).map(|pair| self.consider(pair)).is_some()
    }
}
